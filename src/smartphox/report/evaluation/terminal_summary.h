#pragma once

#include <string>

#include "smartphox/scoring/results.h"

namespace smartphox {

// What smartphox-eval prints.
std::string TerminalSummary(const Results& results);

}  // namespace smartphox
