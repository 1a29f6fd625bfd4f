#pragma once

#include <string>
#include <vector>

namespace smartphox {

// What is left of a subject's name as a label, without any visit, side or take. "P03_visit2" and
// "p3L" have one key. "1-12" and "11-2" stay apart, and so do "site1_3" and "site2_3".
std::string PersonKey(const std::string& subject);

// The same for a study's names together, whose structure may show more: "s1_sit" and "s1_walk" are
// one person beside "s2_sit" and "s2_walk".
std::vector<std::string> PersonKeys(const std::vector<std::string>& subjects);

}  // namespace smartphox
