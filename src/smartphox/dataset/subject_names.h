#pragma once

#include <string>
#include <vector>

namespace smartphox {

// What is left of each name as a label, without any visit, side or take. "P03_visit2" and "p3L"
// have one key, and so have "s1_sit" and "s1_walk" beside "s2_sit" and "s2_walk". "1-12" and "11-2"
// stay apart, and so do "site1_3" and "site1_4".
std::vector<std::string> PersonKeys(const std::vector<std::string>& subjects);

}  // namespace smartphox
