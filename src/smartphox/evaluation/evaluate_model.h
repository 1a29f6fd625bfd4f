#pragma once

#include "smartphox/calibration/model_file.h"
#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

// Adds the estimates of a model that was fitted elsewhere, beside the constant baseline, and warns
// if it has seen these subjects or has not seen these capture settings.
void ScoreModel(const Dataset& dataset, const StoredModel& stored, Evaluation& evaluation);

}  // namespace smartphox
