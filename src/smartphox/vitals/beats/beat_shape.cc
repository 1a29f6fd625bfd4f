
#include <algorithm>
#include <utility>

#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/beats/beat_model.h"
#include "smartphox/vitals/beats/rise.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {
namespace {

double RiseWidth(const Series& slope, size_t at) {
  const double half = slope[at] / 2;
  size_t from = at;
  size_t to = at;
  while (from > 0 && slope[from] > half) --from;
  while (to + 1 < slope.size() && slope[to] > half) ++to;
  if (slope[from] > half || slope[to] > half) return kMissing;
  return to - from - (half - slope[from]) / (slope[from + 1] - slope[from]) -
         (half - slope[to]) / (slope[to - 1] - slope[to]);
}

// Those with this share of the steepness of the strong ones nearby, but for the lesser of two that
// are no more than `apart`.
std::vector<Rise> SteepRises(const Series& slope, double share, double apart) {
  const Series steepest = UsualPeaks(slope);
  std::vector<Rise> rises;
  for (const size_t at : FindPeaks(slope, kSoonestRise, 0)) {
    if (slope[at] < share * steepest[at / kBeatBlock]) continue;
    if (!rises.empty() && at - rises.back().at <= apart) {
      if (slope[at] < 0.8 * rises.back().size) continue;
      if (rises.back().size < 0.7 * slope[at]) rises.pop_back();
    }
    rises.push_back({at, slope[at]});
  }
  return rises;
}

// What the slope alone shows, for the model to start from.
struct Guess {
  explicit Guess(SeriesView wave) {
    const Series smooth = Butterworth::LowPass(2, 6, kWaveRateHz).ZeroPhase(wave);
    slope = Differences(smooth);
    Series widths;
    for (const Rise& rise : SteepRises(slope, 0.7, 0)) widths.push_back(RiseWidth(slope, rise.at));
    width = Median(Present(widths));
    if (IsMissing(width)) return;
    dicrotic = DicroticLag(smooth);
    rises = SteepRises(slope, 0.3, IsMissing(dicrotic) ? ReflectionLag(width) : 0);
    // A dicrotic wave may rise as steeply as its beat, but never as high.
    const auto top = [&](const Rise& rise, double lag) {
      const auto at = static_cast<ptrdiff_t>(rise.at - lag);
      return Max(Slice(smooth, at, at + kSoonestRise));
    };
    if (!IsMissing(dicrotic)) {
      std::erase_if(rises, [&](const Rise& rise) {
        return rise.at < dicrotic || top(rise, 0) < top(rise, dicrotic);
      });
    }
  }

  double dicrotic = kMissing;  // Its lag.
  Series slope;
  double width = kMissing;
  std::vector<Rise> rises;
};

// Learns the shape from the beats and the beats from the shape, in turn. The result also holds the
// rises that are likely noise.
std::vector<Rise> Settle(BeatModel& model, size_t samples, std::vector<Rise> rises) {
  ptrdiff_t beats = std::ssize(rises);
  for (int round = 0; round < 4; ++round) {
    // A clear rise stays in even if it is unlikely, or the shape would take it in.
    std::erase_if(rises,
                  [](const Rise& rise) { return !rise.IsLikely() && rise.size < 3 * rise.noise; });
    if (rises.size() < 3) return {};
    model.Fit(rises);
    rises = model.Decompose(rises);
    SetChances(rises, samples, 1);
    Series clearance;
    for (const Rise& rise : rises) {
      if (rise.IsLikely()) clearance.push_back(rise.size / rise.noise);
    }
    const ptrdiff_t change =
        std::abs(std::exchange(beats, std::ssize(clearance)) - std::ssize(clearance));
    if (Median(clearance) > 14 ? change <= beats / 50 : change == 0 && round >= 2) break;
  }
  return rises;
}

}  // namespace

ShapedBeats FindByShape(SeriesView wave) {
  const Guess guess(wave);
  if (guess.rises.size() < 3) return {};
  const double detail = std::fmax(ReflectionLag(guess.width), guess.dicrotic + 1.5 * guess.width);
  BeatModel model(wave, guess.width, std::min(detail, 0.8 * Median(GapsOf(guess.rises))));
  const std::vector<Rise> rises = Settle(model, wave.size(), guess.rises);
  ShapedBeats found{.width = guess.width};
  std::ranges::copy_if(rises, std::back_inserter(found.rises), &Rise::IsLikely);
  if (found.rises.size() < 3) return {};

  Series clearance = UsualSizes(found.rises);
  for (size_t i = 0; i < clearance.size(); ++i) clearance[i] /= found.rises[i].noise;
  // Noise alone yields beats of 3 or 4 times their error, and more if they are few, since the shape
  // is then made to fit them.
  const double beats = found.rises.size();
  const double needed = 6.7 + 25 / beats;
  double distinct = 0;
  for (size_t i = 0; i < clearance.size(); ++i) {
    // Where the pulse has stopped, a ripple is clear only by the size of the beats elsewhere.
    const bool ripple = found.rises[i].size < 0.1 * clearance[i] * found.rises[i].noise;
    found.rises[i].distinct = !ripple && clearance[i] >= 0.9 * needed &&
                              Median(WindowOf(clearance, 1, i + 0.5, 13)) >= needed;
    if (found.rises[i].distinct) ++distinct;
  }
  found.clearance = Median(clearance);
  if (2 * distinct > beats && (RisesRecur(rises, found.rises) ||
                               PausesHoldRise(guess.slope, found.rises, found.clearance))) {
    found.doubt = Doubt::kFaintRises;
  } else if (IsMissing(guess.dicrotic) &&
             HasSecondRise(guess.slope, found.rises, guess.width, found.clearance)) {
    found.doubt = Doubt::kSecondRise;
  }
  return found;
}

}  // namespace smartphox
