#pragma once

#include "smartphox/report/evaluation/statistics_json.h"

// The report's prose.
namespace smartphox {

// The name of the method that the headline is about, among the report's "methods".
std::string BestMethod(const Json& methods);

// The best method, one answer about it, and what limits that answer.
Json VerdictJson(const Json& report, const Evaluation& evaluation);

}  // namespace smartphox
