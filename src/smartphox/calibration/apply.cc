#include "smartphox/calibration/apply.h"

namespace smartphox {

Features Conditions::Screen(Features features) const {
  for (size_t second = 0; second < pulsing.size(); ++second) {
    if (features.Has(second) && !pulsing[second]) features.Decline(second, "there is no pulse");
  }
  return features;
}

Track Apply(const Model& model, const Features& features, const Conditions& conditions) {
  const Series none(features.seconds(), kMissing);
  Track track{none, none, none, conditions.Screen(Features(features, 0)),
              std::vector<bool>(none.size())};
  std::vector<size_t> seconds;
  std::vector<SeriesView> rows;
  for (size_t second = 0; second < none.size(); ++second) {
    if (!track.answered.Has(second)) continue;
    seconds.push_back(second);
    rows.push_back(features.Row(second));
  }
  const Series values = model.EstimateAll(rows);
  for (size_t k = 0; k < seconds.size(); ++k) {
    const size_t second = seconds[k];
    track.value[second] = values[k];
    std::tie(track.lower[second], track.upper[second]) = model.Interval(values[k]);
    track.outside[second] = !model.IsWithinTraining(rows[k]);
    if (IsMissing(values[k])) {
      track.answered.Decline(second, model.estimator
                                         ? "the features are outside what the model can answer for"
                                         : "there is nothing to train on");
    }
  }
  return track;
}

}  // namespace smartphox
