#include "smartphox/quality/saturation.h"

#include <algorithm>
#include <numeric>

namespace smartphox {
namespace {

constexpr double kJudgedS = 10;
constexpr double kNearTheTop = 0.9;  // Of the brightest cell's level.

double ClippedByMean(double mean) { return mean > 253 ? 100 : 0; }
double BlackByMean(double mean) { return mean < 2 ? 100 : 0; }

// Pairs of frames a fifth of a second apart, each with the way that the pulse went between them.
struct Swings {
  Swings(const Trace& trace, size_t begin, size_t end) {
    const double fps = (end - begin) / std::max(trace.t[end - 1] - trace.t[begin], 1.0);
    lag = std::max<size_t>(1, std::lround(0.2 * fps));
    for (size_t frame = begin; frame + lag < end; frame += (lag + 1) / 2) {
      double change = 0;
      for (int c = 0; c < 3; ++c) {
        const double before = trace.Colour(frame, c);
        const double after = trace.Colour(frame + lag, c);
        change += (after - before) / (std::abs(after + before) + 20);
      }
      frames.push_back(frame);
      signs.push_back(change);
    }
    const double drift = Median(signs);
    for (double& sign : signs) sign -= drift;
    const double usual = Median(Absolute(signs));
    for (double& sign : signs) sign = std::abs(sign) > 6 * usual ? 0 : std::copysign(1.0, sign);
  }

  size_t lag = 1;
  std::vector<size_t> frames;
  Series signs;  // 0 across a glitch.
};

// Of each column of `values`: its level, and the share of that by which it follows the pulse.
struct PulseSizes {
  template <typename T>
  PulseSizes(const std::vector<T>& values, size_t width, const Swings& swings)
      : level(width), pulse(width) {
    for (size_t k = 0; k < swings.frames.size(); ++k) {
      const T* before = &values[swings.frames[k] * width];
      const T* after = before + swings.lag * width;
      const double sign = swings.signs[k];
      for (size_t i = 0; i < width; ++i) {
        level[i] += before[i];
        pulse[i] += sign * (after[i] - before[i]);
      }
    }
    for (size_t i = 0; i < width; ++i) {
      pulse[i] /= level[i] + 10.0 * swings.frames.size();
      level[i] /= swings.frames.size();
    }
  }

