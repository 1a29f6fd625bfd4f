#include "smartphox/oximetry/pho2_side.h"

#include <algorithm>
#include <numeric>

#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

constexpr size_t kBlockS = 5;

}  // namespace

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

}  // namespace smartphox
