#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/vfcdm.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/breaths.h"

namespace smartphox {
namespace {

constexpr double kModulationHz = Modulations::kRateHz;

// No larger than half as much again as is usual in the minute around.
Series Clipped(Series changes) {
  constexpr size_t kStep = 3;
  const Series usual =
      RunningMedian(Absolute(EveryNth(changes, kStep)), std::lround(30 * kModulationHz / kStep));
  for (size_t i = 0; i < changes.size(); ++i)
    changes[i] = std::clamp(changes[i], -1.5 * usual[i / kStep], 1.5 * usual[i / kStep]);
  return changes;
}

// As changes from the median of 10 s.
Series Relative(Series values) {
  const Series level = RunningMedian(values, std::lround(5 * kModulationHz));
  for (size_t i = 0; i < values.size(); ++i)
    values[i] = level[i] > 0 ? values[i] / level[i] - 1 : 0;
  return Clipped(std::move(values));
}

// Interpolated over the beats that have none.
Series EvenIntervals(const Pulse& pulse, double Beat::*interval_s, size_t size) {
  Series times_s;
  Series intervals_s;
  for (const Beat& beat : pulse.beats) {
    if (IsMissing(beat.*interval_s)) continue;
    times_s.push_back(pulse.waveform.clock.FromReal(beat.time_s));
    intervals_s.push_back(beat.*interval_s);
  }
  const EvenGrid grid(times_s, kModulationHz, kLongestFrameGapS);
  Series even = grid.Resample([&](size_t i) { return intervals_s[i]; });
  even.resize(size, even.empty() ? 0 : even.back());
  return even;
}

// Takes from each sample the mean of those at the same place in their cycles. A cycle is stretched
// to the next beat, or cut short by it. A filter could not keep the breathing that is faster than
// the heart.
Series WithoutCycles(Series volume, const Pulse& pulse, bool stretched) {
  constexpr double kFootS = 0.15;  // A cycle starts before its steepest rise.
  constexpr auto kLongest = static_cast<size_t>(3 * kWaveRateHz);
  std::vector<size_t> lags(volume.size(), kLongest);
  const std::vector<Beat>& beats = pulse.beats;
  for (size_t i = 0; i < beats.size(); ++i) {
    const double rise_s = pulse.waveform.clock.FromReal(beats[i].time_s);
    const double length_s = i + 1 < beats.size() ? beats[i + 1].since_last_s : kMissing;
    const double pace = kWaveRateHz / (stretched && length_s > 0 ? length_s : 1);
    const double first = std::max(0.0, std::ceil((rise_s - kFootS) * kSpectrumRateHz));
    for (auto k = static_cast<size_t>(first); k < lags.size(); ++k) {
      const double lag = (k / kSpectrumRateHz - rise_s) * pace + 0.6 * kWaveRateHz;
      if (lag >= kLongest) break;
      lags[k] = static_cast<size_t>(std::max(0.0, lag));
    }
  }
  Series sums(kLongest + 1);
  Series counts(sums.size());
  for (size_t k = 0; k < volume.size(); ++k) {
    sums[lags[k]] += volume[k];
    ++counts[lags[k]];
  }
  for (size_t k = 0; k < volume.size(); ++k) volume[k] -= sums[lags[k]] / counts[lags[k]];
  return volume;
}

}  // namespace

Modulations FindModulations(const Pulse& pulse) {
  const Series heart_hz = RunningMean(pulse.track.rate_hz, 7);
  constexpr auto kStep = static_cast<size_t>(kSpectrumRateHz / kModulationHz);
  const Series wave = ForSpectrum(pulse.waveform.wave);
  Series centre_hz(wave.size());
  for (size_t i = 0; i < wave.size(); ++i) centre_hz[i] = AtTime(heart_hz, i / kSpectrumRateHz);
  const Modulation found =
      Vfcdm(wave, centre_hz, std::min(1.2, 0.5 * Median(heart_hz)), kSpectrumRateHz, kStep);
  const size_t size = found.amplitude.size();

  static const Butterworth kSteady =
      Butterworth::BandPass(2, {0.1, kWaveBand.high_hz}, kSpectrumRateHz);
  static const Butterworth kSmooth = Butterworth::LowPass(2, 1.6, kSpectrumRateHz);
  const Series volume = kSteady.ZeroPhase(pulse.waveform.volume);
  const Series cut = WithoutCycles(volume, pulse, false);
  const Series stretched = WithoutCycles(volume, pulse, true);
  const Series& rest = RootMeanSquare(stretched) < RootMeanSquare(cut) ? stretched : cut;
  return {.heart_hz = heart_hz,
          .frequency = Relative(found.frequency_hz),
          .amplitude = Relative(found.amplitude),
          .normal_intervals = Relative(EvenIntervals(pulse, &Beat::interval_s, size)),
          .baseline = Clipped(EveryNth(kSmooth.ZeroPhase(rest), kStep)),
          .between_beats = EveryNth(RunningMean(rest, 1),
                                    std::lround(kSpectrumRateHz / Modulations::kBetweenRateHz)),
          .all_intervals = EvenIntervals(pulse, &Beat::since_last_s, size)};
}

}  // namespace smartphox
