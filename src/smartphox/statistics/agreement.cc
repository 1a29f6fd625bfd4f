#include "smartphox/statistics/agreement.h"

namespace smartphox {
namespace {

Agreement FromSums(const Pairs& pairs, const std::vector<ErrorSums>& subjects, size_t instants) {
  const ErrorSums total = Total(subjects);
  const double count = total.n;
  const double people = total.subjects;
  Agreement result{instants, static_cast<size_t>(count), subjects.size()};
  if (subjects.empty()) return result;
  result.bias = total.Bias();
  result.mae = total.Mae();
  result.rmse = total.Rmse();
  result.pearson_r = total.PearsonR();
  result.error_slope = total.ErrorSlope();
  result.error_intercept =
      result.bias - result.error_slope * (pairs.reference[0] + total.x / count);
  if (count < 2) return result;

  const double between = count * total.BetweenSubjects();
  const double within = count * total.WithinSubjects();
  result.sd = result.repeated_sd = std::sqrt((between + within) / (count - 1));
  if (people > 1 && count > people) {
    const double msb = between / (people - 1);
    const double msw = within / (count - people);
    const double m0 = (Square(count) - total.n_squared) / ((people - 1) * count);
    result.between_subject_sd = std::sqrt(std::fmax(0, (msb - msw) / m0));
    result.repeated_sd = std::sqrt(std::fmax(0, (msb - msw) / m0) + msw);
  }
  if (count > people) result.within_subject_sd = std::sqrt(within / (count - people));
  result.loa_lower = result.bias - 1.96 * result.repeated_sd;
  result.loa_upper = result.bias + 1.96 * result.repeated_sd;
  result.intervals = IntervalsOf(subjects, result.repeated_sd);
  return result;
}

}  // namespace

Agreement Agree(const Pairs& pairs, SeriesView estimates) {
  return FromSums(pairs, SumBySubject(pairs, estimates), pairs.size());
}

Agreement Agree(const Pairs& pairs, SeriesView estimates, std::span<const size_t> indices) {
  return FromSums(pairs, SumBySubject(pairs, estimates, indices), indices.size());
}

Answered::Answered(const Pairs& pairs, SeriesView estimates) {
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (IsMissing(estimates[i])) continue;
    reference.push_back(pairs.reference[i]);
    estimate.push_back(estimates[i]);
    error.push_back(estimates[i] - pairs.reference[i]);
  }
}

}  // namespace smartphox
