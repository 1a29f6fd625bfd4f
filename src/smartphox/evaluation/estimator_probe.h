#pragma once

#include "smartphox/calibration/method.h"
#include "smartphox/core/problem.h"

namespace smartphox {

// The rows of two folds, of which the second trains on what the first tests.
struct ProbeRows {
  Samples training;
  Samples tested;
  Samples other_training;  // Only of the first probed fold, and if there is such another.
};

inline constexpr size_t kProbedFolds = 4;

// Whether a user's estimator learns from its training, and from nothing else. It is fitted with
// false references too, and never asked about a subject that it was fitted on. Run it before the
// real folds, while the estimator has seen nothing.
Problems ProbeEstimator(const Method& method, const std::vector<ProbeRows>& folds);

}  // namespace smartphox
