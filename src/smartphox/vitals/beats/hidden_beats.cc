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
    if (lag > 0.6 * length || std::abs(lag / length - 0.5) < 0.035) return false;
    const bool steep = cycle[peak] > 0.48;  // Which a late reflection is not.
    if (lag < (steep ? 0.87 : 1) * ReflectionLag(width)) return false;
    const auto at = static_cast<ptrdiff_t>(peak);
    return cycle[peak] >
           0.2 + std::max(Min(Slice(cycle, at - 12, at)), Min(Slice(cycle, at, at + 12)));
  });
}

// The most of them that lie within 50 ms of one.
double MostAlike(const Series& lags) {
  ptrdiff_t most = 0;
  for (const double lag : lags) {
    most = std::max(most, std::ranges::count_if(lags, [&](double other) {
                      return std::abs(other - lag) <= 0.05 * kWaveRateHz;
                    }));
  }
  return most;
}

}  // namespace

bool RisesRecur(const std::vector<Rise>& rises, const std::vector<Rise>& beats) {
  constexpr auto kRoom = static_cast<size_t>(0.3 * kWaveRateHz);
  const Series gaps = GapsOf(beats);
  const Series usual = UsualSizes(beats);
  const double pause = 1.45 * Quantile(gaps, 0.3);
  Series clear;  // Both hold times since the beat before.
  Series in_pauses;
  for (const Rise& rise : rises) {
    const size_t next = std::ranges::lower_bound(beats, rise.at, {}, &Rise::at) - beats.begin();
    if (next == 0 || next == beats.size() || beats[next].at == rise.at) continue;
    const size_t lag = rise.at - beats[next - 1].at;
    if (rise.size > std::max(3.5 * rise.noise, 0.2 * usual[next - 1]) &&
        std::min(lag, beats[next].at - rise.at) > kRoom)
      clear.push_back(lag);
    if (gaps[next - 1] > pause && rise.size > 1.5 * rise.noise) in_pauses.push_back(lag);
  }
  const double enough = 0.045 * beats.size();  // To make the count 5 % wrong.
  const double pauses = std::ranges::count_if(gaps, [&](double gap) { return gap > pause; });
  return MostAlike(clear) >= std::max(2.0, enough) ||
         MostAlike(in_pauses) >= std::max({3.0, enough, pauses / 2});
}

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
      Differences(Butterworth::LowPass(2, 3, kWaveRateHz).ZeroPhase(model.Without(beats)));
  // The shape has taken in some of such a rise, and so the other cycles lack that much.
  const Series in_pauses = cycles.MedianOf(left, 0.6 * length);
  const Series elsewhere = Cycles(slope, beats, ordinary).MedianOf(left, 0.6 * length);
  for (auto lag = static_cast<size_t>(0.24 * kWaveRateHz); lag < in_pauses.size(); ++lag) {
    if (in_pauses[lag] - elsewhere[lag] > 0.07 + 0.6 * noise) return Doubt::kFaintRises;
  }
  return Doubt::kNone;
}

}  // namespace smartphox
