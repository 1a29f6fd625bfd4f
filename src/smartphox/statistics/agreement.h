#pragma once

#include <span>

#include "smartphox/statistics/intervals.h"

// How well estimates agree with references. Errors are estimate minus reference.

namespace smartphox {

struct Agreement {
  size_t instants = 0;
  size_t n = 0;  // Those with an estimate.
  size_t subjects = 0;
  double rmse = kMissing;
  double mae = kMissing;
  double bias = kMissing;
  double pearson_r = kMissing;
  double sd = kMissing;  // Of the errors, as if they were independent.
  // For repeated measures of a true value that varies (Bland and Altman 2007).
  double repeated_sd = kMissing;
  double between_subject_sd = kMissing;  // Its two parts, where the study tells them apart.
  double within_subject_sd = kMissing;
  double loa_lower = kMissing;
  double loa_upper = kMissing;
  // Proportional bias: the least-squares line of the error on the reference.
  double error_slope = kMissing;
  double error_intercept = kMissing;
  AgreementIntervals intervals;

  double coverage() const { return instants > 0 ? static_cast<double>(n) / instants : kMissing; }
};

Agreement Agree(const Pairs& pairs, SeriesView estimates);
// Over the instants with these indices.
Agreement Agree(const Pairs& pairs, SeriesView estimates, std::span<const size_t> indices);

// The answered instants as three series of one length.
struct Answered {
  Answered(const Pairs& pairs, SeriesView estimates);
  Series reference;
  Series estimate;
  Series error;
};

}  // namespace smartphox
