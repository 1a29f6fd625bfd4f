#pragma once

#include <vector>

#include "smartphox/trace/trace.h"

// Where a trace is clipped, black, or jumps in brightness.

namespace smartphox {

// From this share of clipped or black pixels on, a region's pulse is too distorted for a ratio.
inline constexpr double kUnusablePercent = 20;

// The share of a frame's pixels that are clipped, or black. Where the trace has only means, it is
// 100 if the mean is within two levels of the end of the scale, and else 0.
double ClippedPercent(const Trace& trace, size_t frame, int channel);
double BlackPercent(const Trace& trace, size_t frame, int channel);
double CellClippedPercent(const Trace& trace, size_t frame, size_t cell, int channel);
double CellBlackPercent(const Trace& trace, size_t frame, size_t cell, int channel);

// The frames that are reached by a change of over `least`, and of over `times` the pulse's
// steepest. `changes` has the size of each change from one frame to the next.
std::vector<size_t> FindJumps(SeriesView changes, double frame_step_s, double least, double times);

// The frames whose brightness jumps from the frame before by far more than a pulse moves it.
std::vector<size_t> FindExposureSteps(const Trace& trace);

}  // namespace smartphox
