#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// When two cells are the same label: of a group, a subject, a method or a value in --where.

namespace smartphox {

// A label's words, numbers and signs, without its case, accents and other punctuation. A number has
// one spelling: "Pixel-07 Pro+" gives "pixel", "7", "pro" and "+".
std::vector<std::string> LabelWords(std::string_view label);

// Such words as one text, in which only two numbers stay apart.
std::string JoinWords(const std::vector<std::string>& words);

// Equal for "Pixel 7" and "pixel7", or "1" and "1.0". Not so for "+ve" and "-ve", "1.5" and "15",
// or "1-12" and "11-2".
inline std::string LabelKey(std::string_view label) { return JoinWords(LabelWords(label)); }

// Whether a label says that there is none: empty, "NA", "?", "unknown" and the like.
bool IsMissingLabel(std::string_view label);

// What "yes", "FALSE", "nein" or "1" says. Nothing for any other text.
std::optional<bool> ParseTruth(std::string_view cell);

}  // namespace smartphox
