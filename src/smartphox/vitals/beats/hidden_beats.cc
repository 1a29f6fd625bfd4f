#include "smartphox/vitals/beats/hidden_beats.h"

#include <algorithm>

#include "smartphox/dsp/peaks.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {
namespace {

// The cycles of about one length that start with a strong beat.
class Cycles {
 public:
  Cycles(const Series& slope, const std::vector<Rise>& beats, double length) {
    const Series usual = UsualSizes(beats);
    for (size_t i = 0; i + 1 < beats.size(); ++i) {
      const auto at = static_cast<ptrdiff_t>(beats[i].at);
      if (beats[i].size < 0.7 * usual[i] || std::abs((beats[i + 1].at - at) / length - 1) > 0.2)
        continue;
      const double& steepest = *std::ranges::max_element(Slice(slope, at - 9, at + 9));
      if (steepest > 0) starts_.emplace_back(&steepest - slope.data(), steepest);
    }
  }

  size_t count() const { return starts_.size(); }

  // From the steepest point of each one's beat, and as a share of the slope there.
  Series MedianOf(const Series& signal, double length) const {
    Series cycle;
    Series shares;
    for (size_t lag = 0; lag < length; ++lag) {
      shares.clear();
      for (const auto& [at, steepest] : starts_) {
        if (at + lag < signal.size()) shares.push_back(signal[at + lag] / steepest);
      }
      cycle.push_back(Median(shares));
    }
    return cycle;
  }

 private:
  std::vector<std::pair<size_t, double>> starts_;
};

bool HasSecondRise(const Series& cycle, double length, double width, double noise) {
  return std::ranges::any_of(FindPeaks(cycle, 4, 0.07 + noise), [&](size_t peak) {
    const double lag = RefinePeak(cycle, peak);
    // One that is half-way is a strong second harmonic.
    if (lag < ReflectionLag(width) || lag > 0.6 * length || std::abs(lag / length - 0.5) < 0.035)
      return false;
    const auto at = static_cast<ptrdiff_t>(peak);
    return cycle[peak] >
           0.2 + std::max(Min(Slice(cycle, at - 12, at)), Min(Slice(cycle, at, at + 12)));
  });
}

}  // namespace

Doubt FindHiddenBeats(const Series& slope, const BeatModel& model, const std::vector<Rise>& beats,
                      double width, double clearance) {
  const Series gaps = GapsOf(beats);
  const double longest = Quantile(gaps, 0.93);
  const double ordinary = Quantile(gaps, 0.3);
  const bool has_pauses = longest > 1.5 * ordinary;
  const double length = has_pauses ? longest : Median(gaps);
  if (length < 0.95 * kWaveRateHz || length > 2.5 * kWaveRateHz) return Doubt::kNone;
  // Among beats that are not distinct, a pause is only a beat that was lost.
  if (has_pauses && 2 * std::ranges::count_if(beats, &Rise::distinct) < std::ssize(beats))
    return Doubt::kNone;
  const Cycles cycles(slope, beats, length);
  if (cycles.count() < 3) return Doubt::kNone;
  const double noise = 3 / (clearance * std::sqrt(cycles.count()));
  if (!has_pauses) {
    return HasSecondRise(cycles.MedianOf(slope, 0.75 * length), length, width, noise)
               ? Doubt::kSecondRise
               : Doubt::kNone;
  }
  const Series left =
      Differences(Butterworth::LowPass(2, 5, kWaveRateHz).ZeroPhase(model.Without(beats)));
  // The shape has taken in some of such a rise, and so the other cycles lack that much.
  const Series in_pauses = cycles.MedianOf(left, 0.6 * length);
  const Series elsewhere = Cycles(slope, beats, ordinary).MedianOf(left, 0.6 * length);
  for (auto lag = static_cast<size_t>(0.24 * kWaveRateHz); lag < in_pauses.size(); ++lag) {
    if (in_pauses[lag] - elsewhere[lag] > 0.15 + noise) return Doubt::kFaintRises;
  }
  return Doubt::kNone;
}

}  // namespace smartphox
