#pragma once

#include "smartphox/oximetry/rr_map.h"

namespace smartphox {

inline constexpr double kSamplesPerPiece = 3;  // That are independent, after the band-pass.

// How each cell follows the picture's common pulse over the 2 s around one second.
//
// In each channel a cell's wave is divided by its level and regressed on a common waveform: first
// the median of the cells, then their mean weighted by that first fit.
struct PieceFit {
  PieceFit(const RrMap& map, const Windowing& windowing, size_t slot);

  // By cell: the root mean square of the part of AC / DC that follows the waveform.
  Series upper;
  Series lower;
  // By cell: the waveform's power over the residual power. Cells that are cleaner than most count
  // nearly alike.
  Series precision;

  // A codec's noise hides the drift of a single cell. So that drift can be seen, each cell's ratio
  // is pooled with its neighbours' over a square of about `span` cells a side: the fewest that make
  // it precise enough. It is 1 where the cells are clean.
  double span = 1;
  // By cell: the logarithm of that ratio, and the inverse of the precision that went into it.
  Series log_ratio;
  Series imprecision;
};

}  // namespace smartphox
