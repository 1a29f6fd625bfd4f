#include "smartphox/calibration/apply.h"

#include <fmt/format.h>

#include <algorithm>

namespace smartphox {
namespace {

struct MarkText {
  const char* name;
  const char* cause;
};
constexpr std::array<MarkText, 7> kMarkTexts = {{
    {"", ""},
    {"a glitch",
     "the picture jumps, as at a black frame or a step in exposure; lock exposure and white "
     "balance, and keep the finger still"},
    {"a foreign rhythm",
     "the picture moves in a rhythm that is not the pulse; lay the phone and the hand on a table"},
    {"saturation",
     "more of the picture is saturated than in the model's training; lower the exposure or ISO"},
    {"unfamiliar light",
     "the colours are unlike those that the model was fitted on; shield the finger from room "
     "light, and film with the phone and the settings of the calibration"},
    {"a noisy pulse",
     "the pulse is noisier than those that the model was fitted on; warm the hand and keep it "
     "still"},
    {"outside the model's range",
     "a feature is outside the range that the model was fitted on; do not rely on that SpO2"},
}};

constexpr auto kRangeBit = static_cast<size_t>(Mark::kRange);
constexpr size_t kRangeText = kMarkTexts.size() - 1;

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
  if (light.has_artefact) return Mark::kGlitch;
  if (known.Exceeds(light, kRhythmFlaw)) return Mark::kRhythm;
  // A method of cells leaves the saturated ones out.
  const bool uses_cells =
      model.choice.method->uses_cell_size && model.estimator->curve() != nullptr;
  if (!uses_cells && known.Exceeds(light, kSaturationFlaw)) return Mark::kSaturated;
  if (is_strange) return Mark::kColour;
  return known.Exceeds(light, kNoiseFlaw) ? Mark::kNoise : Mark::kNone;
}

const char* WhySilent(const Model& model) {
  if (!model.estimator) return "there is nothing to train on";
  return model.choice.method->about.from_user
             ? "its estimator gave no number"
             : "the features are outside what the model can answer for";
}

}  // namespace

const char* MarkName(Mark mark) {
  return kMarkTexts[mark == Mark::kRange ? kRangeText : static_cast<size_t>(mark) % kRangeBit].name;
}

std::vector<std::string> MarkWarnings(const std::vector<Mark>& marks, size_t answered,
                                      double least_share) {
  std::array<double, kMarkTexts.size()> counts{};
  for (const Mark mark : marks) {
    ++counts[static_cast<size_t>(mark) % kRangeBit];
    if (mark >= Mark::kRange) ++counts[kRangeText];
  }
  std::vector<std::string> warnings;
  for (size_t k = 1; k < kMarkTexts.size(); ++k) {
    const double count = counts[k];
    if (count == 0 || count < least_share * answered) continue;
    warnings.push_back(fmt::format("in {:.0f} % of the windows {}",
                                   std::max(1.0, 100 * count / answered), kMarkTexts[k].cause));
  }
  return warnings;
}

Features Conditions::Screen(Features features) const {
  for (size_t second = 0; second < pulsing.size(); ++second) {
    if (features.Has(second) && !pulsing[second]) features.Decline(second, "there is no pulse");
  }
  return features;
}

Track Apply(const Model& model, const Features& features, const Conditions& conditions) {
  const Series none(features.seconds(), kMissing);
  Track track{none, none, none, conditions.Screen(Features(features, 0)),
              std::vector<Mark>(none.size())};
  std::vector<size_t> seconds;
  std::vector<SeriesView> rows;
  for (size_t second = 0; second < none.size(); ++second) {
    if (!track.answered.Has(second)) continue;
    seconds.push_back(second);
    rows.push_back(features.Row(second));
  }
  const Series values = model.EstimateAll(rows);
  const std::vector<bool> strange = OutOfDistribution(model.light, conditions.light);
  for (size_t k = 0; k < seconds.size(); ++k) {
    const size_t second = seconds[k];
    track.value[second] = values[k];
    std::tie(track.lower[second], track.upper[second]) = model.Interval(values[k]);
    if (IsMissing(values[k])) {
      track.answered.Decline(second, WhySilent(model));
      continue;
    }
    Mark& mark = track.marks[second];
    if (second < strange.size())
      mark = MarkOfLight(model, conditions.light[second], strange[second]);
    if (!model.IsWithinTraining(rows[k]))
      mark = static_cast<Mark>(static_cast<size_t>(mark) | kRangeBit);
  }
  return track;
}

}  // namespace smartphox
