#include "smartphox/trace/exposure.h"

#include <fmt/format.h>

#include <algorithm>

namespace smartphox {
namespace {

double ClippedByMean(double mean) { return mean > 253 ? 100 : 0; }
double BlackByMean(double mean) { return mean < 2 ? 100 : 0; }

}  // namespace

double ClippedPercent(const Trace& trace, size_t frame, int channel) {
  return trace.clipped_percent.empty() ? ClippedByMean(trace.Colour(frame, channel))
                                       : trace.clipped_percent[3 * frame + channel];
}

double BlackPercent(const Trace& trace, size_t frame, int channel) {
  return trace.black_percent.empty() ? BlackByMean(trace.Colour(frame, channel))
                                     : trace.black_percent[3 * frame + channel];
}

double CellClippedPercent(const Trace& trace, size_t frame, size_t cell, int channel) {
  const size_t index = trace.CellIndex(frame, cell, channel);
  return trace.cell_clipped_percent.empty() ? ClippedByMean(trace.cells[index])
                                            : trace.cell_clipped_percent[index];
}

double CellBlackPercent(const Trace& trace, size_t frame, size_t cell, int channel) {
  const size_t index = trace.CellIndex(frame, cell, channel);
  return trace.cell_black_percent.empty() ? BlackByMean(trace.cells[index])
                                          : trace.cell_black_percent[index];
}

std::vector<size_t> FindJumps(SeriesView changes, double frame_step_s, double least, double times) {
  // Every block holds a beat, so the calmer blocks nearby show how steep this pulse is.
  const auto block = static_cast<ptrdiff_t>(std::clamp(1.5 / frame_step_s, 2.0, 1e4));
  Series steepest;
  for (ptrdiff_t begin = 0; begin < std::ssize(changes); begin += block)
    steepest.push_back(Max(Slice(changes, begin, begin + block)));
  std::vector<size_t> jumps;
  for (ptrdiff_t k = 0; k < std::ssize(steepest); ++k) {
    if (steepest[k] <= least) continue;
    const double threshold = std::max(least, times * Quantile(Slice(steepest, k - 8, k + 9), 0.2));
    for (ptrdiff_t i = k * block; i < std::min((k + 1) * block, std::ssize(changes)); ++i) {
      if (changes[i] > threshold) jumps.push_back(i + 1);
    }
  }
  return jumps;
}

std::vector<size_t> FindExposureSteps(const Trace& trace) {
  Series brightness(trace.frames());
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    brightness[frame] = std::log(1 + Sum(SeriesView(trace.rgb).subspan(3 * frame, 3)));
  }
  return FindJumps(Absolute(Differences(brightness)), trace.FrameStep(), 0.025, 2.5);
}

}  // namespace smartphox
