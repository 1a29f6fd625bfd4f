#pragma once

#include "smartphox/statistics/agreement.h"

// Student's t. Windows of one person are not independent, so tests take one value per subject.

namespace smartphox {

struct MeanTest {
  size_t count = 0;
  double mean = kMissing;
  Interval interval;          // 95 %.
  double p_value = kMissing;  // Two-tailed, against a mean of 0.
  double sd = kMissing;       // Of the values.
};
MeanTest TestMean(SeriesView values);

// The fewest subjects with whom a two-sided paired t-test at 0.05 has a power of 0.8, if their
// differences have this mean and SD. It is 0 if no number would do, or if either is missing.
size_t SubjectsNeeded(double difference, double sd);

// SmartPhOx's one-tailed test (Kateu 2022): the smallest x for which "the mean is below x" holds
// at the level `p`.
double UpperBoundOfMean(SeriesView values, double p);

// The 95 % interval of a plain limit of agreement (Bland and Altman 1986).
Interval PlainLimitInterval(double limit, double sd, size_t n);

// Each subject's MAE by `a` minus that by `b`, on the instants that both answered.
MeanTest CompareBySubject(const Pairs& pairs, SeriesView a, SeriesView b);

// Estimates against a rival's, on the instants that both answered.
struct PairedComparison {
  double rmse = kMissing;  // The rival's.
  double mae = kMissing;
  MeanTest rmse_difference;  // Own minus the rival's, by subject.
  MeanTest mae_difference;
  bool beaten = false;  // The pooled RMSE is lower, and both intervals lie below zero.
};
PairedComparison ComparePaired(const Pairs& pairs, SeriesView estimates, SeriesView rival);

}  // namespace smartphox
