#pragma once

#include <string>

#include "smartphox/evaluation/evaluation.h"

// Every estimate as CSV.

namespace smartphox {

// The fold that tests each recording. Empty where nothing was trained.
std::vector<std::string> FoldNames(const Evaluation& evaluation);

std::string PredictionsCsv(const Evaluation& evaluation);
// These two are empty without --personal, and without a reference for a vital sign.
std::string PersonalPredictionsCsv(const Evaluation& evaluation);
std::string VitalPredictionsCsv(const Evaluation& evaluation);

}  // namespace smartphox
