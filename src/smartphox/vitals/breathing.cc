#include "smartphox/vitals/breathing.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/vfcdm.h"
#include "smartphox/vitals/breathing_fold.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kShortestBreathingS = 30;
constexpr ptrdiff_t kBreathingHopS = 5;  // Windows a second apart hardly differ.
constexpr double kModulationRateHz = 4;
constexpr double kAgreementPerMin = 2;
// The modulation relative to what is modulated, and the share of the band's power around the peak:
// enough to answer at all, and enough to stand alone.
constexpr double kLeastModulation = 4e-3;
constexpr double kSureModulation = 0.015;
constexpr double kLeastClarity = 0.3;
constexpr double kSureClarity = 0.68;

struct Breaths {
  double per_min = kMissing;
  double clarity = 0;
  bool out_of_range = false;
  double depth = 0;  // The root mean square of the modulation at that rate.

  bool CanStandAlone() const { return clarity >= kSureClarity && depth >= kSureModulation; }
};

// One modulation, as the relative change about its level.
struct Modulating {
  explicit Modulating(const Series& values)
      : whole(EveryNth(values, static_cast<size_t>(kSpectrumRateHz / kModulationRateHz))),
        quick(whole.size()) {
    const Series level = RunningMedian(whole, std::lround(5 * kModulationRateHz));
    for (size_t i = 0; i < whole.size(); ++i) quick[i] = level[i] > 0 ? whole[i] / level[i] - 1 : 0;
    const Series usual = RunningMedian(Absolute(quick), std::lround(15 * kModulationRateHz));
    for (size_t i = 0; i < whole.size(); ++i)
      quick[i] = std::clamp(quick[i], -3 * usual[i], 3 * usual[i]);
  }

  Series whole;
  Series quick;  // About the local level, with the bursts that movement causes cut down.
};

// Whether a peak is only an overtone of a far stronger rhythm that is too slow for the band.
bool IsOvertone(SeriesView whole, double peak_hz) {
  const Spectrum spectrum = Periodogram(whole, kModulationRateHz, 512);
  const double slow_hz = spectrum.PeakHz({0.04, kBreathingBand.low_hz});
  const auto power = [&](double hz) { return spectrum.Integral({hz - 0.025, hz + 0.025}); };
  if (IsMissing(slow_hz)) return false;
  const bool alone = power(slow_hz) > 0.8 * spectrum.Integral({0.02, 1});
  return alone && power(peak_hz) < 0.12 * power(slow_hz);
}

Breaths FindBreaths(const Modulating& modulation, double centre_s, double window_s,
                    double heart_hz) {
  const SeriesView window = WindowOf(modulation.quick, kModulationRateHz, centre_s, window_s);
  // The slope evens out the spectrum, in which the slow waves of blood pressure would win.
  const Spectrum spectrum = Welch(Differences(window), kModulationRateHz, 120, 256);
  // Beats sample the breathing, so nothing above half their rate is real. The search goes beyond
  // the range, so that a rhythm out there is not mistaken for a lesser one within it.
  const double real_hz = 0.505 * heart_hz;
  const double top_hz = std::min(kBreathingBand.high_hz, real_hz);
  const double peak_hz = spectrum.PeakHz({0.07, std::min(1.5, real_hz)});
  if (IsMissing(peak_hz)) return {};
  const double power = spectrum.Integral({peak_hz - 0.05, peak_hz + 0.05});
  const double depth = std::sqrt(power) * kModulationRateHz / (kTwoPi * peak_hz);
  if (!(depth >= kLeastModulation)) return {};
  const double clarity = power / spectrum.Integral({0.07, std::max(top_hz, peak_hz) + 0.05});
  // Noise looks clearer in a narrow band, and in a short window.
  const double by_chance = 0.1 / (top_hz - 0.02);
  if (clarity < std::max(kLeastClarity, 1.4 * by_chance) + 0.3 * (kBreathingWindowS / window_s - 1))
    return {};
  const bool outside =
      peak_hz < kBreathingBand.low_hz - 0.008 || peak_hz > kBreathingBand.high_hz + 0.008 ||
      IsOvertone(WindowOf(modulation.whole, kModulationRateHz, centre_s, window_s), peak_hz);
  return {outside ? kMissing : 60 * peak_hz, clarity, outside, depth};
}

Modulation Demodulated(const Pulse& pulse, const Series& heart_hz) {
  const Series wave = ForSpectrum(pulse.waveform.wave);
  Series centre_hz(wave.size());
  for (size_t i = 0; i < wave.size(); ++i) centre_hz[i] = AtTime(heart_hz, i / kSpectrumRateHz);
  return Vfcdm(wave, centre_hz, std::min(1.2, 0.5 * Median(heart_hz)), kSpectrumRateHz);
}

// Those of the pulse's frequency and of its amplitude, on the waveform's clock.
class Modulations {
 public:
  Modulations(const Pulse& pulse, Series heart_hz, const Modulation& modulation)
      : heart_hz_(std::move(heart_hz)),
        fold_(pulse, modulation.frequency_hz),
        both_{Modulating(modulation.frequency_hz), Modulating(modulation.amplitude)} {}

