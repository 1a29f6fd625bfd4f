#pragma once

#include <string>
#include <string_view>

#include "smartphox/evaluation/evaluation.h"

// Every estimate as CSV.

namespace smartphox {

std::string PredictionsCsv(const Evaluation& evaluation);
// These two are empty without --personal, and outside a heart-rate study.
std::string PersonalPredictionsCsv(const Evaluation& evaluation);
std::string VitalPredictionsCsv(const Evaluation& evaluation);

}  // namespace smartphox
