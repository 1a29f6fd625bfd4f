#include "smartphox/vitals/pulse_wave.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/trace/exposure.h"
#include "smartphox/vitals/absorbance.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kFaintest = 1e-6;  // A relative amplitude that only rounding can leave.
constexpr size_t kPurityHopS = 4;
constexpr double kCleanPurity = 2.5;
// The standard deviation of the frame's brightness over its level. A pulse stays under 0.02.
constexpr double kMovingSwing = 0.05;

struct Source {
  int channel = 0;
  Series absorbance;  // In each frame.
  std::vector<bool> flat;
  Series weight;  // Both every kPurityHopS.
  Series even;
  Series wave;
  Series whole;  // The wave with its spikes, if they were taken out.

  const Series& Whole() const { return whole.empty() ? wave : whole; }
};

// The whole frame, then its quarters: a finger often lies still on only part of the lens.
std::vector<Series> RegionLevels(const Trace& trace, int channel) {
  const CellGrid& grid = trace.grid;
  const bool quarters = grid.rows >= 2 && grid.columns >= 2;
  std::vector<Series> levels(quarters ? 5 : 1, Series(trace.frames()));
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    levels[0][frame] = trace.Colour(frame, channel);
    for (int row = 0; quarters && row < grid.rows; ++row) {
      for (int column = 0; column < grid.columns; ++column) {
        const size_t cell = static_cast<size_t>(row) * grid.columns + column;
        levels[1 + 2 * (2 * row / grid.rows) + 2 * column / grid.columns][frame] +=
            4.0 * trace.cells[trace.CellIndex(frame, cell, channel)] / grid.count();
      }
    }
  }
  return levels;
}

// The power at the best rate and its harmonics, over the rest. An irregular pulse has no such
// lines, and scores for its steep rises.
double Purity(SeriesView slope) {
  const Spectrum spectrum = Periodogram(slope, kSpectrumRateHz, 256);
  const double total = Sum(spectrum.Within(kWaveBand));
  if (total * spectrum.step_hz < Square(kFaintest)) return 0;
  Series lines(spectrum.power.size());
  for (size_t bin = 2; bin + 2 < lines.size(); ++bin) {
    const double* near = &spectrum.power[bin];
    lines[bin] = near[-1] + near[0] + near[1] + (near[-2] + near[2]) / 2;
  }
  double best = 0;
  for (int step = 0; step <= 80; ++step) {
    const double bin = (kSlowestPulseBpm / 60 + 0.05 * step) / spectrum.step_hz;
    double power = 0;
    for (int harmonic = 1; harmonic <= 3 && harmonic * bin + 1 < lines.size(); ++harmonic)
      power += lines[(static_cast<size_t>(2 * harmonic * bin) + 1) / 2];  // Rounded, but quickly.
    best = std::max(best, power);
  }
  return best / (std::max(0.0, total - best) + 0.02 * total) + 3 * Square(Asymmetry(slope));
}

void Weigh(const EvenGrid& grid, Source& source) {
  source.even = grid.Resample([&](size_t i) { return source.absorbance[i]; });
  source.wave = InWaveBand(source.even);
  // The slope is judged, because slow drift is spectrally pure too.
  const Series slope = Differences(ForSpectrum(source.wave));
  for (size_t hop = 0; hop < source.flat.size(); ++hop) {
    const SeriesView window = WindowOf(slope, kSpectrumRateHz, hop * kPurityHopS, kRateWindowS);
    source.weight.push_back(source.flat[hop] ? 0 : Square(Square(Purity(window))));
  }
  source.weight = RunningMean(source.weight, 1);
}

// Every kPurityHopS: whether a channel is at black or white.
std::vector<bool> FindFlat(const Series& levels, const FilmClock& clock, bool unit_scale) {
  std::vector<bool> flat;
  for (size_t second = 0; second <= clock.seconds(); second += kPurityHopS) {
    const auto [begin, end] = FramesIn(clock.t(), second, kPurityHopS + 1);
    flat.push_back(!unit_scale && IsFlatAtAnEnd(SeriesView(levels).subspan(begin, end - begin)));
  }
  return flat;
}

std::vector<Source> MakeSources(const Trace& trace, const PulseWave& pulse) {
  const std::vector<size_t> steps = FindExposureSteps(trace);
  // Colours from 0 to 1 are not black.
  const double brightest = Max(trace.rgb);
  const bool unit_scale = trace.capture.codec.empty() && brightest <= 1 && brightest > 0.1;
  std::vector<Source> sources;
  double purest = 0;
  for (int channel = 0; channel < 3; ++channel) {
    const std::vector<Series> regions = RegionLevels(trace, channel);
    const std::vector<bool> flat = FindFlat(regions[0], pulse.clock, unit_scale);
    if (std::find(flat.begin(), flat.end(), false) == flat.end()) continue;
    for (const Series& levels : regions) {
      sources.push_back(
          {.channel = channel, .absorbance = Absorbance(levels, steps), .flat = flat});
      Weigh(pulse.grid, sources.back());
      purest = std::max(purest, Median(sources.back().weight));
    }
  }
  if (purest >= Square(Square(kCleanPurity))) return sources;
  for (Source& source : sources) {
    Source other{.channel = source.channel,
                 .absorbance = Despiked(source.absorbance, pulse.fps),
                 .flat = source.flat};
    Weigh(pulse.grid, other);
    if (Median(other.weight) <= 1.5 * Median(source.weight)) continue;
    other.whole = std::move(source.wave);
    source = std::move(other);
  }
  return sources;
}

