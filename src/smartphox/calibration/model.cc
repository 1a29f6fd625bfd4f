#include "smartphox/calibration/model.h"

#include <algorithm>

#include "smartphox/core/error.h"

namespace smartphox {

double ClampSpo2(double spo2) {
  return std::isfinite(spo2) ? std::clamp(spo2, kLowestSpo2, kHighestSpo2) : kMissing;
}

double Model::Estimate(SeriesView row) const {
  return estimator ? ClampSpo2(estimator->Estimate(row)) : kMissing;
}

Series Model::EstimateAll(const std::vector<SeriesView>& rows) const {
  Series estimates =
      estimator && !rows.empty() ? estimator->EstimateAll(rows) : Series(rows.size(), kMissing);
  if (estimates.size() != rows.size())
    Fail("{} gave {} estimates for {} rows", choice.name, estimates.size(), rows.size());
  for (double& estimate : estimates) estimate = ClampSpo2(estimate);
  return estimates;
}

bool Model::ReadsLevels() const {
  constexpr double kHarmlessShift = 0.2;  // A ratio moves by rounding alone, and levels by points.
  return IsMissing(gain_shift) ? choice.method->reads_levels : gain_shift > kHarmlessShift;
}

std::pair<double, double> Model::Interval(double estimate) const {
  return {ClampSpo2(estimate + validation.interval_low),
          ClampSpo2(estimate + validation.interval_high)};
}

bool Model::IsWithinTraining(SeriesView row) const {
  // Of many features, a new subject is nearly sure to have one beyond those of a few others.
  const size_t people = std::max({light.subjects(), subjects.size(), size_t{1}});
  const double margin = feature_low.size() == 1 ? 0.05 : 0.15 + 3.0 / people;
  for (size_t i = 0; i < std::min(row.size(), feature_low.size()); ++i) {
    const double room = margin * (feature_high[i] - feature_low[i]);
    if (row[i] < feature_low[i] - room || row[i] > feature_high[i] + room) return false;
  }
  return true;
}

}  // namespace smartphox
