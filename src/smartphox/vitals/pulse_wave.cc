#include "smartphox/vitals/pulse_wave.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

// From a region's brightness in each frame to a signal that rises with the blood volume.

// Minus the logarithm, so that a change of exposure is a step of the same size at any level. The
// steps at these frames are taken out.
Series Absorbance(SeriesView levels, const std::vector<size_t>& exposure_steps) {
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

// Without the spikes and jumps of a codec or a camera that dwarf a faint pulse. It would blunt the
// rise of a clean one.
Series Despiked(SeriesView absorbance, double fps) {
  const Series changes = Differences(RunningMedian(absorbance, 1));
  const Series sizes = Absolute(changes);
  // Every block holds a beat, so the blocks nearby show how steep this pulse is.
  const auto block = static_cast<ptrdiff_t>(std::clamp(1.5 * fps, 2.0, 1e4));
  Series steepest;
  for (ptrdiff_t begin = 0; begin < std::ssize(sizes); begin += block) {
    const SeriesView part = Slice(sizes, begin, begin + block);
    steepest.push_back(std::min(Max(part), 3 * Quantile(part, 0.8)));
  }
  steepest = RunningMedian(steepest, 4);
  Series despiked(absorbance.size());
  for (size_t i = 0; i < changes.size(); ++i) {
    const double limit = steepest[i / block];
    despiked[i + 1] =
        despiked[i] + (sizes[i] > 3 * limit ? 0 : std::clamp(changes[i], -limit, limit));
  }
  return despiked;
}

// Whether a channel is so near to black or white that only rounding moves it.
bool IsFlatAtAnEnd(SeriesView levels) {
  const double mean = Mean(levels);
  return mean < 0.5 || mean > 254.9 || ((mean < 2 || mean > 253) && PopulationSd(levels) < 0.03);
}

constexpr double kFaintest = 1e-6;  // A relative amplitude that only rounding can leave.
constexpr size_t kSnrHopS = 8;
constexpr double kCleanSnr = 2.5;
// The standard deviation of the frame's brightness over its level. A pulse stays under 0.02.
constexpr double kMovingSwing = 0.05;

struct Source {
  int channel = 0;
  Series absorbance;  // In each frame.
  std::vector<bool> flat;
  Series weight;  // Both every kSnrHopS.
  Series wave;    // At kSpectrumRateHz.
  Series spiky;   // The absorbance with its spikes, if they were taken out.
};

// The whole frame, then its quarters: a finger often lies still on only part of the lens.
std::vector<Series> RegionLevels(const Trace& trace, int channel) {
  const CellGrid& grid = trace.grid;
  const bool quarters = grid.rows >= 2 && grid.columns >= 2;
  std::vector<Series> levels(quarters ? 5 : 1, Series(trace.frames()));
  const double count = grid.count();
  const int middle = (grid.columns + 1) / 2;
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    levels[0][frame] = trace.Colour(frame, channel);
    for (int row = 0; quarters && row < grid.rows; ++row) {
      const float* cells = &trace.cells[trace.CellIndex(frame, row * grid.columns, channel)];
      const auto add = [&](int column, int end, double sum) {
        for (; column < end; ++column) sum += 4.0 * cells[3 * column] / count;
        return sum;
      };
      Series* half = &levels[2 * row < grid.rows ? 1 : 3];
      half[0][frame] = add(0, middle, half[0][frame]);
      half[1][frame] = add(middle, grid.columns, half[1][frame]);
    }
  }
  return levels;
}

// The power at the best rate and its harmonics, over the rest. An irregular pulse has no such
// lines, and scores for its steep rises.
double HarmonicSnr(SeriesView slope) {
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
  static const Butterworth kFilter = Butterworth::BandPass(2, kWaveBand, kSpectrumRateHz);
  source.wave = kFilter.ZeroPhase(grid.Resample([&](size_t i) { return source.absorbance[i]; }));
  // The slope is judged, because slow drift is spectrally pure too.
  const Series slope = Differences(source.wave);
  for (size_t hop = 0; hop < source.flat.size(); ++hop) {
    const SeriesView window = WindowOf(slope, kSpectrumRateHz, hop * kSnrHopS, kRateWindowS);
    source.weight.push_back(source.flat[hop] ? 0 : Square(Square(HarmonicSnr(window))));
  }
  source.weight = RunningMean(source.weight, 1);
}

