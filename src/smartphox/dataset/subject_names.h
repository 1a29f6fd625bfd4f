#pragma once

#include <string>

namespace smartphox {

// What is left of a subject's name without its case, accents and punctuation, the zeros that lead
// its numbers, which spreadsheets drop, and any visit, side or take. "P03_visit2" and "p3L" have
// one key. "1-12" and "11-2" stay apart, and so do "site1_3" and "site2_3".
std::string PersonKey(const std::string& subject);

}  // namespace smartphox