  Series level;
  Series pulse;
};

// The brightest cells, up to the point at which the pulse recovers.
std::vector<size_t> CollapsedCells(const PulseSizes& cells, int channel) {
  std::vector<size_t> order(cells.level.size() / 3);
  if (order.size() < 6) return {};
  const auto level = [&](size_t cell) { return cells.level[3 * cell + channel]; };
  std::iota(order.begin(), order.end(), 0);
  const double top = level(std::ranges::max(order, {}, level));
  if (top < kThresholds.lowest_ceiling) return {};
  std::ranges::stable_sort(order, std::greater(), level);
  Series pulses;
  for (const size_t cell : order) pulses.push_back(cells.pulse[3 * cell + channel]);
  const size_t compared = std::max<size_t>(3, order.size() / 10);
  const size_t near = std::min<size_t>(
      order.size() - compared,
      std::ranges::count_if(order, [&](size_t cell) { return level(cell) >= kNearTheTop * top; }));
  const SeriesView darker = SeriesView(pulses).subspan(near, compared);
  const double sound = Median(darker);
  const double scatter = Median(Absolute(Differences(darker)));
  size_t count = 0;
  double lacking = 0;
  double most = 0;
  for (size_t k = 0; k < near; ++k) {
    lacking += kThresholds.weakened_share * sound - pulses[k];
    if (lacking > most) std::tie(most, count) = std::pair(lacking, k + 1);
  }
  const double left = Mean(SeriesView(pulses).first((count + 1) / 2));
  const bool is_clear = sound > 2 * scatter && left < kThresholds.collapsed_share * sound &&
                        (sound - left) * std::sqrt(count) > 4 * scatter;
  order.resize(is_clear ? count : 0);
  return order;
}

// Whether a channel moves by more than noise, even if another is far stronger or out of step.
bool Pulses(const Trace& trace, int channel, const Swings& swings) {
  double slow = 0;
  double quick = 0;
  double level = 0;
  for (const size_t frame : swings.frames) {
    slow += std::abs(trace.Colour(frame + swings.lag, channel) - trace.Colour(frame, channel));
    quick += std::abs(trace.Colour(frame + 1, channel) - trace.Colour(frame, channel));
    level += trace.Colour(frame, channel);
  }
  return slow > std::max(kThresholds.least_swing * level, 1.5 * quick);
}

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

Saturation::Saturation(const Trace& trace)
    : trace_(trace), blocks_(std::max<size_t>(1, std::lround(trace.duration_s() / kJudgedS))) {
  if (trace.capture.scale != LevelScale::kCamera) return;
  for (size_t begin = 0, end = 1; end <= trace.frames(); ++end) {
    const Block* block = &BlockOf(begin);
    if (end < trace.frames() && &BlockOf(end) == block) continue;
    if (end - begin >= 20) Judge(begin, end, blocks_[block - blocks_.data()]);
    begin = end;
  }
}

void Saturation::Judge(size_t begin, size_t end, Block& block) {
  const Swings swings(trace_, begin, end);
  const PulseSizes whole(trace_.rgb, 3, swings);
  const bool has_cells = !trace_.cells.empty();
  const PulseSizes cells =
      has_cells ? PulseSizes(trace_.cells, 3 * trace_.grid.count(), swings) : whole;
  const size_t count = cells.level.size() / 3;
  for (int channel = 0; channel < 3; ++channel) {
    std::vector<size_t> collapsed = CollapsedCells(cells, channel);
    if (collapsed.empty() && whole.level[channel] > kThresholds.bright_level &&
        Max(whole.pulse) > 1e-3 &&
        std::abs(whole.pulse[channel]) < kThresholds.least_pulse_share * Max(whole.pulse) &&
        !Pulses(trace_, channel, swings)) {
      collapsed.resize(count);
      std::iota(collapsed.begin(), collapsed.end(), 0);
    }
    Series levels;
    const size_t middle = (begin + end) / 2;
    for (const size_t cell : collapsed) {
      levels.push_back(cells.level[3 * cell + channel]);
      if (!trace_.clipped_percent.empty() &&
          (has_cells ? CellClippedPercent(trace_, middle, cell, channel)
                     : ClippedPercent(trace_, middle, channel)) >= kThresholds.unusable_percent)
        continue;  // Its pixels are counted already.
      block.collapsed.resize(3 * count);
      block.collapsed[3 * cell + channel] = 1;
      block.percent[channel] += 100.0 / count;
    }
    if (!levels.empty()) ceilings_[channel].push_back(Median(levels));
  }
}

const Saturation::Block& Saturation::BlockOf(size_t frame) const {
  return blocks_[std::min(static_cast<size_t>(trace_.t[frame] / kJudgedS), blocks_.size() - 1)];
}

double Saturation::FramePercent(size_t frame, int channel) const {
  return std::min(100.0, ClippedPercent(trace_, frame, channel) + BlockOf(frame).percent[channel]);
}

double Saturation::CellPercent(size_t frame, size_t cell, int channel) const {
  const std::vector<uint8_t>& collapsed = BlockOf(frame).collapsed;
  return !collapsed.empty() && collapsed[3 * cell + channel] != 0
             ? 100
             : CellClippedPercent(trace_, frame, cell, channel);
}

bool Saturation::EverCollapses(size_t cell, int channel) const {
  return std::ranges::any_of(blocks_, [&](const Block& block) {
    return !block.collapsed.empty() && block.collapsed[3 * cell + channel] != 0;
  });
}

}  // namespace smartphox
