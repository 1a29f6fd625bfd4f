#include "smartphox/vitals/breathing_fold.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/vitals/usual_cycles.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kFoldRateHz = kSpectrumRateHz / 2;

// The broad waveform's size is evened out from breath to breath. Here only movement's is.
Series WithItsSwell(const PulseWave& waveform) {
  const Series narrow = ForSpectrum(waveform.wave);
  const Series quick = RunningRms(narrow, kLevellingReach);
  const Series slow = RunningRms(narrow, std::lround(5 * kSpectrumRateHz));
  Series wave = waveform.broad;
  for (size_t k = 0; k < wave.size(); ++k) wave[k] *= slow[k] > 0 ? quick[k] / slow[k] : 0;
  return wave;
}

// At kFoldRateHz: what `usual` leaves of `wave`, times each carrier at a power of 1. A constant
// shows the changes of level, the cycles those of size, and their slope those of timing.
std::vector<Series> Movements(const Series& wave, const Series& usual,
                              std::initializer_list<SeriesView> carriers) {
  std::vector<Series> movements;
  for (const SeriesView carrier : carriers) {
    const double scale = RootMeanSquare(carrier);
    Series& movement = movements.emplace_back(wave.size() / 2 + 1);
    for (size_t k = 0; k < wave.size(); ++k)
      movement[k / 2] += (wave[k] - usual[k]) * carrier[k] / scale;
  }
  return movements;
}

Spectrum SpectrumOf(const std::vector<Series>& movements, double centre_s, double window_s) {
  Spectrum sum;
  for (const Series& movement : movements) {
    Spectrum one =
        Periodogram(WindowOf(movement, kFoldRateHz, centre_s, window_s), kFoldRateHz, 640);
    for (size_t bin = 0; bin < sum.power.size(); ++bin) one.power[bin] += sum.power[bin];
    sum = std::move(one);
  }
  return sum;
}

// The power of the breathing that was found, and that of the strongest rhythm of each kind.
struct Rivals {
  Rivals(const Spectrum& spectrum, double breathing_hz, double heart_hz) {
    constexpr Band kSearched{0.05, 1.37};
    constexpr double kSameHz = 2.0 / 60;
    // Wide enough for a wandering rate, but for its mirror about half the heart's.
    const double reach_hz = std::clamp(heart_hz / 2 - breathing_hz, 0.015, 0.044);
    const auto power = [&](double hz) { return spectrum.Integral({hz - reach_hz, hz + reach_hz}); };
    own = measurable = power(breathing_hz);
    for (int bin = 0; bin * spectrum.step_hz < kSearched.high_hz; ++bin) {
      const double hz = bin * spectrum.step_hz;
      // Slow changes of the beats' shape show next to the heart's rate.
      if (hz < kSearched.low_hz || std::abs(hz - heart_hz) < 0.09) continue;
      const double there = power(hz);
      if (hz <= std::min(kBreathingBand.high_hz, heart_hz / 2)) {
        measurable = std::max(measurable, there);
      } else if (std::abs(hz - breathing_hz) > kSameHz) {
        too_fast = std::max(too_fast, there);
      }
      if (hz > breathing_hz + 2 * kSameHz) faster = std::max(faster, there);
    }
  }

  double own = 0;
  double measurable = 0;
  double too_fast = 0;
  double faster = 0;  // Than the one found.
};

}  // namespace

BreathingFold::BreathingFold(const Pulse& pulse, const Series& frequency_hz) {
  const Series wave = WithItsSwell(pulse.waveform);
  const Series constant(wave.size(), 1);
  const EvenCycles even = CyclesAtEvenPace(wave, frequency_hz);
  const auto [at_beats, stretched] = CyclesAtBeats(wave, pulse);
  with_timing_ = Movements(wave, even.wave, {constant, even.wave, even.slope});
  without_ = Movements(wave, at_beats, {constant, at_beats});
  // In a pulse that is nearly a sine, changes of size and rate can mimic a faster change of level.
  if (stretched && RootMeanSquare(even.slope) < 1.25 * RootMeanSquare(even.wave)) margin_ = 2;
}

BreathingFold::Spectra BreathingFold::SpectraOf(double centre_s, double window_s) const {
  return {SpectrumOf(with_timing_, centre_s, window_s), SpectrumOf(without_, centre_s, window_s)};
}

Fold BreathingFold::Find(const Spectra& spectra, double breathing_hz, double heart_hz) const {
  const Rivals all(spectra.with_timing, breathing_hz, heart_hz);
  const Rivals untimed(spectra.without, breathing_hz, heart_hz);
  // Breathing may move nothing but the timing, and then the rest is only noise.
  const double least = 0.005 * all.own;
  if (all.too_fast > all.measurable || untimed.too_fast > margin_ * untimed.measurable + least)
    return Fold::kOfTooFast;
  return all.faster > 2 * all.own ? Fold::kOfFaster : Fold::kNone;
}

}  // namespace smartphox
