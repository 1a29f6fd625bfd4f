#include "smartphox/oximetry/pho2_features.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "smartphox/dsp/fir.h"
#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/oximetry/clustering.h"
#include "smartphox/oximetry/windowing.h"
#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/quality.h"

namespace smartphox {
namespace {

// Drift is the mean of the samples within this many, which is three quarters of a second.
inline constexpr size_t kPho2DriftReach = 23;

// The cells behind one of PhO2's filters. Every five seconds it chooses those whose strongest
// frequency could be a heart rate (Bui 2020).
class Pho2Side {
 public:
  // A cell's level is the sum of `channels`, the first of which must be sound.
  Pho2Side(const Windowing& windowing, std::vector<Region> cells, std::vector<int> channels);

  // The sum of the chosen, sound cells in the window of a usable second; empty if there are none.
  // It lasts until the next call, which is for a later second.
  SeriesView Sum(size_t second);
  // Why there are none.
  std::string Fault(size_t second) const;

 private:
  // As a grid point, moved inwards at the ends.
  size_t WindowStart(double slot) const;
  void LoadBlock(size_t second);
  void AddUp();
  Pack PeaksHz(std::span<const Pack> window);

  const Windowing& windowing_;
  std::vector<Region> cells_;
  std::vector<int> channels_;
  std::vector<std::vector<ChannelFault>> faults_;  // By cell, then by slot.
  size_t length_;                                  // Of a window.
  PackSpectrum spectrum_;
  Packs sums_;
  Packs rest_;

  // The present five seconds, with the whole of their windows.
  size_t block_ = SIZE_MAX;
  size_t first_point_ = 0;
  std::vector<Packs> levels_;
  std::vector<size_t> pulsing_;
  std::vector<size_t> summed_;
  Series sum_;
};

constexpr size_t kBlockS = 5;

Pho2Side::Pho2Side(const Windowing& windowing, std::vector<Region> cells, std::vector<int> channels)
    : windowing_(windowing),
      cells_(std::move(cells)),
      channels_(std::move(channels)),
      length_(std::min<size_t>(windowing.grid().Index(windowing.options().window_s),
                               windowing.grid().size())),
      spectrum_(length_, kFeatureRateHz),
      levels_(PackedSize(cells_.size()) / kPackSize) {
  for (const Region& cell : cells_) faults_.push_back(windowing.Faults(cell, channels_[0]));
}

SeriesView Pho2Side::Sum(size_t second) {
  const size_t slot = windowing_.Slot(second);
  if (block_ != second / kBlockS) LoadBlock(second);
  std::vector<size_t> used = pulsing_;
  std::erase_if(used, [&](size_t cell) { return faults_[cell][slot].Any(); });
  if (used.empty()) return {};
  if (used != summed_) {
    summed_ = std::move(used);
    AddUp();
  }
  return SeriesView(sum_).subspan(WindowStart(slot) - first_point_, length_);
}

std::string Pho2Side::Fault(size_t second) const {
  std::string fault;
  faults_[cells_.size() / 2][windowing_.Slot(second)].Describe(channels_[0], fault);
  return fault.empty() ? "no cell's spectrum peaks at a heart rate" : fault;
}

size_t Pho2Side::WindowStart(double slot) const {
  const EvenGrid& grid = windowing_.grid();
  return std::clamp<ptrdiff_t>(grid.Index(slot - windowing_.options().window_s / 2), 0,
                               static_cast<ptrdiff_t>(grid.size() - length_));
}

void Pho2Side::LoadBlock(size_t second) {
  block_ = second / kBlockS;
  const size_t first_slot = windowing_.Slot(second) - second % kBlockS;
  const size_t middle_slot = first_slot + kBlockS / 2;
  // Blocks overlap, and what the last one held is kept.
  const size_t dropped = std::min(WindowStart(first_slot) - first_point_, levels_[0].size());
  const size_t held = levels_[0].size() - dropped;
  first_point_ = WindowStart(first_slot);
  pulsing_.clear();
  summed_.clear();
  for (size_t pack = 0; pack < levels_.size(); ++pack) {
    Packs& levels = levels_[pack];
    const std::span<const Region> cells = std::span(cells_).subspan(pack * kPackSize);
    levels.erase(levels.begin(), levels.begin() + static_cast<ptrdiff_t>(dropped));
    levels.resize(WindowStart(first_slot + kBlockS - 1) + length_ - first_point_);
    for (const int channel : channels_)
      windowing_.AddLevels(cells, channel, first_point_ + held, std::span(levels).subspan(held));
    const Pack peaks_hz =
        PeaksHz(std::span(levels).subspan(WindowStart(middle_slot) - first_point_, length_));
    for (size_t lane = 0; lane < std::min(kPackSize, cells.size()); ++lane) {
      const double bpm = 60 * peaks_hz[lane];
      if (bpm >= kLowestBpm && bpm <= kHighestBpm) pulsing_.push_back(pack * kPackSize + lane);
    }
  }
}

void Pho2Side::AddUp() {
  Packs shares(levels_.size());
  for (const size_t cell : summed_) shares[cell / kPackSize][cell % kPackSize] = 1;
  sum_.resize(levels_[0].size());
  for (size_t i = 0; i < sum_.size(); ++i) {
    Pack sum{};
    for (size_t pack = 0; pack < shares.size(); ++pack) {
      for (size_t lane = 0; lane < kPackSize; ++lane)
        sum[lane] += shares[pack][lane] * levels_[pack][i][lane];
    }
    sum_[i] = std::accumulate(sum.begin(), sum.end(), 0.0);
  }
}

Pack Pho2Side::PeaksHz(std::span<const Pack> window) {
  SumUp(
      window, [](double level) { return level; }, sums_);
  rest_.resize(length_);
  for (size_t i = 0; i < length_; ++i) {
    Pack rest = MeanBetween(sums_, i - std::min(i, kPho2DriftReach),
                            std::min(length_, i + kPho2DriftReach + 1));
    for (size_t lane = 0; lane < kPackSize; ++lane) rest[lane] = window[i][lane] - rest[lane];
    rest_[i] = rest;
  }
  return spectrum_.PeakHz(rest_, {0.2, 10});
}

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
  const auto troughs =
      FindPeaks(darkness, static_cast<size_t>(0.6 * kFeatureRateHz / heart_hz), 0.0);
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
