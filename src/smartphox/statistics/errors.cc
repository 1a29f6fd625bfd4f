#include "smartphox/statistics/errors.h"

#include "smartphox/statistics/kendall_tau.h"

namespace smartphox {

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
  const Series subject_maes = MaeBySubject(pairs, estimates);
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
  return errors;
}

}  // namespace smartphox
