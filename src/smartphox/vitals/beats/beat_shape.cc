#include "smartphox/vitals/beats/beat_shape.h"

#include <algorithm>
#include <utility>

#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/vitals/beats/beat_chances.h"
#include "smartphox/vitals/beats/beat_model.h"
#include "smartphox/vitals/beats/hidden_beats.h"
#include "smartphox/vitals/pulse_wave.h"
#include "smartphox/vitals/windows.h"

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
  constexpr auto kBlock = static_cast<ptrdiff_t>(2.2 * kWaveRateHz);  // Each holds a beat.
  Series steepest;
  for (ptrdiff_t begin = 0; begin < std::ssize(slope); begin += kBlock)
    steepest.push_back(Max(Slice(slope, begin, begin + kBlock)));
  steepest = RunningMedian(steepest, 2);
  std::vector<Rise> rises;
  for (const size_t at : FindPeaks(slope, kSoonestRise, 0)) {
    if (slope[at] < share * steepest[at / kBlock]) continue;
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
    Series inflow;
    // Above the narrow band, a slow and rounded pulse has only noise.
    for (const double band_hz : {2.5, 6.0}) {
      const Series smooth = Butterworth::LowPass(2, band_hz, kWaveRateHz).ZeroPhase(wave);
      inflow = slope = Differences(smooth);
      // Blood drains the faster the more there is, which hides the rise of an early beat.
      for (size_t i = 0; i < inflow.size(); ++i) inflow[i] += smooth[i] / (0.5 * kWaveRateHz);
      Series widths;
      for (const Rise& rise : SteepRises(inflow, 0.7, 0))
        widths.push_back(RiseWidth(inflow, rise.at));
      width = Median(Present(widths));
      if (width > 0.24 * kWaveRateHz) break;
    }
    if (!IsMissing(width)) rises = SteepRises(inflow, 0.3, ReflectionLag(width));
  }

  Series slope;
  double width = kMissing;
  std::vector<Rise> rises;
};

// Learns the shape from the beats and the beats from the shape, in turn. The result also holds the
// rises that are likely noise.
std::vector<Rise> Settle(BeatModel& model, size_t samples, std::vector<Rise> rises) {
  ptrdiff_t beats = std::ssize(rises);
  for (int round = 0; round < 6; ++round) {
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

// A rise is doubtful if it would be judged otherwise with somewhat more noise, or somewhat less.
struct Count {
  std::vector<Rise> beats;
  Series doubts;  // For each: the doubtful rises in the pause that it ends.
};

Count CountBeats(const std::vector<Rise>& rises, size_t samples) {
  std::vector<Rise> bold = rises;
  std::vector<Rise> wary = rises;
  const auto settled = [](const Rise& rise) {
    return rise.IsLikely() ? rise.chance > 0.999 && rise.size > 6 * rise.noise : rise.chance < 1e-4;
  };
  if (!std::ranges::all_of(rises, settled)) {
    SetChances(bold, samples, 0.7);
    SetChances(wary, samples, 1.3);
  }
  std::vector<size_t> sure;
  Series gaps;
  for (size_t i = 0; i < rises.size(); ++i) {
    if (!rises[i].IsLikely() || !wary[i].IsLikely()) continue;
    if (!sure.empty()) gaps.push_back(rises[i].at - rises[sure.back()].at);
    sure.push_back(i);
  }
  Count count;
  for (size_t k = 0; k < sure.size(); ++k) {
    double doubts = 0;
    Rise last = rises[sure[k]];
    for (size_t i = sure[k == 0 ? 0 : k - 1] + 1; i < sure[k]; ++i) {
      last.noise = std::max(last.noise, rises[i].noise);  // Noise on the way may hide a beat.
      if (!rises[i].IsLikely() && !bold[i].IsLikely()) continue;
      // Within an ordinary interval, such a rise is more often movement.
      if (gaps[k - 1] < 1.3 * Quantile(WindowOf(gaps, 1, k, 12), 0.3)) continue;
      ++doubts;
      if (!rises[i].IsLikely()) continue;
      count.beats.push_back(rises[i]);
      count.doubts.push_back(0);
    }
    count.beats.push_back(last);
    count.doubts.push_back(doubts);
  }
  return count;
}

}  // namespace

ShapedBeats FindByShape(SeriesView wave) {
  const Guess guess(wave);
  if (guess.rises.size() < 3) return {};
  BeatModel model(wave, guess.width,
                  std::min(ReflectionLag(guess.width), 0.8 * Median(GapsOf(guess.rises))));
  const std::vector<Rise> rises = Settle(model, wave.size(), guess.rises);
  const Count count = CountBeats(rises, wave.size());
  if (count.beats.size() < 3) return {};

  ShapedBeats found{count.beats, guess.width};
  Series clearance = UsualSizes(found.rises);
  for (size_t i = 0; i < clearance.size(); ++i) clearance[i] /= found.rises[i].noise;
  // Noise alone yields beats of 3 or 4 times their error, and more if they are few, since the shape
  // is then made to fit them.
  const double beats = found.rises.size();
  const double needed = 5 + 45 / beats;
  double distinct = 0;
  double doubts = 0;
  for (size_t i = 0; i < clearance.size(); ++i) {
    if (Median(WindowOf(clearance, 1, i + 0.5, 13)) < needed || clearance[i] < 0.6 * needed)
      continue;
    found.rises[i].distinct = true;
    ++distinct;
    doubts += count.doubts[i];
  }
  found.above_noise = Median(clearance) > needed - 1.7;
  const bool unsure = doubts > 0.06 * distinct || RisesRecur(rises, found.rises);
  if (unsure && 2 * distinct > beats) {
    found.doubt = Doubt::kFaintRises;
  } else if (found.above_noise) {
    found.doubt = FindHiddenBeats(guess.slope, model, found.rises, guess.width, Median(clearance));
  }
  return found;
}

}  // namespace smartphox
