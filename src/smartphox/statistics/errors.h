#pragma once

#include "smartphox/statistics/breakdown.h"
#include "smartphox/statistics/significance.h"

// Every statistic of one set of estimates that holds for any quantity.

namespace smartphox {

// The agreement within a subset.
struct Part {
  std::string name;
  Agreement agreement;
  std::optional<double> error_share;  // A subject's share of the squared error, from 0 to 1.

  bool HasTooFewSubjects() const { return agreement.subjects < kLeastGroupSubjects; }
  // Missing where there are too few.
  AgreementIntervals intervals() const {
    return HasTooFewSubjects() ? AgreementIntervals() : agreement.intervals;
  }
};
using Parts = std::vector<Part>;
Parts AgreeInParts(const Pairs& pairs, SeriesView estimates, const Breakdown& breakdown);

// The least bounds on a mean absolute error that a one-tailed t-test supports (Kateu 2022).
struct MaeBounds {
  double at_5_percent = kMissing;
  double at_half_percent = kMissing;
};

// A limit of agreement as if all pairs were independent (Bland and Altman 1986).
struct PlainLimit {
  double value = kMissing;
  Interval interval;
};

// The mean square error in three parts, from the least-squares line of the error on the reference
// in each recording.
struct ErrorBudget {
  double offset = kMissing;  // From the line's mean.
  double slope = kMissing;   // From the line about that mean.
  double noise = kMissing;   // From the residuals.
  double gain = kMissing;    // How far the estimates move for each unit that the reference does.
  size_t recordings = 0;     // That have an estimate.
};

struct Errors {
  Agreement agreement;
  // Of the absolute errors.
  double sd = kMissing;
  double median = kMissing;
  double p80 = kMissing;
  double largest = kMissing;
  double mean_subject_mae = kMissing;
  double kendall_tau = kMissing;
  PlainLimit plain_lower, plain_upper;
  MaeBounds bounds_by_subject, bounds_by_window;
  Parts by_subject;
  std::map<std::string, Parts> by_group;  // By column.
  ErrorBudget budget;
};

Errors MeasureErrors(const Pairs& pairs, SeriesView estimates);

}  // namespace smartphox
