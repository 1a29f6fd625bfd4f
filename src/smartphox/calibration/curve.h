#pragma once

#include <cstdint>
#include <string>

#include "smartphox/core/series.h"
#include "smartphox/io/files/json_fwd.h"

// Calibration curves from a ratio to SpO2.

namespace smartphox {

// SpO2 = (a + b R) / (c + d R), whose denominator is positive on the side of the data. A line has
// c = 1 and d = 0. This is PhO2's model with its spare degree of freedom fixed.
struct Curve {
  double a = 0;
  double b = 0;
  double c = 1;
  double d = 0;
  std::string fallback;              // Why this is not the curve that was asked for.
  double inlier_percent = kMissing;  // The tolerance that RANSAC used, if it ran.

  // The ratios that a rational curve was fitted on. Outside them it goes on in a straight line, by
  // its tangent or its chord, whichever is flatter.
  double lowest_ratio = -HUGE_VAL;
  double highest_ratio = HUGE_VAL;
  // Past these, RANSAC found only gross outliers, so the curve does not answer.
  double declines_below = -HUGE_VAL;
  double declines_above = HUGE_VAL;

  // Missing where it declines, and at and beyond a pole.
  double operator()(double ratio) const;
};

struct CurveOptions {
  bool rational = false;
  bool ransac = false;
  double inlier_percent = kMissing;  // RANSAC's tolerance in SpO2. Missing: by the data's scatter.
  uint64_t seed = 1;
};

// Least squares, or RANSAC if the options say so. There must be at least one point.
Curve FitCurve(SeriesView ratios, SeriesView spo2, const CurveOptions& options);

// A rational curve's pole is kept a quarter of the ratios' range away from them. With one ratio or
// one SpO2 the fit is a constant.
Curve FitLeastSquares(SeriesView ratios, SeriesView spo2, bool rational);

Json CurveToJson(const Curve& curve);
Curve CurveFromJson(const Json& json);

// Algorithm 3 of Bui 2020: of the curves through random points that have enough inliers, take that
// with the least error on all the data. It is then refitted on its inliers.
//
// Unless the options give one, the tolerance is three times the scatter about the draw with the
// least median error. Where the outliers of that draw are gross, it is taken in place of the
// paper's choice. Otherwise the tolerance widens until the RMSE on all the data is within 4 % of
// the plain fit's.
Curve FitRansac(SeriesView ratios, SeriesView spo2, const CurveOptions& options);

}  // namespace smartphox
