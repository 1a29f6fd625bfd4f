#include "smartphox/oximetry/pho2_features.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dsp/fir.h"
#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/oximetry/clustering.h"
#include "smartphox/oximetry/pho2_side.h"
#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/pressure.h"

namespace smartphox {
namespace {

constexpr double kLeastColourDistance = 0.2;  // Between the sides, in shares of R + G + B.

Series WithoutDrift(SeriesView signal) {
  Series rest = RunningMean(signal, kPho2DriftReach);
  for (size_t i = 0; i < rest.size(); ++i) rest[i] = signal[i] - rest[i];
  return rest;
}

struct Reading {
  double perfusion = kMissing;
  Series beat_times_s;
  std::string fault;
};

Reading ReadSide(Pho2Side& side, size_t second) {
  const SeriesView sum = side.Sum(second);
  if (sum.empty()) return {.fault = side.Fault(second)};
  static const Series kSmoothing = SavitzkyGolayTaps(4);
  const Series smooth = ApplyCentred(kSmoothing, sum);
  Series darkness = WithoutDrift(smooth);
  for (double& value : darkness) value = -value;
  const double heart_hz =
      Periodogram(darkness, kFeatureRateHz, 512).PeakHz({kLowestBpm / 60, kHighestBpm / 60});
  if (IsMissing(heart_hz) || PopulationSd(darkness) < 1e-5) return {.fault = kNoPulsation};
  const auto troughs = FindPeaks(darkness, static_cast<size_t>(0.6 * kFeatureRateHz / heart_hz), 0);
  Reading reading;
  Series perfusions;
  for (size_t i = 0; i < troughs.size(); ++i) {
    reading.beat_times_s.push_back(troughs[i] / kFeatureRateHz);
    if (i == 0) continue;
    const SeriesView beat =
        SeriesView(darkness).subspan(troughs[i - 1], troughs[i] - troughs[i - 1]);
    perfusions.push_back((darkness[troughs[i]] - Min(beat)) / smooth[troughs[i]]);
  }
  reading.perfusion = Median(perfusions);
  if (!(reading.perfusion > 0 && std::isfinite(reading.perfusion))) reading.fault = kNoPulsation;
  return reading;
}

// Declines the windows of which a fifth is pressed too hard or too lightly.
void DeclineByPressure(const Windowing& windowing, Features& features) {
  Series is_wrong;
  for (const Pressure pressure : JudgePressure(windowing.trace()))
    is_wrong.push_back(pressure == Pressure::kWeak || pressure == Pressure::kStrong ? 1 : 0);
  const auto reach = static_cast<ptrdiff_t>(windowing.options().window_s / 2);
  for (const size_t second : windowing.usable()) {
    const auto centre = static_cast<ptrdiff_t>(second);
    if (Mean(Slice(is_wrong, centre - reach, centre + reach + 1)) >= 0.2)
      features.Decline(second, "the finger presses too hard or too lightly");
  }
}

// Per second, from 0 to 1.
Series MeanRed(const Windowing& windowing, const std::vector<Region>& regions) {
  const Trace& trace = windowing.trace();
  Series red(trace.frames());
  for (size_t frame = 0; frame < red.size(); ++frame) {
    for (const Region& cell : regions)
      red[frame] +=
          cell ? trace.cells[trace.CellIndex(frame, *cell, kRed)] : trace.Colour(frame, kRed);
  }
  const double scale = 1.0 / 255 / regions.size();
  return windowing.Means(
      windowing.Steadied(kRed, [&](size_t frame) { return scale * red[frame]; }));
}

}  // namespace

Divider FindDivider(const Trace& trace, uint64_t seed) {
  const size_t count = trace.grid.count();
  if (count < 4) return {};
  Points colours{3, Series(3 * count, 1e-9)};
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    for (size_t i = 0; i < 3 * count; ++i) colours.values[i] += trace.cells[3 * count * frame + i];
  }
  for (size_t cell = 0; cell < count; ++cell) {
    const double total = Sum(colours[cell]);
    for (size_t channel = 0; channel < 3; ++channel) colours.values[3 * cell + channel] /= total;
  }
  const Clustering sides = KMeans(colours, 2, seed).Into(2);
  const double apart = Distance(sides.centroids[0], sides.centroids[1]);
  const int red_side = sides.centroids[1][kRed] > sides.centroids[0][kRed] ? 1 : 0;
  Divider divider;
  for (size_t cell = 0; cell < count; ++cell) {
    if (Distance(colours[cell], sides.centroids[sides.labels[cell]]) > apart / 6) continue;
    (sides.labels[cell] == red_side ? divider.red_cells : divider.infrared_cells).push_back(cell);
  }
  const bool halves =
      4 * std::min(divider.red_cells.size(), divider.infrared_cells.size()) >= count;
  return apart >= kLeastColourDistance && halves ? divider : Divider();
}

Features Pho2Features(const Windowing& windowing) {
  const FeatureOptions& options = windowing.options();
  const Divider divider = FindDivider(windowing.trace(), options.seed);
  const bool divided = !divider.red_cells.empty();
  const auto regions = [&](const std::vector<size_t>& cells) {
    if (divided) return std::vector<Region>(cells.begin(), cells.end());
    return windowing.trace().cells.empty() ? std::vector<Region>(1) : AllCells(windowing.trace());
  };
  Pho2Side red_side(windowing, regions(divider.red_cells), {divided ? kRed : options.denominator});
  Pho2Side infrared_side(windowing, regions(divider.infrared_cells),
                         divided ? std::vector{kGreen, kBlue} : std::vector{options.numerator});
  const Series behind_red = MeanRed(windowing, regions(divider.red_cells));
  const Series behind_infrared =
      divided ? MeanRed(windowing, regions(divider.infrared_cells)) : behind_red;
  const Series frame_red = MeanRed(windowing, {Region()});
  Features features = windowing.Start(kPho2FeatureCount);
  if (!divided) {
    features.note =
        fmt::format("found no divider, so {} and {} stand in for its two filters",
                    kChannelNames[options.denominator], kChannelNames[options.numerator]);
  }
  for (const size_t second : windowing.usable()) {
    const Reading red = ReadSide(red_side, second);
    const Reading infrared = ReadSide(infrared_side, second);
    if (!red.fault.empty() || !infrared.fault.empty()) {
      features.Decline(second, red.fault.empty() ? infrared.fault : red.fault);
    } else if (IsDistorted(red.beat_times_s) || IsDistorted(infrared.beat_times_s)) {
      features.Decline(second, "the beats are distorted");
    }
    features.Set(second, Series{red.perfusion, infrared.perfusion, behind_red[second],
                                behind_infrared[second], frame_red[second]});
  }
  if (options.check_pressure) DeclineByPressure(windowing, features);
  return features;
}

}  // namespace smartphox
