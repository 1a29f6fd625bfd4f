#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "smartphox/statistics/error_sums.h"

// 95 % intervals that take the subject as the unit, and hold for as few as six of them. With one
// subject they are missing. docs/statistics.md gives the methods and their coverage.

namespace smartphox {

struct Interval {
  double low = kMissing;
  double high = kMissing;
};

struct AgreementIntervals {
  Interval rmse, mae, bias, pearson_r, loa_lower, loa_upper, error_slope;
};

// `repeated_sd` is that of the limits of agreement.
AgreementIntervals IntervalsOf(const std::vector<ErrorSums>& subjects, double repeated_sd);

// How many subjects like these would bring the RMSE's interval below `threshold`. Nothing if no
// number would, or if there is only one to judge by.
std::optional<size_t> SubjectsNeeded(const std::vector<ErrorSums>& subjects, double threshold);

// The difference in bias between two groups of subjects (Welch).
Interval BiasDifference(const std::vector<ErrorSums>& a, const std::vector<ErrorSums>& b);

// A share of instants, from each subject's counts.
struct Share {
  explicit Share(size_t subjects) : hits(subjects), cases(subjects) {}
  void Add(size_t subject, bool hit);

  size_t Cases() const { return static_cast<size_t>(Sum(cases)); }
  size_t SubjectCount() const { return cases.size() - std::ranges::count(cases, 0); }
  double Pooled() const;
  double MeanOverSubjects() const;
  // Wilson's, for as many independent cases as the scatter between subjects allows.
  Interval Interval95() const;

  Series hits;
  Series cases;
};

// Wilson's interval for a share with this standard error, from so many subjects and cases.
Interval ShareInterval(double share, double standard_error, double subjects, double cases);

}  // namespace smartphox
