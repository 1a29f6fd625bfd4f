#include "smartphox/calibration/curve.h"

#include <algorithm>

#include "smartphox/dsp/least_squares.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

constexpr double kPoleMargin = 0.25;  // Of the ratios' range.

Curve FitLine(SeriesView x, SeriesView y) {
  if (Min(y) == Max(y))
    return {.a = y[0], .fallback = "the reference has one value, so the fit is that constant"};
  const double slope = Pearson(x, y) * PopulationSd(y) / PopulationSd(x);
  if (!std::isfinite(slope) || Min(x) == Max(x))
    return {.a = Mean(y), .fallback = "the ratio has one value, so the fit is a constant"};
  return {.a = Mean(y) - slope * Mean(x), .b = slope};
}

Curve FitRational(SeriesView x, SeriesView y) {
  Curve line = FitLine(x, y);
  if (!line.fallback.empty()) return line;
  // Solved about the centre of the data, where the denominator is fixed at 1.
  const double centre = Mean(x);
  const double scale = PopulationSd(x);
  const double lowest = Min(x);
  const double highest = Max(x);
  const double margin = kPoleMargin * (highest - lowest);
  const auto bend = [&](double free) {
    return std::clamp(free, -scale / (highest + margin - centre),
                      scale / (centre - lowest + margin));
  };
  const Series p = MinimiseSquares({line(centre), line.b * scale, 0}, x.size(),
                                   [&](SeriesView q, std::span<double> residuals) {
                                     const double slope = q[1] / scale;
                                     const double turn = bend(q[2]) / scale;
                                     for (size_t i = 0; i < x.size(); ++i) {
                                       const double z = x[i] - centre;
                                       residuals[i] = (q[0] + slope * z) / (1 + turn * z) - y[i];
                                     }
                                   });
  return {.a = p[0] - p[1] * centre / scale,
          .b = p[1] / scale,
          .c = 1 - bend(p[2]) * centre / scale,
          .d = bend(p[2]) / scale,
          .lowest_ratio = lowest,
          .highest_ratio = highest};
}

// Null stands for no bound.
Json BoundsToJson(double low, double high) {
  return {std::isfinite(low) ? Json(low) : Json(), std::isfinite(high) ? Json(high) : Json()};
}

std::pair<double, double> BoundsFromJson(const Json& curve, const char* key) {
  const Json bounds = curve.value(key, Json::array({nullptr, nullptr}));
  const double low = std::fmax(NumberOrMissing(bounds.at(0)), -HUGE_VAL);
  const double high = std::fmin(NumberOrMissing(bounds.at(1)), HUGE_VAL);
  if (low > high) Fail("is damaged: '{}' does not rise", key);
  return {low, high};
}

}  // namespace

double Curve::operator()(double ratio) const {
  if (ratio < declines_below || ratio > declines_above) return kMissing;
  const double inside = std::clamp(ratio, lowest_ratio, highest_ratio);
  const double lower = c + d * inside;
  if (!(lower > 0)) return kMissing;
  const double spo2 = (a + b * inside) / lower;
  if (inside == ratio) return spo2;
  const double chord = (c + d * lowest_ratio) * (c + d * highest_ratio);
  return spo2 + (ratio - inside) * (b * c - a * d) / std::fmax(Square(lower), chord);
}

Curve FitLeastSquares(SeriesView ratios, SeriesView spo2, bool rational) {
  return rational ? FitRational(ratios, spo2) : FitLine(ratios, spo2);
}

Curve FitCurve(SeriesView ratios, SeriesView spo2, const CurveOptions& options) {
  return options.ransac ? FitRansac(ratios, spo2, options)
                        : FitLeastSquares(ratios, spo2, options.rational);
}

Json CurveToJson(const Curve& curve) {
  return {{"numerator", {curve.a, curve.b}},
          {"denominator", {curve.c, curve.d}},
          {"fallback", TextOrNull(curve.fallback)},
          {"inlier_percent", IsMissing(curve.inlier_percent) ? Json() : Json(curve.inlier_percent)},
          {"straight_outside", BoundsToJson(curve.lowest_ratio, curve.highest_ratio)},
          {"declines_outside", BoundsToJson(curve.declines_below, curve.declines_above)}};
}

Curve CurveFromJson(const Json& json) {
  const Series upper = NumberList(json.at("numerator"), 2);
  const Series lower = NumberList(json.at("denominator"), 2);
  const Json& fallback = json.at("fallback");
  Curve curve{upper[0],
              upper[1],
              lower[0],
              lower[1],
              fallback.is_null() ? "" : fallback.get<std::string>(),
              NumberOrMissing(json.value("inlier_percent", Json()))};
  std::tie(curve.lowest_ratio, curve.highest_ratio) = BoundsFromJson(json, "straight_outside");
  std::tie(curve.declines_below, curve.declines_above) = BoundsFromJson(json, "declines_outside");
  return curve;
}

}  // namespace smartphox
