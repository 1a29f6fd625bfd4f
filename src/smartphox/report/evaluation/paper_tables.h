#pragma once

#include <string>
#include <utility>
#include <vector>

#include "smartphox/scoring/results.h"

namespace smartphox {

// The accuracy tables of a manuscript: LaTeX to read, and CSV with every method's unrounded
// numbers. Each with its file's name. The content is empty where there are no rows.
std::vector<std::pair<std::string, std::string>> PaperTables(const Results& results);

}  // namespace smartphox
