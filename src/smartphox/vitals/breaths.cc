#include "smartphox/vitals/breaths.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/breathing.h"

namespace smartphox {
namespace {

constexpr Band kBreathingBand{6.7 / 60, 36.5 / 60};
// Wider, so that a rhythm out of range is not mistaken for a lesser one within it.
constexpr Band kSearchedBand{0.07, 0.7};
constexpr double kAgreementHz = 2.0 / 60;
// Of a line that gives a rate. Both were set on BIDMC (Pimentel 2017) and Hoffman 2022.
constexpr double kLeastShare = 0.3;
constexpr double kLeastSharpness = 0.43;

// The power within `reach_hz` of a frequency, with each bin's times its frequency to the `order`.
double Moment(const Spectrum& spectrum, double centre_hz, double reach_hz, int order = 0) {
  if (IsMissing(centre_hz)) return kMissing;
  const double centre = centre_hz / spectrum.step_hz;
  const double reach = reach_hz / spectrum.step_hz + 0.5;
  double sum = 0;
  for (auto bin = static_cast<size_t>(std::max(0.0, centre - reach));
       bin < std::min<double>(centre + reach, spectrum.power.size()); ++bin) {
    sum += spectrum.power[bin] * std::clamp(reach - std::abs(bin - centre), 0.0, 1.0) *
           (order == 0 ? 1 : bin * spectrum.step_hz);
  }
  return sum;
}

// The mean rate of the power around a peak, since the rate changes from breath to breath. Missing
// if the peak is out of range.
double PerMinute(const Spectrum& spectrum, double peak_hz) {
  if (!(peak_hz >= kBreathingBand.low_hz && peak_hz <= kBreathingBand.high_hz)) return kMissing;
  return 60 * Moment(spectrum, peak_hz, 0.08, 1) / Moment(spectrum, peak_hz, 0.08);
}

Spectrum SumOf(const std::vector<const Spectrum*>& spectra) {
  Spectrum sum{spectra[0]->step_hz, Series(spectra[0]->power.size())};
  for (const Spectrum* spectrum : spectra) {
    for (size_t bin = 0; bin < sum.power.size(); ++bin) sum.power[bin] += spectrum->power[bin];
  }
  return sum;
}

// The strongest rhythm in a spectrum.
struct Line {
  explicit Line(const Spectrum& spectrum)
      : peak_hz(spectrum.PeakHz(kSearchedBand)),
        share(Moment(spectrum, peak_hz, 0.05) / Sum(spectrum.power)),
        sharpness(Moment(spectrum, peak_hz, 0.035) / Moment(spectrum, peak_hz, 0.12)) {}

  double peak_hz;
  double share;      // Of all the power.
  double sharpness;  // 0.3 for noise, and near 1 for even breaths.
};

class BreathingWindow {
 public:
  BreathingWindow(const Modulations& modulations, double centre_s, double window_s)
      : centre_s_(centre_s),
        window_s_(window_s),
        heart_hz_(AtTime(modulations.heart_hz, centre_s)) {}

  // Beats sample the breathing, so a rate over half the heart's shows in them as a slower one.
  // Between the beats, the baseline still moves at the true rate.
  bool IsTooFast(const Modulations& modulations) const {
    const Spectrum spectrum = SpectrumOf(modulations.between_beats, Modulations::kBetweenRateHz);
    const double top_hz = std::min(kBreathingBand.high_hz, heart_hz_ / 2) + 0.015;
    const double least = 0.7 * Max(spectrum.Within({0.1, top_hz}));
    for (double hz = top_hz; hz < 1.4; hz += spectrum.step_hz) {
      if (std::abs(hz - heart_hz_) > 0.09 && spectrum.At(hz) > least &&
          Moment(spectrum, hz, 0.05) > 5 * Moment(spectrum, 2 * heart_hz_ - hz, 0.05))
        return true;
    }
    return false;
  }

