#include <algorithm>
#include <optional>

#include "smartphox/calibration/curve.h"
#include "smartphox/calibration/model.h"
#include "smartphox/core/random.h"

namespace smartphox {
namespace {

// With a third of outliers, 30 of these are free of them.
constexpr int kDraws = 100;
constexpr size_t kMostScored = 600;  // Enough points to rank the draws by.
constexpr double kScatters = 3;
constexpr double kLeastTolerance = 1;  // Oximeters show whole numbers.
constexpr double kMostLoss = 1.04;

struct Cloud {
  Series x;
  Series y;

  // Infinite where the curve has no answer.
  Series Errors(const Curve& curve) const {
    Series errors(x.size());
    for (size_t i = 0; i < x.size(); ++i)
      errors[i] = std::fmin(std::abs(curve(x[i]) - y[i]), HUGE_VAL);
    return errors;
  }

  // As a model would score.
  double Rmse(const Curve& curve) const {
    Series errors(x.size());
    for (size_t i = 0; i < x.size(); ++i) errors[i] = ClampSpo2(curve(x[i])) - y[i];
    return RootMeanSquare(errors);
  }

  Cloud Within(const Curve& curve, double tolerance) const {
    Cloud near;
    for (size_t i = 0; i < x.size(); ++i) {
      if (!(std::abs(curve(x[i]) - y[i]) < tolerance)) continue;
      near.x.push_back(x[i]);
      near.y.push_back(y[i]);
    }
    return near;
  }

