#include "smartphox/statistics/intervals.h"

#include <algorithm>
#include <array>
#include <functional>

#include "smartphox/statistics/distributions.h"

namespace smartphox {
namespace {

using Subjects = std::vector<ErrorSums>;

// The standard error of a statistic, from leaving out each subject in turn.
template <typename Statistic>
double JackknifeError(const Subjects& subjects, const Statistic& statistic) {
  const ErrorSums total = Total(subjects);
  Series values;
  for (const ErrorSums& subject : subjects)
    values.push_back(std::invoke(statistic, total.With(subject, -1)));
  return PopulationSd(values) * std::sqrt(values.size() - 1.0);
}

// That of its logarithm.
double RelativeError(const Subjects& subjects, double (ErrorSums::*statistic)() const) {
  const double value = (Total(subjects).*statistic)();
  return value > 1e-9 ? JackknifeError(subjects, statistic) / value : 0;
}

// Subjects who give unequal numbers of pairs count as fewer.
double EffectiveSubjects(const ErrorSums& total) { return Square(total.n) / total.n_squared; }

// What the uncertainty of a mean square rests on. `growth` imagines so many times the subjects.
class Spread {
 public:
  explicit Spread(const Subjects& subjects)
      : total_(Total(subjects)),
        bias_error_(JackknifeError(subjects, &ErrorSums::Bias)),
        within_error_(RelativeError(subjects, &ErrorSums::WithinSubjects)),
        rmse_error_(RelativeError(subjects, &ErrorSums::Rmse)) {}

  double Freedom(double growth) const {
    return std::fmax(growth * EffectiveSubjects(total_) - 1, 1);
  }
  // Half of an interval, in standard errors of the study as it is.
  double Reach(double growth = 1) const {
    return StudentQuantile(Freedom(growth), 0.975) / std::sqrt(growth);
  }
  double BiasReach(double growth = 1) const { return Reach(growth) * bias_error_; }

  // How far the errors' variance may lie below (side -1) or above (side 1) its estimate. The parts
  // are combined by the method of variance estimates recovery (Zou 2013).
  double VarianceReach(double side, double growth = 1) const {
    const double between = total_.BetweenSubjects();
    const double freedom = Freedom(growth);
    const double limit = between * (freedom + 1) / ChiSquaredQuantile(freedom, 0.5 - 0.475 * side);
    return std::hypot(limit - between,
                      total_.WithinSubjects() * std::expm1(side * Reach(growth) * within_error_));
  }

  // The further of two limits: that for normal offsets between people, which a few subjects
  // understate, and the jackknife's, which needs no such shape.
  double RmseLimit(double side, double growth = 1) const {
    const double bias = std::abs(total_.Bias());
    const double bias_limit = std::fmax(bias + side * BiasReach(growth), 0);
    const double reach = std::hypot(Square(bias_limit) - Square(bias), VarianceReach(side, growth));
    const double by_parts = std::sqrt(std::fmax(Square(total_.Rmse()) + side * reach, 0));
    const double by_jackknife = total_.Rmse() * std::exp(side * Reach(growth) * rmse_error_);
    return side > 0 ? std::max(by_parts, by_jackknife) : std::min(by_parts, by_jackknife);
  }

