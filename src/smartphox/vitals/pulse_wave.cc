#include "smartphox/vitals/pulse_wave.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/trace/exposure.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kFaintest = 1e-6;  // A relative amplitude that only rounding can leave.

struct Source {
  int channel = 0;
  Series wave;
  Series broad;
  Series weight;  // Per second.
};

// Minus the logarithm, so that a change of exposure is a step of the same size at any level.
Series Absorbance(const Series& levels, const std::vector<size_t>& exposure_steps) {
  Series absorbance(levels.size());
  auto step = exposure_steps.begin();
  double change = 0;
  for (size_t i = 1; i < levels.size(); ++i) {
    const bool jumps = step != exposure_steps.end() && *step == i;
    if (jumps) ++step;
    change = jumps ? change / 2 : std::log((levels[i - 1] + 1) / (levels[i] + 1));
    absorbance[i] = absorbance[i - 1] + change;
  }
  return absorbance;
}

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

// The power at the best rate and its harmonics, over the rest.
double Purity(SeriesView window) {
  const Spectrum spectrum = Periodogram(window, kSpectrumRateHz, 256);
  const double total = spectrum.Integral(kWaveBand);
  if (total < Square(kFaintest)) return 0;
  double best = 0;
  for (int step = 0; step <= 54; ++step) {
    const double rate_hz = kLowestBpm / 60 + 0.05 * step;
    double power = 0;
    for (int harmonic = 1; harmonic <= 3; ++harmonic) {
      power += spectrum.Integral({harmonic * rate_hz - 0.16, harmonic * rate_hz + 0.16});
    }
    best = std::max(best, power);
  }
  return best / (std::max(0.0, total - best) + 0.02 * total);
}

Source MakeSource(int channel, const Series& even, size_t seconds) {
  static const Butterworth kNarrow = Butterworth::BandPass(2, kWaveBand, kWaveRateHz);
  static const Butterworth kBroad =
      Butterworth::BandPass(2, {0.15, kWaveBand.high_hz}, kWaveRateHz);
  Source source{channel, kNarrow.ZeroPhase(even), kBroad.ZeroPhase(even)};
  // The slope is judged, because slow drift is spectrally pure too.
  const Series slope = Differences(ForSpectrum(source.wave));
  for (size_t second = 0; second < seconds; ++second) {
    source.weight.push_back(
        Square(Square(Purity(WindowOf(slope, kSpectrumRateHz, second, kRateWindowS)))));
  }
  source.weight = RunningMean(source.weight, 2);
  return source;
}

// A pulse rises faster than it falls. Automatic white balance can turn a channel upside down.
double Polarity(const Series& levelled) {
  double skew = 0;
  for (const double slope : Differences(levelled)) skew += slope * std::abs(slope);
  return skew < 0 ? -1 : 1;
}

Series Gain(const Series& wave) {
  Series gain = RunningRms(wave, std::lround(1.25 * kWaveRateHz));
  for (double& value : gain) value = 1 / std::max(value, kFaintest);
  return gain;
}

// Where the signal moves at all, and so not in a pause of the recording.
double TypicalAmplitude(const Series& wave) {
  Series sizes = Absolute(wave);
  std::erase_if(sizes, [](double size) { return size < kFaintest; });
  return sizes.empty() ? kFaintest : Median(sizes);
}

Series Product(Series a, const Series& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] *= b[i];
  return a;
}

}  // namespace

Series ForSpectrum(SeriesView wave) {
  return EveryNth(wave, static_cast<size_t>(kWaveRateHz / kSpectrumRateHz));
}

PulseWave::PulseWave(const Trace& trace)
    : grid(trace.t, kWaveRateHz, kLongestFrameGapS),
      wave(grid.size()),
      levelled(grid.size()),
      broad(grid.size()) {
  const std::vector<size_t> steps = FindExposureSteps(trace);
  const size_t seconds = SecondCount(trace.duration_s());
  std::vector<Source> sources;
  for (int channel = 0; channel < 3; ++channel) {
    for (const Series& levels : RegionLevels(trace, channel)) {
      const Series absorbance = Absorbance(levels, steps);
      sources.push_back(
          MakeSource(channel, grid.Resample([&](size_t i) { return absorbance[i]; }), seconds));
    }
  }
  Series total(seconds, 1e-30);
  for (const Source& source : sources) {
    for (size_t second = 0; second < seconds; ++second) total[second] += source.weight[second];
  }
  for (Source& source : sources) {
    for (size_t second = 0; second < seconds; ++second) source.weight[second] /= total[second];
  }
  const Source& best = *std::max_element(
      sources.begin(), sources.end(),
      [](const Source& a, const Source& b) { return Sum(a.weight) < Sum(b.weight); });
  best_channel = best.channel;
  const Series model = Product(best.wave, Gain(best.wave));
  const double polarity = Polarity(model);
  const double amplitude = TypicalAmplitude(best.wave);
  for (const Source& source : sources) {
    const Series gain = Gain(source.wave);
    const double sign = Pearson(Product(source.wave, gain), model) < 0 ? -polarity : polarity;
    const double scale = amplitude / TypicalAmplitude(source.wave);
    for (size_t i = 0; i < wave.size(); ++i) {
      const double weight = sign * AtTime(source.weight, i / kWaveRateHz);
      wave[i] += weight * scale * source.wave[i];
      levelled[i] += weight * gain[i] * source.wave[i];
      broad[i] += weight * gain[i] * source.broad[i];
    }
  }
}

}  // namespace smartphox
