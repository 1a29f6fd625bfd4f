#pragma once

#include "smartphox/calibration/method.h"
#include "smartphox/core/problem.h"

namespace smartphox {

// The rows of two folds, of which the second trains on what the first tests.
struct ProbeRows {
  Samples training;
  Samples tested;
  Samples other_training;
};

// Whether a user's estimator learns from its training, and from nothing else. It is fitted with
// false references too, and never asked about a subject that it was fitted on. Run it before the
// real folds, while the estimator has seen nothing.
Problems ProbeEstimator(const Method& method, const ProbeRows& rows);

}  // namespace smartphox