 private:
  ErrorSums total_;
  double bias_error_;
  double within_error_;
  double rmse_error_;
};

Interval Around(double value, double reach) { return {value - reach, value + reach}; }

// A very long recording says little more about people than a usual one does. At its full weight it
// would leave the others next to no degrees of freedom, so it counts as two usual ones.
Subjects Tempered(Subjects subjects) {
  Series counts;
  for (const ErrorSums& subject : subjects) counts.push_back(subject.n);
  const double most = 2 * Median(counts);
  for (ErrorSums& subject : subjects) {
    if (subject.n > most) subject = subject.Weighted(most / subject.n);
  }
  return subjects;
}

// The pooled figure is the one that is reported, so the interval holds for it too.
void Stretch(double shift, Interval& interval) {
  (shift < 0 ? interval.low : interval.high) += shift;
}

AgreementIntervals IntervalsAsWeighted(const Subjects& subjects, double repeated_sd) {
  const ErrorSums total = Total(subjects);
  const Spread spread(subjects);
  const double reach = spread.Reach();
  const double mae_factor = std::exp(reach * RelativeError(subjects, &ErrorSums::Mae));
  const auto fisher_z = [](const ErrorSums& sums) {
    return std::atanh(std::clamp(sums.PearsonR(), -1 + 1e-12, 1 - 1e-12));
  };
  const Interval z = Around(fisher_z(total), reach * JackknifeError(subjects, fisher_z));
  const auto limit_reach = [&](double side) {
    const double variance = std::fmax(Square(repeated_sd) + side * spread.VarianceReach(side), 0);
    return std::hypot(spread.BiasReach(), 1.96 * (std::sqrt(variance) - repeated_sd));
  };
  const double lower = total.Bias() - 1.96 * repeated_sd;
  const double upper = total.Bias() + 1.96 * repeated_sd;
  return {{spread.RmseLimit(-1), spread.RmseLimit(1)},
          {total.Mae() / mae_factor, total.Mae() * mae_factor},
          Around(total.Bias(), spread.BiasReach()),
          {std::tanh(z.low), std::tanh(z.high)},
          {lower - limit_reach(1), lower + limit_reach(-1)},
          {upper - limit_reach(-1), upper + limit_reach(1)},
          Around(total.ErrorSlope(), reach * JackknifeError(subjects, &ErrorSums::ErrorSlope))};
}

}  // namespace

AgreementIntervals IntervalsOf(const Subjects& subjects, double repeated_sd) {
  if (subjects.size() < 2) return {};
  const Subjects tempered = Tempered(subjects);
  AgreementIntervals intervals = IntervalsAsWeighted(tempered, repeated_sd);
  const auto stretch = [pooled = Total(subjects), even = Total(tempered)](
                           double (ErrorSums::*statistic)() const, Interval& interval) {
    if (const double shift = (pooled.*statistic)() - (even.*statistic)(); !IsMissing(shift))
      Stretch(shift, interval);
  };
  stretch(&ErrorSums::Rmse, intervals.rmse);
  stretch(&ErrorSums::Mae, intervals.mae);
  stretch(&ErrorSums::PearsonR, intervals.pearson_r);
  stretch(&ErrorSums::ErrorSlope, intervals.error_slope);
  for (Interval* interval : {&intervals.bias, &intervals.loa_lower, &intervals.loa_upper})
    stretch(&ErrorSums::Bias, *interval);
  for (Interval* interval : {&intervals.rmse, &intervals.mae})
    interval->low = std::max(interval->low, 0.0);
  intervals.pearson_r = {std::max(intervals.pearson_r.low, -1.0),
                         std::min(intervals.pearson_r.high, 1.0)};
  return intervals;
}

std::optional<size_t> SubjectsNeeded(const Subjects& subjects, double threshold) {
  if (subjects.size() < 2) return std::nullopt;
  const Subjects tempered = Tempered(subjects);
  const Spread spread(tempered);
  threshold -= std::fmax(Total(subjects).Rmse() - Total(tempered).Rmse(), 0);
  const auto is_enough = [&](size_t count) {
    return spread.RmseLimit(1, static_cast<double>(count) / subjects.size()) < threshold;
  };
  size_t enough = 10'000'000;
  if (!is_enough(enough)) return std::nullopt;
  for (size_t too_few = 1; too_few + 1 < enough;) {
    const size_t middle = (too_few + enough) / 2;
    (is_enough(middle) ? enough : too_few) = middle;
  }
  return enough;
}

Interval BiasDifference(const Subjects& a, const Subjects& b) {
  if (std::min(a.size(), b.size()) < 2) return {};
  double variance = 0;
  double doubt = 0;
  const std::array groups = {Tempered(a), Tempered(b)};
  for (const Subjects& group : groups) {
    const double own = Square(JackknifeError(group, &ErrorSums::Bias));
    variance += own;
    doubt += Square(own) / std::fmax(EffectiveSubjects(Total(group)) - 1, 1);
  }
  const double difference = Total(groups[0]).Bias() - Total(groups[1]).Bias();
  Interval interval = Around(
      difference,
      doubt > 0 ? StudentQuantile(Square(variance) / doubt, 0.975) * std::sqrt(variance) : 0);
  Stretch(Total(a).Bias() - Total(b).Bias() - difference, interval);
  return interval;
}

void Share::Add(size_t subject, bool hit) {
  ++cases[subject];
  hits[subject] += hit ? 1 : 0;
}

double Share::Pooled() const { return Sum(cases) > 0 ? Sum(hits) / Sum(cases) : kMissing; }

double Share::MeanOverSubjects() const {
  Series shares;
  for (size_t i = 0; i < cases.size(); ++i) {
    if (cases[i] > 0) shares.push_back(hits[i] / cases[i]);
  }
  return Mean(shares);
}

Interval Share::Interval95() const {
  Subjects subjects;  // A share is the mean of zeros and ones.
  for (size_t i = 0; i < cases.size(); ++i) {
    if (cases[i] > 0) subjects.push_back({.n = cases[i], .error = hits[i]});
  }
  if (subjects.size() < 2) return {};
  return ShareInterval(Pooled(), JackknifeError(subjects, &ErrorSums::Bias), subjects.size(),
                       Sum(cases));
}

Interval ShareInterval(double share, double standard_error, double subjects, double cases) {
  if (subjects < 2) return {};
  const double variance = share * (1 - share);
  // Where all cases agree, nothing shows that one person's are independent.
  const double n =
      variance > 0 ? std::clamp(variance / Square(standard_error), subjects, cases) : subjects;
  const double t = StudentQuantile(subjects - 1, 0.975);
  const double scale = 1 + Square(t) / n;
  const Interval interval = Around((share + Square(t) / (2 * n)) / scale,
                                   t * std::sqrt(variance / n + Square(t / (2 * n))) / scale);
  return {std::clamp(interval.low, 0.0, share), std::clamp(interval.high, share, 1.0)};
}

}  // namespace smartphox
