#include "smartphox/oximetry/quality_indices.h"

#include <algorithm>

#include "smartphox/dsp/spectrum.h"

namespace smartphox {
namespace {

constexpr double kRhythmWindowS = 20;
constexpr size_t kRhythmEveryS = 5;

// The share of the power of `weak` in its one line that stands out most from what the pulse puts
// there. The pulse is the highest line of `strong`, and its harmonics may be twice as strong in
// `weak` as that would have them.
double ForeignRhythm(SeriesView weak, SeriesView strong) {
  constexpr size_t kStride = 3;
  constexpr ptrdiff_t kLineBins = 2;
  const auto power = [](SeriesView wave) {
    return Periodogram(EveryNth(wave, kStride), kFeatureRateHz / kStride, 256).power;
  };
  const Series own = power(weak);
  const Series other = power(strong);
  const auto line = [](const Series& spectrum, ptrdiff_t bin) {
    return Sum(Slice(spectrum, bin - kLineBins, bin + kLineBins + 1));
  };
  const ptrdiff_t pulse = std::ranges::max_element(other) - other.begin();
  const double scale = 2 * line(own, pulse) / line(other, pulse);
  double excess = 0;
  for (ptrdiff_t bin = 0; bin < std::ssize(own); ++bin)
    excess = std::max(excess, line(own, bin) - scale * line(other, bin));
  return excess / Sum(own);
}

}  // namespace

std::vector<QualityIndices> QualityIndicesOf(const Windowing& windowing) {
  std::array<Series, 3> waves;
  std::array<Series, 3> ac;
  std::array<Series, 3> dc;
  for (int channel = 0; channel < 3; ++channel) {
    const Series even = windowing.Levels({}, channel);
    waves[channel] = windowing.BandPassed(even);
    ac[channel] = windowing.Deviations(waves[channel]);
    dc[channel] = windowing.Means(even);
  }
  int weak = windowing.options().denominator;
  int strong = windowing.options().numerator;
  Series products = waves[weak];
  for (size_t i = 0; i < products.size(); ++i) products[i] *= waves[strong][i];
  const Series shared = windowing.Means(products);
  const Series saturated = windowing.Means(windowing.grid().Resample([&](size_t frame) {
    return std::max(windowing.assessment().saturation.FramePercent(frame, weak),
                    windowing.assessment().saturation.FramePercent(frame, strong));
  }));

  std::vector<QualityIndices> light(windowing.seconds());
  size_t rhythm_second = SIZE_MAX;
  double rhythm = kMissing;
  for (const size_t second : windowing.usable()) {
    std::array<double, 3> level{};
    std::array<double, 3> pulse{};
    for (size_t c = 0; c < 3; ++c) {
      level[c] = std::log(std::max(dc[c][second], 0.0) + 1);
      pulse[c] = std::log(ac[c][second] + 1e-4) - level[c];
    }
    if (second / kRhythmEveryS != rhythm_second / kRhythmEveryS) {
      rhythm_second = second;
      if (pulse[weak] > pulse[strong]) std::swap(weak, strong);
      const size_t middle = std::min(second + kRhythmEveryS / 2, windowing.usable().back());
      rhythm = ForeignRhythm(windowing.Window(waves[weak], middle, kRhythmWindowS),
                             windowing.Window(waves[strong], middle, kRhythmWindowS));
    }
    light[second] = {{Mean(level), level[kGreen] - level[kRed], level[kBlue] - level[kGreen],
                      pulse[kBlue] - pulse[kGreen]},
                     pulse[kGreen] - pulse[kRed],
                     {1 - shared[second] / (ac[weak][second] * ac[strong][second]), rhythm,
                      saturated[second] / 100}};
  }
  for (const AnnotationKind kind : {AnnotationKind::kJump, AnnotationKind::kSlip}) {
    const std::vector<bool> touched = windowing.assessment().annotations.Touched(
        kind, light.size(), windowing.options().window_s);
    for (size_t second = 0; second < light.size(); ++second)
      light[second].has_artefact |= touched[second];
  }
  return light;
}

}  // namespace smartphox