  // The share of a modulation's power at each rate that the beats can show. It is first multiplied
  // by the frequency `tilt` times, or the slow waves of blood pressure would win.
  Spectrum Shares(const Series& modulation, int tilt) const {
    Spectrum spectrum = SpectrumOf(modulation);
    const double top_hz = std::min(kSearchedBand.high_hz, 0.505 * heart_hz_);
    for (size_t bin = 0; bin < spectrum.power.size(); ++bin) {
      const double hz = bin * spectrum.step_hz;
      if (hz < kSearchedBand.low_hz || hz > top_hz) spectrum.power[bin] = 0;
      for (int k = 0; k < tilt; ++k) spectrum.power[bin] *= hz;
    }
    const double total = Sum(spectrum.power) + 1e-300;
    for (double& power : spectrum.power) power /= total;
    return spectrum;
  }

  // Noise looks clearer in a short window, and in the narrow band of a slow heart.
  bool IsClear(const Line& line) const {
    const double by_chance = 0.1 / (0.5 * heart_hz_ - kSearchedBand.low_hz);
    return line.share >
           std::max(kLeastShare, 1.55 * by_chance) + 0.3 * (kBreathingWindowS / window_s_ - 1);
  }

 private:
  Spectrum SpectrumOf(const Series& modulation, double rate_hz = Modulations::kRateHz) const {
    Spectrum spectrum = Periodogram(WindowOf(modulation, rate_hz, centre_s_, window_s_), rate_hz,
                                    std::lround(64 * rate_hz), 0.25);
    spectrum.power = RunningMean(RunningMean(spectrum.power, 1), 1);
    return spectrum;
  }

  double centre_s_;
  double window_s_;
  double heart_hz_;
};

}  // namespace

Breaths ReadBreaths(const Modulations& modulations, double centre_s, double window_s) {
  const BreathingWindow window(modulations, centre_s, window_s);
  if (window.IsTooFast(modulations)) return {.out_of_range = true};
  const Spectrum amplitude = window.Shares(modulations.amplitude, 2);
  const Spectrum intervals = window.Shares(modulations.normal_intervals, 2);
  const Spectrum baseline = window.Shares(modulations.baseline, 2);
  const Spectrum pooled = SumOf({&amplitude, &intervals, &baseline});
  const Line line(pooled);
  // One modulation often shows an overtone or its alias. So the others must share its rhythm,
  // unless it has hardly any other.
  const auto alone = [&](const Spectrum& spectrum) {
    const Line own(spectrum);
    const bool shared = own.share > 0.7 || Moment(pooled, own.peak_hz, 0.05) >
                                               0.8 * Moment(pooled, line.peak_hz, 0.05);
    return shared && window.IsClear(own) ? PerMinute(spectrum, own.peak_hz) : kMissing;
  };
  Breaths breaths{.by_frequency = alone(window.Shares(modulations.frequency, 2)),
                  .by_amplitude = alone(amplitude)};
  std::vector<const Spectrum*> agreeing;
  for (const Spectrum* spectrum : {&amplitude, &intervals, &baseline}) {
    if (std::abs(spectrum->PeakHz(kSearchedBand) - line.peak_hz) <= kAgreementHz)
      agreeing.push_back(spectrum);
  }
  if (agreeing.size() >= 2 && window.IsClear(line) && line.sharpness > kLeastSharpness) {
    breaths.fused = PerMinute(SumOf(agreeing), line.peak_hz);
    breaths.out_of_range = IsMissing(breaths.fused);
  }
  return breaths;
}

Breaths ReadBreathsFromBaseline(const Modulations& modulations, double centre_s, double window_s) {
  const BreathingWindow window(modulations, centre_s, window_s);
  // Early beats that come in a pattern move the baseline in that pattern.
  if (window.IsTooFast(modulations) ||
      Line(window.Shares(modulations.all_intervals, 2)).share > 0.4)
    return {};
  const Spectrum baseline = window.Shares(modulations.baseline, 1);
  const Line line(baseline);
  if (!window.IsClear(line) || !(line.sharpness > kLeastSharpness)) return {};
  return {.fused = PerMinute(baseline, line.peak_hz)};
}

}  // namespace smartphox
