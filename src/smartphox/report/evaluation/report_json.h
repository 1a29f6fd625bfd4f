#pragma once

#include <string>

#include "smartphox/scoring/results.h"

namespace smartphox {

// The text of report.json.
std::string ReportJson(const Results& results);

}  // namespace smartphox
