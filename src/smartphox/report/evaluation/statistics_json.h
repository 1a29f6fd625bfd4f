#pragma once

#include "smartphox/io/files/json_fwd.h"
#include "smartphox/scoring/results.h"

// One method's statistics, as report.json holds them.

namespace smartphox {

Json IntervalJson(Interval interval);

// n, coverage, RMSE, MAE, bias and the limits of agreement.
Json AgreementJson(const Agreement& agreement);
// The same for each part, by name.
Json PartsJson(const Parts& parts);
// Those, and all else that needs only the estimates.
Json ErrorsJson(const Errors& errors);
Json MethodJson(const Results& results, const QuantityScore& quantity, const MethodScore& method);

// Adds a control's member under its name.
void SetControlJson(const Control& control, Json value, Json& json);
// The rival's RMSE and MAE on the instants that the method answered, and whether it was beaten.
Json PairedComparisonJson(const PairedComparison& comparison);

}  // namespace smartphox
