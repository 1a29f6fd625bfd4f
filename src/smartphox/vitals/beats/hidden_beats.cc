#include <algorithm>

#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/vitals/beats/rise.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {
namespace {

// The cycles of about this length that start with a strong beat: each from that beat's steepest
// point, and as a share of the slope there. There is a series of them for each lag.
std::vector<Series> CyclesByLag(const Series& slope, const std::vector<Rise>& beats,
                                double length) {
  const Series usual = UsualSizes(beats);
  std::vector<Series> lags(static_cast<size_t>(0.75 * length));
  for (size_t i = 0; i + 1 < beats.size(); ++i) {
    const auto at = static_cast<ptrdiff_t>(beats[i].at);
    if (beats[i].size < 0.7 * usual[i] || std::abs((beats[i + 1].at - at) / length - 1) > 0.2)
      continue;
    const double& steepest = *std::ranges::max_element(Slice(slope, at - 9, at + 9));
    const SeriesView cycle = SeriesView(slope).subspan(&steepest - slope.data());
    for (size_t lag = 0; steepest > 0 && lag < std::min(lags.size(), cycle.size()); ++lag)
      lags[lag].push_back(cycle[lag] / steepest);
  }
  return lags;
}

}  // namespace

bool RisesRecur(const std::vector<Rise>& rises, const std::vector<Rise>& beats) {
  const Series gaps = GapsOf(beats);
  const Series usual = UsualSizes(beats);
  Series lags;  // Since the beat before.
  for (const Rise& rise : rises) {
    const size_t next = std::ranges::lower_bound(beats, rise.at, {}, &Rise::at) - beats.begin();
    if (next == 0 || next == beats.size()) continue;
    const double lag = rise.at - beats[next - 1].at;
    if (rise.size > std::max(3.5 * rise.noise, 0.2 * usual[next - 1]) && lag > 0.3 * kWaveRateHz &&
        lag < 0.52 * gaps[next - 1])
      lags.push_back(lag);
  }
  const double enough = std::max(3.0, 0.045 * beats.size());  // To make the count 5 % wrong.
  return std::ranges::any_of(lags, [&](double lag) {
    const auto alike = [&](double other) { return std::abs(other - lag) <= 0.05 * kWaveRateHz; };
    return std::ranges::count_if(lags, alike) >= enough;
  });
}

bool PausesHoldRise(const Series& slope, const std::vector<Rise>& beats, double clearance) {
  const Series gaps = GapsOf(beats);
  const double ordinary = Quantile(gaps, 0.3);
  const double longest = Quantile(gaps, 0.93);
  if (!IsPause(longest, ordinary)) return false;
  const std::vector<Series> pauses = CyclesByLag(slope, beats, longest);
  const std::vector<Series> others = CyclesByLag(slope, beats, ordinary);
  const size_t count = std::min(pauses.back().size(), others.back().size());
  if (count < 5) return false;
  Series excess;
  for (auto lag = static_cast<size_t>(0.24 * kWaveRateHz); lag < others.size(); ++lag)
    excess.push_back(Median(pauses[lag]) - Median(others[lag]));
  return Max(RunningMean(excess, 3)) > 0.12 + 1.8 / (clearance * std::sqrt(count));
}

double DicroticLag(SeriesView wave) {
  constexpr ptrdiff_t kBefore = 18;
  constexpr ptrdiff_t kLatest = 26;
  const Series tops = UsualPeaks(wave);
  std::vector<Rise> beats;
  for (const size_t at : FindPeaks(wave, kLatest, 0)) {
    if (at >= kBefore && at + 2 * kLatest < wave.size() && wave[at] > 0.5 * tops[at / kBeatBlock])
      beats.push_back({at});
  }
  const Series gaps = GapsOf(beats);
  const double length = Median(gaps);
  if (gaps.size() < 4 || Quantile(gaps, 0.85) > 1.3 * Quantile(gaps, 0.15)) return kMissing;
  // Of each cycle, as shares of the beat's height over its foot.
  Series lags, notches, heights, later;
  for (const Rise& beat : beats) {
    const double foot = Min(wave.subspan(beat.at - kBefore, kBefore));
    const auto share = [&](double level) { return (level - foot) / (wave[beat.at] - foot); };
    const SeriesView cycle = wave.subspan(beat.at, std::min<size_t>(2 * kLatest, 0.8 * length));
    const auto notch = std::ranges::min_element(Slice(cycle, 0, kLatest - 7));
    const auto top = std::max_element(notch, std::min(cycle.end(), cycle.begin() + kLatest + 2));
    lags.push_back(top - cycle.begin());
    notches.push_back(share(*notch));
    heights.push_back(share(*top));
    later.push_back(share(Max(Slice(cycle, top - cycle.begin() + 12, 2 * kLatest))));
  }
  const double lag = Median(lags);
  const double height = Median(heights);
  // Half-way, a high wave is every second beat of a quick heart, and so is one that comes again.
  const bool is_beat = height > (lag < 0.45 * length ? 0.8 : 0.5) ||
                       Median(Present(later)) > std::max(0.3, 0.75 * height);
  const bool is_strong = Quantile(heights, 0.15) > Median(notches) + 0.2;
  return is_strong && !is_beat && lag <= kLatest && Median(notches) < 0.22 ? lag : kMissing;
}

bool HasSecondRise(const Series& slope, const std::vector<Rise>& beats, double width,
                   double clearance) {
  const Series gaps = GapsOf(beats);
  const double length = Median(gaps);
  if (length < 0.95 * kWaveRateHz || length > 2.5 * kWaveRateHz) return false;
  const std::vector<Series> lags = CyclesByLag(slope, beats, length);
  if (lags.back().size() < 3) return false;
  Series cycle;
  for (const Series& shares : lags) cycle.push_back(Median(shares));
  const double noise = 3 / (clearance * std::sqrt(lags.back().size()));
  return std::ranges::any_of(FindPeaks(cycle, 4, 0.07 + noise), [&](size_t peak) {
    const double lag = RefinePeak(cycle, peak);
    // One that is half-way is a strong second harmonic.
    if (lag > 0.6 * length || std::abs(lag / length - 0.5) < 0.035) return false;
    const bool steep = cycle[peak] > 0.48;  // Which a late reflection is not.
    // Any sooner, and the reflected wave of a slow heart in Hoffman 2022 passes for one.
    if (lag < (steep ? 0.87 : 0.975) * ReflectionLag(width)) return false;
    const auto at = static_cast<ptrdiff_t>(peak);
    return cycle[peak] >
           0.2 + std::max(Min(Slice(cycle, at - 12, at)), Min(Slice(cycle, at, at + 12)));
  });
}

}  // namespace smartphox
