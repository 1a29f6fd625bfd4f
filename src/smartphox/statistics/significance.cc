#include "smartphox/statistics/significance.h"

#include "smartphox/statistics/distributions.h"

namespace smartphox {
namespace {

double StandardError(SeriesView values) { return SampleSd(values) / std::sqrt(values.size()); }

// For each subject, a statistic of `a` minus that of `b`, on the instants that both answered.
MeanTest TestDifference(const Pairs& pairs, SeriesView a, SeriesView b,
                        double (ErrorSums::*statistic)() const) {
  const std::vector<ErrorSums> first = SumBySubject(pairs, WhereAnswered(a, b));
  const std::vector<ErrorSums> second = SumBySubject(pairs, WhereAnswered(b, a));
  Series differences;
  for (size_t i = 0; i < first.size(); ++i)
    differences.push_back((first[i].*statistic)() - (second[i].*statistic)());
  return TestMean(differences);
}

}  // namespace

MeanTest TestMean(SeriesView values) {
  const double mean = Mean(values);
  const double reach = StudentQuantile(values.size() - 1.0, 0.975) * StandardError(values);
  MeanTest test{values.size(), mean, {mean - reach, mean + reach}, kMissing, SampleSd(values)};
  if (const double t = std::abs(mean) / StandardError(values); std::isfinite(t)) {
    test.p_value = 2 * StudentCdf(values.size() - 1.0, -t);
  }
  return test;
}

size_t SubjectsNeeded(double difference, double sd) {
  const double effect = std::abs(difference) / sd;
  if (!(effect >= 1e-4)) return 0;  // It would take a good part of mankind.
  const auto is_enough = [&](double count) {
    // Beyond 30 the power is certain, and the series that gives it is slow.
    const double shift = std::fmin(effect * std::sqrt(count), 30);
    const double critical = StudentQuantile(count - 1, 0.975);
    const double missed = NoncentralStudentCdf(count - 1, shift, critical) -
                          NoncentralStudentCdf(count - 1, shift, -critical);
    return missed <= 0.2;
  };
  size_t enough = 2;
  while (!is_enough(enough)) enough *= 2;
  for (size_t too_few = enough / 2; too_few + 1 < enough;) {
    const size_t middle = (too_few + enough) / 2;
    (is_enough(middle) ? enough : too_few) = middle;
  }
  return enough;
}

double UpperBoundOfMean(SeriesView values, double p) {
  return Mean(values) + StudentQuantile(values.size() - 1.0, 1 - p) * StandardError(values);
}

Interval PlainLimitInterval(double limit, double sd, size_t n) {
  const double reach = StudentQuantile(n - 1.0, 0.975) * sd * std::sqrt(3.0 / n);
  return {limit - reach, limit + reach};
}

MeanTest CompareBySubject(const Pairs& pairs, SeriesView a, SeriesView b) {
  return TestDifference(pairs, a, b, &ErrorSums::Mae);
}

PairedComparison ComparePaired(const Pairs& pairs, SeriesView estimates, SeriesView rival) {
  constexpr double kRounding = 1e-9;
  const ErrorSums own = Total(SumBySubject(pairs, WhereAnswered(estimates, rival)));
  const ErrorSums other = Total(SumBySubject(pairs, WhereAnswered(rival, estimates)));
  PairedComparison comparison{other.Rmse(), other.Mae(),
                              TestDifference(pairs, estimates, rival, &ErrorSums::Rmse),
                              CompareBySubject(pairs, estimates, rival)};
  comparison.beaten = own.Rmse() < comparison.rmse &&
                      comparison.rmse_difference.interval.high < -kRounding &&
                      comparison.mae_difference.interval.high < -kRounding;
  return comparison;
}

}  // namespace smartphox