// Every kSnrHopS: whether a region is at black or white.
std::vector<bool> FindFlat(const Series& levels, const FilmClock& clock, bool unit_scale) {
  std::vector<bool> flat;
  for (size_t second = 0; second < clock.seconds() + kSnrHopS / 2; second += kSnrHopS) {
    const auto [begin, end] = FramesIn(clock.t(), second, kSnrHopS + 1);
    const SeriesView near = SeriesView(levels).subspan(begin, end - begin);
    flat.push_back(near.empty() || (!unit_scale && IsFlatAtAnEnd(near)));
  }
  return flat;
}

std::vector<Source> MakeSources(const Trace& trace, const std::vector<size_t>& jumps,
                                const PulseWave& pulse) {
  // Colours from 0 to 1 are not black.
  const double brightest = Max(trace.rgb);
  const bool unit_scale = trace.capture.codec.empty() && brightest <= 1 && brightest > 0.1;
  std::vector<Source> sources;
  double purest = 0;
  for (int channel = 0; channel < 3; ++channel) {
    for (const Series& levels : RegionLevels(trace, channel)) {
      const std::vector<bool> flat = FindFlat(levels, pulse.clock, unit_scale);
      if (std::find(flat.begin(), flat.end(), false) == flat.end()) continue;
      sources.push_back(
          {.channel = channel, .absorbance = Absorbance(levels, jumps), .flat = flat});
      Weigh(pulse.sparse_grid, sources.back());
      purest = std::max(purest, Median(sources.back().weight));
    }
  }
  if (purest >= Square(Square(kCleanSnr))) return sources;
  for (Source& source : sources) {
    Source other{.channel = source.channel,
                 .absorbance = Despiked(source.absorbance, pulse.fps),
                 .flat = source.flat};
    Weigh(pulse.sparse_grid, other);
    if (Median(other.weight) <= 1.5 * Median(source.weight)) continue;
    other.spiky = std::move(source.absorbance);
    source = std::move(other);
  }
  return sources;
}

