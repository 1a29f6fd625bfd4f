#pragma once

#include <functional>

#include "smartphox/oximetry/windowing.h"

namespace smartphox {

// The length of the pieces in which weighted-cells compares cells: a beat or two.
inline constexpr double kCellPieceS = 2;

// One channel of every cell, filtered for all methods. Each array has a row of `stride` values, of
// which the first are the cells.
class CellPulses {
 public:
  CellPulses(const Windowing& windowing, int channel);

  // The band-passed rows of the piece around a slot, by grid point. They last until the next call.
  // Of a long recording only a part is held, so this is quickest for slots in order.
  const float* Piece(const Windowing& windowing, size_t slot) const;

  size_t stride;
  // By slot.
  Series ac;
  Series dc;
  std::vector<float> piece_dc;
  std::vector<ChannelFault> faults;

 private:
  using PackVisitor = std::function<void(size_t first_cell, std::span<const Pack> levels,
                                         std::span<const Pack> wave)>;
  void Filter(const Windowing& windowing, size_t part, const PackVisitor& visit) const;
  void Measure(const Windowing& windowing, size_t part);

  int channel_;
  mutable size_t part_ = 0;
  mutable size_t first_point_ = 0;
  mutable std::vector<float> waves_;
};

}  // namespace smartphox
