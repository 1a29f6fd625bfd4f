#pragma once

#include <string>

#include "smartphox/report/drawing/page.h"
#include "smartphox/report/evaluation/charts.h"

// The report's figures, each with its file's name under figures/.

namespace smartphox {

// `folder` is within figures/, or empty.
Figures DrawCharts(const NamedCharts& charts, const std::string& folder, const Json& report);

// All of one method's but its time series.
NamedCharts MethodCharts(const Evaluation& evaluation, const ScoredQuantity& quantity,
                         const Estimates& method, const Json& report);
// Bland-Altman for each vital sign's default method.
NamedCharts VitalCharts(const Evaluation& evaluation);
// The RR Map and the weights in the middle of one recording each, for the first subjects.
Figures MapFigures(const Evaluation& evaluation);

}  // namespace smartphox
