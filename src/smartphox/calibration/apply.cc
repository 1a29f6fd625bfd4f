#include "smartphox/calibration/apply.h"

#include <fmt/format.h>

#include <algorithm>

namespace smartphox {
namespace {

// Light changes slowly. So where it is often strange, the seconds between are no better.
std::vector<bool> OutOfDistribution(const TrainingDistribution& known,
                                    const std::vector<QualityIndices>& light) {
  constexpr ptrdiff_t kReachS = 10;
  Series strange(light.size());
  for (size_t second = 0; second < light.size(); ++second)
    strange[second] =
        !light[second].has_artefact && known.IsOutOfDistribution(light[second]) ? 1 : 0;
  std::vector<bool> marked(light.size());
  for (ptrdiff_t second = 0; second < std::ssize(light); ++second) {
    marked[second] =
        strange[second] > 0 || Mean(Slice(strange, second - kReachS, second + kReachS + 1)) >= 0.25;
  }
  return marked;
}

Mark MarkOfLight(const Model& model, const QualityIndices& light, bool is_strange) {
  const TrainingDistribution& known = model.light;
  if (known.Exceeds(light, kRhythmFlaw)) return Mark::kForeignRhythm;
  // A method of cells leaves the saturated ones out.
  const bool uses_cells =
      model.choice.method->uses_cell_size && model.estimator->curve() != nullptr;
  if (!uses_cells && known.Exceeds(light, kSaturationFlaw)) return Mark::kMoreSaturated;
  if (is_strange) return Mark::kUnfamiliarLight;
  return known.Exceeds(light, kNoiseFlaw) ? Mark::kNoisyPulse : Mark::kNone;
}

const char* WhySilent(const Model& model) {
  if (!model.estimator) return "there is nothing to train on";
  return model.choice.method->about.from_user
             ? "its estimator gave no number"
             : "the features are outside what the model can answer for";
}

}  // namespace

Conditions::Conditions(const Pulse& pulse, const Windowing& windowing)
    : pulsing(pulse.present),
      light(QualityIndicesOf(windowing)),
      annotations(windowing.assessment().annotations),
      window_s(windowing.options().window_s),
      settings(SettingsOf(windowing.assessment())),
      bits_a_pixel(windowing.trace().BitsAPixel()) {}

Features Conditions::Screen(Features features) const {
  for (size_t second = 0; second < pulsing.size(); ++second) {
    if (features.Has(second) && !pulsing[second]) features.Decline(second, "there is no pulse");
  }
  return features;
}

std::vector<Annotation> CompareCapture(const Model& model, const Conditions& conditions) {
  constexpr double kAmpleBits = 0.1;  // More than this changes nothing.
  std::vector<Annotation> found;
  for (const std::string& finding : CompareSettings(model.settings, conditions.settings))
    found.push_back({AnnotationKind::kOtherSettings, finding});
  const double bits = conditions.bits_a_pixel;
  const bool has_fewer = kThresholds.other_bit_rate * bits < model.least_bits;
  if (has_fewer ||
      (bits > kThresholds.other_bit_rate * model.most_bits && model.most_bits < kAmpleBits)) {
    found.push_back(
        {AnnotationKind::kOtherBitRate,
         fmt::format(
             "the bit rate is {:.2g} bits a pixel, and the model was fitted on {:.2g} or {}", bits,
             has_fewer ? model.least_bits : model.most_bits, has_fewer ? "more" : "less")});
  }
  return found;
}

Track Apply(const Model& model, const Features& features, const Conditions& conditions) {
  const Series none(features.seconds(), kMissing);
  Track track{
      none, none, none, conditions.Screen(Features(features, 0)), {}, conditions.annotations};
  for (Annotation& annotation : CompareCapture(model, conditions))
    track.annotations.Add(std::move(annotation));
  track.marks = track.annotations.Marks(none.size(), conditions.window_s, model.ReadsLevels());
  std::vector<size_t> seconds;
  std::vector<SeriesView> rows;
  for (size_t second = 0; second < none.size(); ++second) {
    if (!track.answered.Has(second)) continue;
    seconds.push_back(second);
    rows.push_back(features.Row(second));
  }
  const Series values = model.EstimateAll(rows);
  const std::vector<bool> strange = OutOfDistribution(model.light, conditions.light);
  std::map<Mark, std::vector<bool>> found;
  for (size_t k = 0; k < seconds.size(); ++k) {
    const size_t second = seconds[k];
    track.value[second] = values[k];
    std::tie(track.lower[second], track.upper[second]) = model.Interval(values[k]);
    if (IsMissing(values[k])) {
      track.answered.Decline(second, WhySilent(model));
      continue;
    }
    const auto annotate = [&](Mark mark) {
      if (mark == Mark::kNone) return;
      found.try_emplace(mark, none.size()).first->second[second] = true;
      if (track.marks[second] == Mark::kNone) track.marks[second] = mark;
    };
    if (track.marks[second] == Mark::kNone && second < strange.size())
      annotate(MarkOfLight(model, conditions.light[second], strange[second]));
    if (!model.IsWithinTraining(rows[k])) annotate(Mark::kOutOfRange);
  }
  for (const auto& [mark, holds] : found) track.annotations.AddRuns(mark, holds, seconds.size(), 0);
  for (size_t second = 0; second < none.size(); ++second) {
    if (IsMissing(track.value[second])) track.marks[second] = Mark::kNone;
  }
  return track;
}

}  // namespace smartphox
