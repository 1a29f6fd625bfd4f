#include "smartphox/vitals/breathing_fold.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kFoldRateHz = kSpectrumRateHz / 2;
constexpr auto kLongestCycle = static_cast<size_t>(3 * kWaveRateHz);

// The broad waveform with each cycle replaced by the usual one, which is either stretched to fit
// or cut short by the next.
Series UsualCycles(const Series& wave, const Pulse& pulse, bool stretched) {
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

BreathingFold::BreathingFold(const Pulse& pulse)
    : level_(pulse.waveform.broad.size() / 2 + 1), size_(level_.size()) {
  // The broad waveform's size is evened out from breath to breath. Here only movement's is.
  const Series narrow = ForSpectrum(pulse.waveform.wave);
  const Series quick = RunningRms(narrow, kLevellingReach);
  const Series slow = RunningRms(narrow, std::lround(5 * kSpectrumRateHz));
  Series wave = pulse.waveform.broad;
  for (size_t k = 0; k < wave.size(); ++k) wave[k] *= slow[k] > 0 ? quick[k] / slow[k] : 0;
  const Series cut = UsualCycles(wave, pulse, false);
  const Series stretched = UsualCycles(wave, pulse, true);
  const bool stretches = RootMeanSquare(stretched) > RootMeanSquare(cut);  // And so fits better.
  const Series& usual = stretches ? stretched : cut;
  // In a pulse that is nearly a sine, changes of size and rate can mimic a faster change of level.
  const double pitch_hz =
      kSpectrumRateHz * RootMeanSquare(Differences(usual)) / RootMeanSquare(usual) / kTwoPi;
  if (stretches && pitch_hz < 1.25 * Median(pulse.track.rate_hz)) margin_ = 2;
  const double scale = RootMeanSquare(wave);
  for (size_t k = 0; k < wave.size(); ++k) {
    const double left = (wave[k] - usual[k]) / (2 * scale);
    level_[k / 2] += left;
    size_[k / 2] += left * usual[k] / scale;
  }
}

Spectrum BreathingFold::SpectrumOf(double centre_s, double window_s) const {
  const auto of = [&](const Series& signal) {
    return Periodogram(WindowOf(signal, kFoldRateHz, centre_s, window_s), kFoldRateHz, 640);
  };
  Spectrum spectrum = of(level_);
  std::ranges::transform(spectrum.power, of(size_).power, spectrum.power.begin(), std::plus());
  return spectrum;
}

bool BreathingFold::IsFolded(const Spectrum& spectrum, double breathing_hz, double heart_hz) const {
  constexpr double kFastestHz = 1.5;
  constexpr double kLeastPower = 2e-4;  // Of the pulse's. The usual cycle never fits exactly.
  const auto power = [&](double hz) { return spectrum.Integral({hz - 0.04, hz + 0.04}); };
  const double other_hz = heart_hz - breathing_hz;
  return other_hz <= kFastestHz && power(other_hz) > margin_ * power(breathing_hz) + kLeastPower;
}

}  // namespace smartphox