  std::array<Breaths, 2> Read(double centre_s, double window_s) const {
    const double heart_hz = AtTime(heart_hz_, centre_s);
    std::array found{FindBreaths(both_[0], centre_s, window_s, heart_hz),
                     FindBreaths(both_[1], centre_s, window_s, heart_hz)};
    if (IsMissing(found[0].per_min) && IsMissing(found[1].per_min)) return found;
    const BreathingFold::Spectra spectra = fold_.SpectraOf(centre_s, window_s);
    for (Breaths& breaths : found) {
      if (IsMissing(breaths.per_min)) continue;
      const Fold fold = fold_.Find(spectra, breaths.per_min / 60, heart_hz);
      if (fold == Fold::kOfTooFast) return {{{.out_of_range = true}, {.out_of_range = true}}};
      if (fold != Fold::kOfFaster) continue;
      // A clear one may still agree with the other or speak against it, but not stand alone.
      breaths = {.per_min = breaths.CanStandAlone() ? breaths.per_min : kMissing};
    }
    return found;
  }

 private:
  Series heart_hz_;
  BreathingFold fold_;
  std::array<Modulating, 2> both_;
};

double Agreed(const Breaths& a, const Breaths& b) {
  if (std::abs(a.per_min - b.per_min) <= kAgreementPerMin) return (a.per_min + b.per_min) / 2;
  if (IsMissing(b.per_min) && a.CanStandAlone()) return a.per_min;
  if (IsMissing(a.per_min) && b.CanStandAlone()) return b.per_min;
  return kMissing;
}

bool SpeaksForAll(size_t some, size_t windows) { return some > 0 && 5 * some >= windows; }

void Summarise(size_t windows, const std::string& reason, Rate& rate) {
  const Series answers = Present(rate.per_second);
  if (SpeaksForAll(answers.size(), windows)) {
    rate.overall = Median(answers);
  } else {
    rate.reason = reason;
  }
}

std::string WhyNoBreathing(const Pulse& pulse) {
  if (IsMissing(pulse.heart_rate.overall)) return "there is no heart rate";
  if (pulse.rhythm == Rhythm::kIrregular)
    return "an irregular pulse hides the changes that breathing makes in it";
  const double length_s = pulse.waveform.clock.t().back() - pulse.waveform.clock.t().front();
  if (length_s >= kShortestBreathingS - 0.1) return "";
  return fmt::format("it needs {:g} s, and the recording lasts {:.0f}", kShortestBreathingS,
                     length_s);
}

}  // namespace

Breathing MeasureBreathing(const Pulse& pulse) {
  const Rate none{Series(pulse.present.size(), kMissing), kMissing, WhyNoBreathing(pulse)};
  Breathing breathing{none, none, none};
  if (!none.reason.empty()) return breathing;
  const FilmClock& clock = pulse.waveform.clock;
  const Series heart_hz = RunningMean(pulse.track.rate_hz, 7);
  const Modulations modulations(pulse, heart_hz, Demodulated(pulse, heart_hz));
  const WindowMeans presence(Series(pulse.present.begin(), pulse.present.end()));

  const double start_s = std::floor(clock.ToReal(clock.t().front()));
  const double window_s =
      std::min(kBreathingWindowS, 2 * std::floor((pulse.duration_s - start_s + 0.1) / 2));
  const auto reach = static_cast<ptrdiff_t>(window_s / 2);
  size_t windows = 0;
  size_t outside = 0;
  std::array<Breaths, 2> found;
  const auto& [fm, am] = found;
  ptrdiff_t found_at = -kBreathingHopS;
  for (ptrdiff_t second = reach + std::lround(start_s);
       WindowFits(second, window_s, pulse.duration_s); ++second) {
    if (clock.HasFrames(second)) ++windows;
    if (presence(second - reach, second + reach) < 0.7 ||
        DoubtAbout(BeatsIn(pulse.beats, second - reach, second + reach)) != Doubt::kNone)
      continue;
    if (second - found_at >= kBreathingHopS) {
      found_at = second;
      found = modulations.Read(clock.FromReal(second) + (kBreathingHopS - 1) / 2.0, window_s);
    }
    if (fm.out_of_range && am.out_of_range) ++outside;
    breathing.by_frequency.per_second[second] = fm.per_min;
    breathing.by_amplitude.per_second[second] = am.per_min;
    breathing.fused.per_second[second] = Agreed(fm, am);
  }
  if (outside > Present(breathing.fused.per_second).size() && SpeaksForAll(outside, windows)) {
    const Rate beyond{
        none.per_second, kMissing,
        "its rhythm is out of range: under 7 or over 36 a minute, or over half the heart rate"};
    return {beyond, beyond, beyond};
  }
  Summarise(windows, "the pulse's frequency shows no clear breathing rhythm",
            breathing.by_frequency);
  Summarise(windows, "the pulse's amplitude shows no clear breathing rhythm",
            breathing.by_amplitude);
  Summarise(windows, "the pulse's frequency and amplitude do not agree on a breathing rhythm",
            breathing.fused);
  return breathing;
}

}  // namespace smartphox
