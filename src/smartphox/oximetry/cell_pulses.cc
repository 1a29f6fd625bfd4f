#include "smartphox/oximetry/cell_pulses.h"

#include <algorithm>

namespace smartphox {
namespace {

// The waves of a whole long recording would be two thirds of the size of its cells.
constexpr size_t kSlotsAPart = 1200;

// The levels of the next packs of `cells`. Neighbours are read together, a few frames at a time,
// while those frames are in the cache.
void ReadPacks(const Windowing& windowing, std::span<const Region> cells, int channel,
               std::pair<size_t, size_t> span, std::span<Packs> packs) {
  constexpr size_t kPointsAtATime = 128;
  const size_t points = span.second - span.first;
  for (Packs& levels : packs) levels.clear();
  for (size_t first = 0; first < points; first += kPointsAtATime) {
    for (size_t i = 0; i < packs.size() && i * kPackSize < cells.size(); ++i) {
      packs[i].reserve(points);
      packs[i].resize(std::min(points, first + kPointsAtATime));
      windowing.AddLevels(cells.subspan(i * kPackSize), channel, span.first + first,
                          std::span(packs[i]).subspan(first));
    }
  }
}

}  // namespace

CellPulses::CellPulses(const Windowing& windowing, int channel)
    : stride(PackedSize(windowing.trace().grid.count())),
      ac(stride * windowing.kept().size()),
      dc(ac.size()),
      piece_dc(ac.size()),
      faults(ac.size()),
      channel_(channel) {
  const size_t slots = windowing.kept().size();
  for (size_t part = 0; part * kSlotsAPart < slots; ++part) Measure(windowing, part);
  for (const Region& cell : AllCells(windowing.trace())) {
    const std::vector<ChannelFault> of_cell = windowing.Faults(cell, channel);
    for (size_t slot = 0; slot < slots; ++slot)
      faults[slot * stride + cell.value_or(0)] = of_cell[slot];
  }
}

void CellPulses::Filter(const Windowing& windowing, size_t part, const PackVisitor& visit) const {
  const std::pair span = windowing.Span(
      part * kSlotsAPart + kSlotsAPart / 2,
      kSlotsAPart + windowing.options().window_s + 2 * windowing.options().RingingS());
  part_ = part;
  first_point_ = span.first;
  waves_.resize(stride * (span.second - span.first));
  const std::vector<Region> cells = AllCells(windowing.trace());
  std::array<Packs, 4> neighbours;
  Packs work;
  for (size_t first = 0; first < cells.size(); first += kPackSize) {
    const size_t place = first / kPackSize % neighbours.size();
    if (place == 0)
      ReadPacks(windowing, std::span(cells).subspan(first), channel_, span, neighbours);
    const std::span<const Pack> wave = ZeroPhase(windowing.filter(), neighbours[place], work);
    for (size_t i = 0; i < wave.size(); ++i)
      std::copy(wave[i].begin(), wave[i].end(), &waves_[i * stride + first]);
    if (visit) visit(first, neighbours[place], wave);
  }
}

// Kateu 2022, for the levels x of a cell in a window, and their band-passed wave y:
//   DC = mean(x)        AC = sqrt(mean(y^2) - mean(y)^2)
// Each mean is a difference of two prefix sums, taken of eight cells at once.
void CellPulses::Measure(const Windowing& windowing, size_t part) {
  const size_t end_slot = std::min(windowing.kept().size(), (part + 1) * kSlotsAPart);
  const double window_s = windowing.options().window_s;
  Packs x, y, y_squared;
  const auto mean = [&](const Packs& sums, size_t slot, double length_s) {
    const auto [begin, end] = windowing.Span(slot, length_s);
    return begin < end ? MeanBetween(sums, begin - first_point_, end - first_point_) : Pack();
  };
  Filter(windowing, part,
         [&](size_t first, std::span<const Pack> levels, std::span<const Pack> wave) {
           SumUp(levels, std::identity(), x);
           SumUp(wave, std::identity(), y);
           SumUp(
               wave, [](double value) { return value * value; }, y_squared);
           for (size_t slot = part * kSlotsAPart; slot < end_slot; ++slot) {
             const Pack level = mean(x, slot, window_s);
             const Pack piece_level = mean(x, slot, kCellPieceS);
             const Pack centre = mean(y, slot, window_s);
             const Pack power = mean(y_squared, slot, window_s);
             for (size_t lane = 0, i = slot * stride + first; lane < kPackSize; ++lane, ++i) {
               dc[i] = level[lane];
               ac[i] = std::sqrt(std::max(0.0, power[lane] - Square(centre[lane])));
               piece_dc[i] = static_cast<float>(piece_level[lane]);
             }
           }
         });
}

const float* CellPulses::Piece(const Windowing& windowing, size_t slot) const {
  if (slot / kSlotsAPart != part_) Filter(windowing, slot / kSlotsAPart, {});
  return waves_.data() + (windowing.Span(slot, kCellPieceS).first - first_point_) * stride;
}

}  // namespace smartphox