std::vector<bool> FindMovement(const Trace& trace, const FilmClock& clock) {
  const Series brightness = BrightnessOf(trace.rgb);
  // A step of the exposure spoils only the second that it is in.
  Series swings;
  for (size_t second = 0; second < clock.seconds(); ++second) {
    const auto [begin, end] = FramesIn(clock.t(), second, 1.5);
    const SeriesView part = SeriesView(brightness).subspan(begin, end - begin);
    swings.push_back(PopulationSd(part) / Mean(part));
  }
  std::vector<bool> moved;
  for (size_t second = 0; second < swings.size(); ++second)
    moved.push_back(Median(Present(WindowOf(swings, 1, second, kRateWindowS))) > kMovingSwing);
  return moved;
}

// It changes slowly, so it is found for every third sample.
Series Gain(const Series& wave) {
  Series gain = RunningRms(ForSpectrum(wave), kLevellingReach);
  for (double& value : gain) value = 1 / std::max(value, kFaintest);
  return gain;
}

// Where the signal moves at all, and so not in a pause of the recording.
double TypicalAmplitude(const Series& wave) {
  Series sizes = Absolute(EveryNth(wave, wave.size() / 4000 + 1));
  std::erase_if(sizes, [](double size) { return size < kFaintest; });
  return sizes.empty() ? kFaintest : Median(sizes);
}

Series Levelled(Series wave, const Series& gain) {
  for (size_t i = 0; i < wave.size(); ++i) wave[i] *= gain[i / kThinning];
  return wave;
}

void Fuse(std::vector<Source> sources, PulseWave& pulse) {
  static const Butterworth kBroad =
      Butterworth::BandPass(2, {0.15, kWaveBand.high_hz}, kWaveRateHz);
  for (size_t hop = 0; hop < sources[0].weight.size(); ++hop) {
    double total = 1e-30;
    for (const Source& source : sources) total += source.weight[hop];
    for (Source& source : sources) source.weight[hop] /= total;
  }
  const Source& best = *std::max_element(
      sources.begin(), sources.end(),
      [](const Source& a, const Source& b) { return Sum(a.weight) < Sum(b.weight); });
  pulse.best_channel = best.channel;
  const Series model = Levelled(best.wave, Gain(best.wave));
  // A pulse rises faster than it falls. Automatic white balance can turn a channel upside down.
  const double polarity = Asymmetry(Differences(model)) < -0.03 ? -1 : 1;
  const double amplitude = TypicalAmplitude(best.Whole());
  for (const Source& source : sources) {
    if (Max(source.weight) < 0.01) continue;
    const Series gain = Gain(source.wave);
    const Series broad = ForSpectrum(kBroad.ZeroPhase(source.even));
    double agreement = 0;
    for (size_t k = 0; k < gain.size(); ++k)
      agreement += model[k * kThinning] * source.wave[k * kThinning] * gain[k];
    const double sign = agreement < 0 ? -polarity : polarity;
    const Series& whole = source.Whole();
    const double scale = amplitude / TypicalAmplitude(whole);
    for (size_t k = 0; k < gain.size(); ++k) {
      const double weight = sign * AtTime(source.weight, k / (kSpectrumRateHz * kPurityHopS));
      pulse.broad[k] += weight * gain[k] * broad[k];
      for (size_t i = k * kThinning; i < std::min((k + 1) * kThinning, whole.size()); ++i) {
        pulse.wave[i] += weight * scale * whole[i];
        pulse.levelled[i] += weight * gain[k] * source.wave[i];
      }
    }
  }
}

Series Hastened(Series t, double speed) {
  for (double& time_s : t) time_s /= speed;
  return t;
}

}  // namespace

Series InWaveBand(SeriesView signal) {
  static const Butterworth kFilter = Butterworth::BandPass(2, kWaveBand, kWaveRateHz);
  return kFilter.ZeroPhase(signal);
}

Series BrightnessOf(SeriesView rgb) {
  Series brightness(rgb.size() / 3);
  for (size_t frame = 0; frame < brightness.size(); ++frame)
    brightness[frame] = 30 + Sum(rgb.subspan(3 * frame, 3));
  return brightness;
}

Series ForSpectrum(SeriesView wave) {
  Series sparse((wave.size() + kThinning - 1) / kThinning);
  for (size_t k = 0; k < sparse.size(); ++k) sparse[k] = wave[k * kThinning];
  return sparse;
}

double Asymmetry(SeriesView slope) {
  double lean = 0;
  double total = 1e-30;
  for (const double value : slope) {
    lean += value * std::abs(value);
    total += value * value;
  }
  return lean / total;
}

PulseWave::PulseWave(const Trace& trace, double speed)
    : clock(Hastened(trace.t, speed)),
      grid(clock.filmed_s() > 0 ? clock.t() : Series(), kWaveRateHz, kLongestFrameGapS),
      fps(speed / trace.FrameStep()),
      wave(grid.size()),
      levelled(grid.size()),
      broad((grid.size() + kThinning - 1) / kThinning),
      moved(FindMovement(trace, clock)) {
  if (wave.empty()) return;
  std::vector<Source> sources = MakeSources(trace, *this);
  if (!sources.empty()) Fuse(std::move(sources), *this);
}

}  // namespace smartphox
