#include "smartphox/vitals/usual_cycles.h"

#include <algorithm>
#include <complex>

#include "smartphox/dsp/running.h"

namespace smartphox {
namespace {

constexpr auto kLongestCycle = static_cast<size_t>(3 * kWaveRateHz);

Series MeanCycles(const Series& wave, const Pulse& pulse, bool stretched) {
  constexpr double kFootS = 0.15;  // A cycle starts before its steepest rise.
  std::vector<size_t> places(wave.size(), kLongestCycle);
  for (size_t i = 0; i < pulse.beats.size(); ++i) {
    const double rise_s = pulse.waveform.clock.FromReal(pulse.beats[i].time_s);
    const double length_s = i + 1 < pulse.beats.size() ? pulse.beats[i + 1].since_last_s : kMissing;
    const double pace = kWaveRateHz / (stretched && length_s > 0 ? length_s : 1);
    for (auto k =
             static_cast<size_t>(std::max(0.0, std::ceil((rise_s - kFootS) * kSpectrumRateHz)));
         k < wave.size(); ++k) {
      const double place = (k / kSpectrumRateHz - rise_s) * pace + 0.6 * kWaveRateHz;
      if (place >= kLongestCycle) break;
      places[k] = static_cast<size_t>(std::max(0.0, place));
    }
  }
  Series usual(kLongestCycle + 1);
  Series counts(usual.size());
  for (size_t k = 0; k < wave.size(); ++k)
    usual[places[k]] += (wave[k] - usual[places[k]]) / ++counts[places[k]];
  Series cycles;
  for (const size_t place : places) cycles.push_back(usual[place]);
  return cycles;
}

}  // namespace

BeatCycles CyclesAtBeats(const Series& wave, const Pulse& pulse) {
  const Series cut = MeanCycles(wave, pulse, false);
  const Series stretched = MeanCycles(wave, pulse, true);
  const bool stretches = RootMeanSquare(stretched) > RootMeanSquare(cut);  // And so fits better.
  return {stretches ? stretched : cut, stretches};
}

EvenCycles CyclesAtEvenPace(const Series& wave, const Series& frequency_hz) {
  constexpr int kHarmonics = 5;
  constexpr auto kReach = static_cast<ptrdiff_t>(2 * kSpectrumRateHz);
  std::vector<std::complex<double>> turns;
  double phase = 0;
  for (const double hz : RunningMean(RunningMean(frequency_hz, kReach), kReach)) {
    phase += kTwoPi * hz / kSpectrumRateHz;
    turns.push_back(std::polar(1.0, phase));
  }
  EvenCycles cycles{Series(wave.size()), Series(wave.size())};
  std::vector<std::complex<double>> harmonic = turns;
  for (int order = 1; order <= kHarmonics; ++order) {
    std::complex<double> fit;
    for (size_t k = 0; k < wave.size(); ++k) fit += wave[k] * std::conj(harmonic[k]);
    fit *= 2.0 / wave.size();
    for (size_t k = 0; k < wave.size(); ++k) {
      const std::complex<double> value = fit * harmonic[k];
      cycles.wave[k] += value.real();
      cycles.slope[k] -= order * value.imag();
      harmonic[k] *= turns[k];
    }
  }
  return cycles;
}

}  // namespace smartphox
