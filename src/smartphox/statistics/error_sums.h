#pragma once

#include <span>
#include <vector>

#include "smartphox/statistics/pairs.h"

// Sums over a subject's pairs. They add up over subjects, so that leaving one out is a subtraction.
// Errors are estimate minus reference.

namespace smartphox {

struct ErrorSums {
  double subjects = 0;
  double n = 0;
  double n_squared = 0;  // Of each subject's count.
  double error = 0, error_squared = 0, error_absolute = 0;
  double mean_squared = 0;  // The square of each subject's mean error, times their count.
  double x = 0, y = 0, xx = 0, yy = 0, xy = 0;  // References and estimates, about a typical value.

  // With each pair counted `weight` times.
  ErrorSums Weighted(double weight) const;
  // `sign` is 1 or -1.
  ErrorSums With(const ErrorSums& other, double sign) const;

  double Bias() const { return error / n; }
  double Mae() const { return error_absolute / n; }
  double Rmse() const { return std::sqrt(std::fmax(error_squared, 0) / n); }
  // The two parts of the errors' variance.
  double BetweenSubjects() const { return std::fmax(mean_squared / n - Square(Bias()), 0); }
  double WithinSubjects() const { return std::fmax(error_squared - mean_squared, 0) / n; }
  double ReferenceVariance() const { return xx / n - Square(x / n); }
  // These are missing where a side does not vary.
  double PearsonR() const;
  double ErrorSlope() const;  // Of the least-squares line of the error on the reference.
};

// For each subject who has an estimate among the instants with these indices.
std::vector<ErrorSums> SumBySubject(const Pairs& pairs, SeriesView estimates,
                                    std::span<const size_t> indices);
std::vector<ErrorSums> SumBySubject(const Pairs& pairs, SeriesView estimates);

ErrorSums Total(const std::vector<ErrorSums>& subjects);

}  // namespace smartphox
