#pragma once

#include <string>

#include "smartphox/scoring/results.h"

namespace smartphox {

// BibTeX for the software, and for the methods and statistics that this report used.
std::string References(const Results& results);

}  // namespace smartphox
