#include "smartphox/statistics/error_sums.h"

#include <map>

namespace smartphox {
namespace {

constexpr double kNoVariance = 1e-9;

template <typename IndexAt>
std::vector<ErrorSums> SumEach(const Pairs& pairs, SeriesView estimates, size_t count,
                               const IndexAt& index_at) {
  std::map<size_t, ErrorSums> by_subject;
  auto last = by_subject.end();
  for (size_t k = 0; k < count; ++k) {
    const size_t i = index_at(k);
    if (IsMissing(estimates[i])) continue;
    if (last == by_subject.end() || last->first != pairs.Subject(i))
      last = by_subject.try_emplace(pairs.Subject(i)).first;
    ErrorSums& sums = last->second;
    const double error = estimates[i] - pairs.reference[i];
    const double x = pairs.reference[i] - pairs.reference[0];  // The squares keep their digits.
    const double y = estimates[i] - pairs.reference[0];
    sums.n += 1;
    sums.error += error;
    sums.error_squared += Square(error);
    sums.error_absolute += std::abs(error);
    sums.x += x;
    sums.y += y;
    sums.xx += x * x;
    sums.yy += y * y;
    sums.xy += x * y;
  }
  std::vector<ErrorSums> all;
  for (auto& [subject, sums] : by_subject) {
    sums.subjects = 1;
    sums.n_squared = Square(sums.n);
    sums.mean_squared = Square(sums.error) / sums.n;
    all.push_back(sums);
  }
  return all;
}

}  // namespace

ErrorSums ErrorSums::With(const ErrorSums& other, double sign) const {
  using Sums = ErrorSums;
  Sums result = *this;
  for (const auto field : {&Sums::subjects, &Sums::n, &Sums::n_squared, &Sums::error,
                           &Sums::error_squared, &Sums::error_absolute, &Sums::mean_squared,
                           &Sums::x, &Sums::y, &Sums::xx, &Sums::yy, &Sums::xy})
    result.*field += sign * other.*field;
  return result;
}

ErrorSums ErrorSums::Weighted(double weight) const {
  ErrorSums result = ErrorSums().With(*this, weight);
  result.subjects = subjects;
  result.n_squared *= weight;
  return result;
}

double ErrorSums::PearsonR() const {
  const double variance = yy / n - Square(y / n);
  if (!(std::fmin(variance, ReferenceVariance()) > kNoVariance)) return kMissing;
  return (ErrorSlope() + 1) * std::sqrt(ReferenceVariance() / variance);
}

double ErrorSums::ErrorSlope() const {
  if (!(ReferenceVariance() > kNoVariance)) return kMissing;
  return (xy / n - x * y / Square(n)) / ReferenceVariance() - 1;
}

std::vector<ErrorSums> SumBySubject(const Pairs& pairs, SeriesView estimates,
                                    std::span<const size_t> indices) {
  return SumEach(pairs, estimates, indices.size(), [&](size_t k) { return indices[k]; });
}

std::vector<ErrorSums> SumBySubject(const Pairs& pairs, SeriesView estimates) {
  return SumEach(pairs, estimates, pairs.size(), [](size_t k) { return k; });
}

ErrorSums Total(const std::vector<ErrorSums>& subjects) {
  ErrorSums total;
  for (const ErrorSums& subject : subjects) total = total.With(subject, 1);
  return total;
}

}  // namespace smartphox
