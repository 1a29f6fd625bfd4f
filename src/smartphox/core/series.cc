#include "smartphox/core/series.h"

#include <algorithm>
#include <numeric>

namespace smartphox {
namespace {

double SquaredDeviations(SeriesView values) {
  const double mean = Mean(values);
  double sum = 0;
  for (const double value : values) sum += Square(value - mean);
  return sum;
}

}  // namespace

Series Present(SeriesView values) {
  Series present(values.begin(), values.end());
  std::erase_if(present, [](double value) { return IsMissing(value); });  // So that it is inlined.
  return present;
}

SeriesView Slice(SeriesView values, ptrdiff_t begin, ptrdiff_t end) {
  begin = std::clamp<ptrdiff_t>(begin, 0, std::ssize(values));
  end = std::clamp<ptrdiff_t>(end, begin, std::ssize(values));
  return values.subspan(begin, end - begin);
}

Series EveryNth(SeriesView values, size_t stride) {
  Series sparse;
  sparse.reserve(values.size() / stride + 1);
  for (size_t i = 0; i < values.size(); i += stride) sparse.push_back(values[i]);
  return sparse;
}

Series Differences(SeriesView values) {
  Series steps(values.begin() + (values.empty() ? 0 : 1), values.end());
  for (size_t i = 0; i < steps.size(); ++i) steps[i] -= values[i];
  return steps;
}

Series Absolute(SeriesView values) {
  Series sizes(values.begin(), values.end());
  for (double& value : sizes) value = std::abs(value);
  return sizes;
}

double Sum(SeriesView values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double Dot(SeriesView a, SeriesView b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double Mean(SeriesView values) { return values.empty() ? kMissing : Sum(values) / values.size(); }

double Min(SeriesView values) { return values.empty() ? kMissing : std::ranges::min(values); }
double Max(SeriesView values) { return values.empty() ? kMissing : std::ranges::max(values); }

double RootMeanSquare(SeriesView values) {
  return values.empty() ? kMissing : std::sqrt(Dot(values, values) / values.size());
}

double PopulationSd(SeriesView values) {
  return values.empty() ? kMissing : std::sqrt(SquaredDeviations(values) / values.size());
}

double SampleSd(SeriesView values) {
  return values.size() < 2 ? kMissing : std::sqrt(SquaredDeviations(values) / (values.size() - 1));
}

double Quantile(SeriesView values, double probability) {
  if (values.empty()) return kMissing;
  Series copy(values.begin(), values.end());
  const double position = probability * (copy.size() - 1);
  const auto below = copy.begin() + static_cast<ptrdiff_t>(position);
  std::nth_element(copy.begin(), below, copy.end());
  const double fraction = position - std::floor(position);
  if (fraction == 0) return *below;
  return *below + fraction * (*std::min_element(below + 1, copy.end()) - *below);
}

double Median(SeriesView values) { return Quantile(values, 0.5); }

double Pearson(SeriesView x, SeriesView y) {
  if (x.size() < 2 || Min(x) == Max(x) || Min(y) == Max(y)) return kMissing;
  const double mean_x = Mean(x);
  const double mean_y = Mean(y);
  double products = 0;
  for (size_t i = 0; i < x.size(); ++i) products += (x[i] - mean_x) * (y[i] - mean_y);
  return products / std::sqrt(SquaredDeviations(x) * SquaredDeviations(y));
}

}  // namespace smartphox
