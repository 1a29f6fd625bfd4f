#pragma once

#include "smartphox/statistics/pairs.h"

namespace smartphox {

// Whether estimates rise and fall with each person's reference, and when. It tells a late reference
// from a bad method.
struct Tracking {
  double within_subject_r = kMissing;  // Pearson's, after each subject's means are taken out.
  // By how much the reference trails the estimates: the whole seconds, from -30 to 60, at which
  // they correlate best within recordings. Missing without times, or if no lag stands out.
  double lag_s = kMissing;
  double unexplained_at_lag = kMissing;  // 1 - r^2 there, as a share of that without a lag.
  double best_r = kMissing;              // Within recordings: at that lag, or else without one.
};

Tracking MeasureTracking(const Pairs& pairs, SeriesView estimates);

}  // namespace smartphox
