#pragma once

#include <map>
#include <set>
#include <string>

// Skin tones as people write them: "IV", "Type III - medium", "FST 5", "Monk 6", "MST-H", "V-VI".

namespace smartphox {

struct Tone {
  int number = 0;     // 0 if it cannot be read.
  int last = 0;       // Of a range, such as "V-VI"; else the same.
  std::string scale;  // "monk" or "fitzpatrick", if the text tells.
};

// The tones of one column, by their labels. They are read together, since "I" is 1 among Roman
// numerals and 9 among Monk's letters. `scale` is the user's, or "auto".
std::map<std::string, Tone> ParseTones(const std::string& header,
                                       const std::set<std::string>& labels,
                                       const std::string& scale);

}  // namespace smartphox
