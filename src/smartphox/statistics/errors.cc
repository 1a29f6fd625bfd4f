#include "smartphox/statistics/errors.h"

#include <algorithm>

namespace smartphox {
namespace {

// Sorts, and returns how many pairs were out of order.
double CountInversions(std::span<double> values) {
  if (values.size() < 2) return 0;
  const auto left = values.first(values.size() / 2);
  const auto right = values.subspan(left.size());
  double inversions = CountInversions(left) + CountInversions(right);
  auto above = left.begin();
  for (const double value : right) {
    while (above != left.end() && *above <= value) ++above;
    inversions += left.end() - above;
  }
  std::inplace_merge(values.begin(), values.begin() + std::ssize(left), values.end());
  return inversions;
}

template <typename T>
double CountTiedPairs(const std::vector<T>& sorted) {
  double pairs = 0;
  double run = 0;
  for (size_t i = 1; i < sorted.size(); ++i) {
    run = sorted[i] == sorted[i - 1] ? run + 1 : 0;
    pairs += run;
  }
  return pairs;
}

// Tau-b, in n log n time.
double KendallTau(SeriesView x, SeriesView y) {
  std::vector<std::pair<double, double>> points;
  for (size_t i = 0; i < x.size(); ++i) points.emplace_back(x[i], y[i]);
  std::sort(points.begin(), points.end());
  Series xs;
  Series ys;
  for (const auto& [first, second] : points) {
    xs.push_back(first);
    ys.push_back(second);
  }
  const double discordant = CountInversions(ys);
  const double all = x.size() * (x.size() - 1.0) / 2;
  const double untied_x = all - CountTiedPairs(xs);
  const double untied_y = all - CountTiedPairs(ys);
  if (untied_x <= 0 || untied_y <= 0) return kMissing;
  return (untied_x + untied_y - all + CountTiedPairs(points) - 2 * discordant) /
         std::sqrt(untied_x * untied_y);
}

ErrorBudget BudgetOf(const Pairs& pairs, SeriesView estimates) {
  double count = 0, offset = 0, slope = 0, all = 0, products = 0, squares = 0;
  size_t recordings = 0;
  for (const std::vector<size_t>& instants : pairs.ByRecording()) {
    const ErrorSums sums = Total(SumBySubject(pairs, estimates, instants));
    if (sums.n == 0) continue;
    ++recordings;
    count += sums.n;
    all += sums.error_squared;
    offset += sums.n * Square(sums.Bias());
    if (IsMissing(sums.ErrorSlope())) continue;  // The reference stands still.
    const double spread = sums.n * sums.ReferenceVariance();
    slope += spread * Square(sums.ErrorSlope());
    products += spread * sums.ErrorSlope();
    squares += spread;
  }
  return {offset / count, slope / count, std::fmax(all - offset - slope, 0) / count,
          1 + products / squares, recordings};
}

}  // namespace

Parts AgreeInParts(const Pairs& pairs, SeriesView estimates, const Breakdown& breakdown) {
  Parts parts;
  for (const Subset& subset : breakdown)
    parts.push_back({subset.name, Agree(pairs, estimates, subset.indices)});
  return parts;
}

Errors MeasureErrors(const Pairs& pairs, SeriesView estimates) {
  const Agreement agreement = Agree(pairs, estimates);
  const Answered answered(pairs, estimates);
  const Series absolute = Absolute(answered.error);
  Series subject_maes;
  for (const ErrorSums& subject : SumBySubject(pairs, estimates))
    subject_maes.push_back(subject.Mae());
  const auto plain = [&](double side) {
    const double limit = agreement.bias + side * 1.96 * agreement.sd;
    return PlainLimit{limit, PlainLimitInterval(limit, agreement.sd, agreement.n)};
  };
  const auto bounds = [](SeriesView values) {
    return MaeBounds{UpperBoundOfMean(values, 0.05), UpperBoundOfMean(values, 0.005)};
  };
  Errors errors{agreement,
                SampleSd(absolute),
                Median(absolute),
                Quantile(absolute, 0.8),
                Max(absolute),
                Mean(subject_maes),
                KendallTau(answered.reference, answered.estimate),
                plain(-1),
                plain(1),
                bounds(subject_maes),
                bounds(absolute),
                AgreeInParts(pairs, estimates, BySubject(pairs))};
  for (const auto& [column, groups] : ByGroups(pairs))
    errors.by_group[column] = AgreeInParts(pairs, estimates, groups);
  errors.budget = BudgetOf(pairs, estimates);
  const auto squared = [](const Agreement& of) { return of.n == 0 ? 0 : of.n * Square(of.rmse); };
  for (Part& subject : errors.by_subject)
    subject.error_share = squared(subject.agreement) / squared(agreement);
  return errors;
}

}  // namespace smartphox
