#pragma once

#include <cstdint>
#include <vector>

#include "smartphox/quality/thresholds.h"
#include "smartphox/trace/trace.h"

namespace smartphox {

// The share of a frame's pixels that are clipped, or black. Where the trace has only means, it is
// 100 if the mean is within two levels of the end of the scale, and else 0.
double ClippedPercent(const Trace& trace, size_t frame, int channel);
double BlackPercent(const Trace& trace, size_t frame, int channel);
double CellClippedPercent(const Trace& trace, size_t frame, size_t cell, int channel);
double CellBlackPercent(const Trace& trace, size_t frame, size_t cell, int channel);

// Where a picture is too bright to pulse. A phone's tone curve may end well below 255, so besides
// the pixels that are clipped, this finds the brightest cells whose pulse has collapsed while the
// darker ones' goes on. Each 10 s are judged by themselves.
class Saturation {
 public:
  explicit Saturation(const Trace& trace);

  // The share of the pixels, from 0 to 100.
  double FramePercent(size_t frame, int channel) const;
  double CellPercent(size_t frame, size_t cell, int channel) const;
  bool EverCollapses(size_t cell, int channel) const;

  // The usual level of the cells that have collapsed. Missing if none has.
  double Ceiling(int channel) const { return Median(ceilings_[channel]); }

 private:
  struct Block {
    std::vector<uint8_t> collapsed;  // By cell and channel. A trace without cells has one.
    std::array<double, 3> percent{};
  };

  void Judge(size_t begin, size_t end, Block& block);
  const Block& BlockOf(size_t frame) const;

  const Trace& trace_;
  std::vector<Block> blocks_;
  std::array<Series, 3> ceilings_;
};

}  // namespace smartphox