std::vector<bool> FindMovement(const Trace& trace, const FilmClock& clock) {
  Series brightness(trace.frames());
  for (size_t frame = 0; frame < trace.frames(); ++frame)
    brightness[frame] = trace.Brightness(frame);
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

// What evens out the amplitude of a wave at kSpectrumRateHz.
Series Gain(const Series& wave) {
  Series gain = RunningRms(wave, std::lround(1.25 * kSpectrumRateHz));
  for (double& value : gain) value = 1 / std::max(value, kFaintest);
  return gain;
}

// Where the signal moves at all, and so not in a pause of the recording.
double TypicalAmplitude(const Series& wave) {
  Series sizes = Absolute(EveryNth(wave, wave.size() / 4000 + 1));
  std::erase_if(sizes, [](double size) { return size < kFaintest; });
  return sizes.empty() ? kFaintest : Median(sizes);
}

// Of a wave about 0.
double Skewness(const Series& wave) {
  double cubes = 0;
  for (const double value : wave) cubes += value * value * value;
  return cubes / wave.size() / std::pow(RootMeanSquare(wave), 3);
}

// Turns each source's purity into the factor that it has in the sum: its share, with the sign and
// the scale that make it like the best one. Returns the channel of that one.
int ShareOut(std::vector<Source>& sources) {
  for (size_t hop = 0; hop < sources[0].weight.size(); ++hop) {
    double total = kTiny;
    for (const Source& source : sources) total += source.weight[hop];
    for (Source& source : sources) source.weight[hop] /= total;
  }
  const auto best = std::ranges::max_element(
      sources, {}, [](const Source& source) { return Sum(source.weight); });
  const int channel = best->channel;
  const Series gain = Gain(best->wave);
  Series model = best->wave;
  for (size_t k = 0; k < model.size(); ++k) model[k] *= gain[k];
  // A region that is all but saturated can pulse purely, and far more faintly than the frame.
  const Source& frame = *std::ranges::find(sources, channel, &Source::channel);
  double amplitude = std::max(TypicalAmplitude(best->wave), TypicalAmplitude(frame.wave));
  // A pulse rises faster than it falls. Automatic white balance can turn a channel upside down.
  // Taking out spikes blunts the rises more than the falls, so then it takes more to show that.
  // A narrow beat falls a little faster into a deep dicrotic notch, but stands out upwards.
  const double least = Skewness(model) > 0.5 ? -0.2 : best->spiky.empty() ? -0.03 : -0.15;
  if (Asymmetry(Differences(model)) < least) amplitude = -amplitude;
  std::erase_if(sources, [](const Source& source) { return Max(source.weight) < 0.01; });
  for (Source& source : sources) {
    double agreement = 0;  // By the sign alone, so that an artefact counts for little.
    for (size_t k = 0; k < model.size(); ++k)
      agreement += source.wave[k] < 0 ? -model[k] : model[k];
    const double scale = (agreement < 0 ? -amplitude : amplitude) / TypicalAmplitude(source.wave);
    for (double& weight : source.weight) weight *= scale;
  }
  return channel;
}

// The changes from frame to frame are weighted, so that a change of the weights makes no step.
Series Fused(const std::vector<Source>& sources, const Series& t, bool with_spikes) {
  Series sum(t.size());
  for (const Source& source : sources) {
    const Series& values = with_spikes && !source.spiky.empty() ? source.spiky : source.absorbance;
    for (size_t i = 1; i < t.size(); ++i)
      sum[i] += AtTime(source.weight, t[i] / kSnrHopS) * (values[i] - values[i - 1]);
  }
  std::partial_sum(sum.begin(), sum.end(), sum.begin());
  return sum;
}

void Fuse(std::vector<Source> sources, PulseWave& pulse) {
  pulse.best_channel = ShareOut(sources);
  const auto on = [](const EvenGrid& grid, const Series& frames) {
    return grid.Resample([&](size_t i) { return frames[i]; });
  };
  const Series fused = Fused(sources, pulse.clock.t(), false);
  pulse.volume = on(pulse.sparse_grid, fused);
  pulse.levelled = InWaveBand(on(pulse.grid, fused));
  // Taking out spikes blunts the rises, which time the beats.
  const bool spiky =
      std::ranges::any_of(sources, [](const Source& source) { return !source.spiky.empty(); });
  pulse.wave =
      spiky ? InWaveBand(on(pulse.grid, Fused(sources, pulse.clock.t(), true))) : pulse.levelled;
  const Series gain = Gain(ForSpectrum(pulse.levelled));
  for (size_t i = 0; i < pulse.levelled.size(); ++i) pulse.levelled[i] *= gain[i / kThinning];
  pulse.levelled_slope = Differences(pulse.volume);
  for (size_t k = 0; k < pulse.levelled_slope.size(); ++k) pulse.levelled_slope[k] *= gain[k];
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

Series ForSpectrum(SeriesView wave) {
  Series sparse((wave.size() + kThinning - 1) / kThinning);
  for (size_t k = 0; k < sparse.size(); ++k) sparse[k] = wave[k * kThinning];
  return sparse;
}

double Asymmetry(SeriesView slope) {
  double lean = 0;
  double total = kTiny;
  for (const double value : slope) {
    lean += value * std::abs(value);
    total += value * value;
  }
  return lean / total;
}

PulseWave::PulseWave(const Trace& trace, const std::vector<size_t>& jumps, double speed)
    : clock(Hastened(trace.t, speed)),
      grid(clock.filmed_s() > 0 ? clock.t() : Series(), kWaveRateHz, kLongestFrameGapS),
      sparse_grid(clock.filmed_s() > 0 ? clock.t() : Series(), kSpectrumRateHz, kLongestFrameGapS),
      fps(speed / trace.FrameStep()),
      moved(FindMovement(trace, clock)) {
  std::vector<Source> sources;
  if (grid.size() > 0) sources = MakeSources(trace, jumps, *this);
  lit = !sources.empty();
  if (lit) {
    Fuse(std::move(sources), *this);
  } else {
    wave = levelled = Series(grid.size());
    volume = levelled_slope = ForSpectrum(wave);
  }
}

}  // namespace smartphox
