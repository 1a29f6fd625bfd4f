#pragma once

#include "smartphox/calibration/model_file.h"
#include "smartphox/calibration/vital_methods.h"
#include "smartphox/custom.h"

// The caller's methods in the form of built-in ones.

namespace smartphox {

// It serves one study, whose columns it remembers.
Method AdaptMethod(const CustomMethod& custom);
Method AdaptMethod(const CustomVitalMethod& custom);
// One that only extracts.
Method AdaptFeatures(const FeatureFunction& features);

// What the caller's fit returned, from an estimator of an adapted method.
CustomMethod::Predictor PredictorOf(const Estimator& estimator);

struct AdaptedModel {
  std::shared_ptr<const Method> method;
  StoredModel stored;  // It points to `method`.
};
AdaptedModel AdaptModel(const CustomModel& custom);

}  // namespace smartphox
