#pragma once

#include <string>

#include "smartphox/scoring/results.h"

namespace smartphox {

// For a manuscript, from the options in force.
std::string MethodsParagraph(const Results& results);

}  // namespace smartphox