  // At random, since outliers may come at a regular beat.
  Cloud Some(size_t count, Random& random) const {
    Cloud some;
    for (size_t k = 0; k < count; ++k) {
      const size_t i = random.Index(x.size());
      some.x.push_back(x[i]);
      some.y.push_back(y[i]);
    }
    return some;
  }
};

// The curve through two points, or through three by their cross-ratio.
Curve Through(const Cloud& points) {
  const auto& [x, y] = points;
  const double slope = (y[1] - y[0]) / (x[1] - x[0]);
  if (x.size() == 2) return {.a = y[0] - slope * x[0], .b = slope};
  const double bend = (slope - (y[2] - y[0]) / (x[2] - x[0])) / (y[2] - y[1]);
  const double rise = slope + bend * y[1];
  return {y[0] - rise * x[0], rise, 1 - bend * x[0], bend};
}

size_t CountBelow(const Series& errors, double limit) {
  return std::count_if(errors.begin(), errors.end(), [&](double error) { return error < limit; });
}

// Refits on the inliers until they settle. Nothing if under half of the points are inliers.
std::optional<Curve> Refit(const Cloud& all, Curve curve, bool rational, bool follow_scatter) {
  size_t count = 0;
  for (int round = 0; round < 6; ++round) {
    const double tolerance = curve.inlier_percent;
    const Cloud near = all.Within(curve, tolerance);
    if (near.x.size() < 3 || 2 * near.x.size() < all.x.size()) return std::nullopt;
    if (200 * (std::max(count, near.x.size()) - std::min(count, near.x.size())) <= count) break;
    count = near.x.size();
    curve = FitLeastSquares(near.x, near.y, rational);
    curve.inlier_percent =
        follow_scatter
            ? std::clamp(kScatters * RootMeanSquare(near.Errors(curve)), kLeastTolerance, tolerance)
            : tolerance;
  }
  return curve;
}

// Whether the curve explains its inliers, and the rest lie well apart and not in a tail. A plateau
// near 98 % is a tight consensus too, but a ratio explains nothing of it.
bool HasGrossOutliers(const Cloud& all, const Curve& curve) {
  const Cloud near = all.Within(curve, curve.inlier_percent);
  const double scatter = RootMeanSquare(near.Errors(curve));
  const size_t outliers = all.x.size() - near.x.size();
  const size_t in_tail =
      CountBelow(all.Errors(curve), curve.inlier_percent + 2 * scatter) - near.x.size();
  return outliers > 0 && scatter < (Quantile(near.y, 0.9) - Quantile(near.y, 0.1)) / 6 &&
         5 * outliers <= 2 * all.x.size() && 5 * in_tail < outliers + 10;
}

// Whether what `line` leaves out is a bend, which a rational curve follows at no cost to the rest.
bool IsBend(const Cloud& all, const Curve& plain, const Curve& line) {
  const Curve bent = FitLeastSquares(all.x, all.y, true);
  const Cloud near = all.Within(line, line.inlier_percent);
  return all.Rmse(bent) < 0.8 * all.Rmse(plain) && near.Rmse(bent) < 1.2 * near.Rmse(line);
}

struct Candidate {
  Curve curve;
  Series errors;
};

// The plain fit is the first.
std::vector<Candidate> MakeDraws(const Cloud& scored, const Curve& plain, bool rational,
                                 Random& random) {
  std::vector<Candidate> draws{{plain, scored.Errors(plain)}};
  for (int draw = 0; draw < kDraws; ++draw) {
    // A line is a rational curve too, and one that three noisy points cannot bend.
    const Curve curve = Through(scored.Some(rational && draw % 2 == 0 ? 3 : 2, random));
    draws.push_back({curve, scored.Errors(curve)});
  }
  return draws;
}

// The draw with the least median error, which no third of outliers can move far, refitted until its
// tolerance is that of its inliers' scatter.
Curve TightestCurve(const Cloud& scored, const std::vector<Candidate>& draws, bool rational) {
  constexpr double kNormalMedian = 0.6745;
  Curve best = draws[0].curve;
  double least = Median(draws[0].errors);
  for (const Candidate& draw : draws) {
    if (2 * CountBelow(draw.errors, least) <= draw.errors.size() + 1) continue;
    least = Median(draw.errors);
    best = draw.curve;
  }
  best.inlier_percent = std::max(kLeastTolerance, kScatters * least / kNormalMedian);
  return Refit(scored, best, rational, true).value_or(best);
}

// The paper's choice. Enough inliers is nine tenths of what any draw has.
Curve BestDraw(const std::vector<Candidate>& draws, double tolerance) {
  Series inliers;
  for (const Candidate& draw : draws) inliers.push_back(CountBelow(draw.errors, tolerance));
  const double enough = 0.9 * Max(inliers);
  Curve best;
  double least = HUGE_VAL;
  for (size_t i = 0; i < draws.size(); ++i) {
    if (inliers[i] < enough) continue;
    double error = 0;
    for (const double one : draws[i].errors) error += std::min(one, kHighestSpo2 - kLowestSpo2);
    if (error >= least) continue;
    least = error;
    best = draws[i].curve;
  }
  best.inlier_percent = tolerance;
  return best;
}

// On each side where the outliers lie further out than any inlier.
void DeclineAmongOutliers(const Cloud& all, Curve& curve) {
  const Cloud near = all.Within(curve, curve.inlier_percent);
  const double margin = 0.1 * (Max(near.x) - Min(near.x));
  if (Min(all.x) < Min(near.x) - margin) curve.declines_below = Min(near.x) - margin;
  if (Max(all.x) > Max(near.x) + margin) curve.declines_above = Max(near.x) + margin;
}

}  // namespace

Curve FitRansac(SeriesView ratios, SeriesView spo2, const CurveOptions& options) {
  Curve plain = FitLeastSquares(ratios, spo2, options.rational);
  if (!plain.fallback.empty()) return plain;
  const Cloud all{{ratios.begin(), ratios.end()}, {spo2.begin(), spo2.end()}};
  const double most_rmse = kMostLoss * all.Rmse(plain);
  const auto is_close = [&](const Curve& curve) { return all.Rmse(curve) <= most_rmse; };
  const bool is_free = IsMissing(options.inlier_percent);
  Random random(options.seed);
  const Cloud scored = all.x.size() > kMostScored ? all.Some(kMostScored, random) : all;
  std::vector<Candidate> draws = MakeDraws(scored, plain, options.rational, random);
  const Curve tightest = TightestCurve(scored, draws, options.rational);
  draws.push_back({tightest, scored.Errors(tightest)});
  const double tolerance = is_free ? tightest.inlier_percent : options.inlier_percent;
  if (HasGrossOutliers(all, tightest)) {
    // The least error on all the data would lean towards them.
    Curve start = tightest;
    start.inlier_percent = tolerance;
    std::optional<Curve> clean = Refit(all, start, options.rational, false);
    if (clean && is_close(*clean)) return *clean;
    if (clean && !IsBend(all, plain, tightest)) {
      DeclineAmongOutliers(all, *clean);
      return *clean;
    }
  }
  std::optional<Curve> curve = Refit(all, BestDraw(draws, tolerance), options.rational, false);
  if (curve && is_close(*curve)) return *curve;
  const bool had_consensus = curve.has_value();
  while (curve && curve->inlier_percent < 50) {
    curve->inlier_percent *= 2;
    curve = Refit(all, *curve, options.rational, false);
    if (!curve || !is_close(*curve)) continue;
    if (!is_free)
      curve->fallback = "the given tolerance fitted worse than no RANSAC, so it was widened";
    return *curve;
  }
  plain.fallback = had_consensus
                       ? "RANSAC's consensus fitted worse than every point, so all were fitted"
                       : "RANSAC found no consensus, so every point was fitted";
  return plain;
}

}  // namespace smartphox
