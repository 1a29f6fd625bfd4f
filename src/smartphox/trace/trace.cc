#include "smartphox/trace/trace.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"

namespace smartphox {

bool IsFrameRate(double fps) { return fps >= limits::kLowestFps && fps <= limits::kHighestFps; }

void RequireFramesWithinLimit(size_t frames) {
  if (frames > limits::kRecordingFrames)
    Fail("has more than the limit of {} frames", limits::kRecordingFrames);
}

void RequireDurationWithinLimit(double duration_s) {
  if (duration_s > limits::kRecordingSeconds) {
    Fail("lasts {:.4g} hours, and the limit is {:g}", duration_s / 3600,
         limits::kRecordingSeconds / 3600);
  }
}

double Trace::FrameStep() const { return Median(Differences(t)); }

double Trace::MeanFps() const {
  const double steps = static_cast<double>(frames()) - 1;
  const double step_s = duration_s() / steps;
  // Where the frames are even, a fitted line is free of the rounding of the last stamp.
  double moment = 0;
  for (size_t i = 0; i < frames(); ++i) {
    if (std::abs(t[i] - i * step_s) > step_s / 2) return 1 / step_s;
    moment += (i - steps / 2) * t[i];
  }
  return steps * (steps + 1) * (steps + 2) / 12 / moment;
}

double Trace::BitsAPixel() const {
  return capture.bit_rate * FrameStep() / capture.frame.width / capture.frame.height;
}

void Trace::Validate() const {
  if (frames() < 2) Fail("has {}; a recording needs at least two", Counted(frames(), "frame"));
  for (size_t i = 1; i < frames(); ++i) {
    if (!(t[i] > t[i - 1])) Fail("the time of frame {} is not after that of the one before", i + 1);
  }
  RequireDurationWithinLimit(duration_s());
  RequireFramesWithinLimit(frames());
  ForEachArray(*this, [&](std::string_view name, const auto& values, ArrayLayout layout) {
    const bool is_colour = layout != ArrayLayout::kPerFrame;
    const auto bad = std::find_if_not(values.begin(), values.end(), [&](double value) {
      return is_colour ? value >= 0 && value <= 255.5 : std::isfinite(value);
    });
    if (bad == values.end()) return;
    Fail("frame {} has {:g} in '{}'{}", (bad - values.begin()) / ValuesPerFrame(layout, grid) + 1,
         static_cast<double>(*bad), name, is_colour ? "; colours must run from 0 to 255" : "");
  });
}

size_t ValuesPerFrame(ArrayLayout layout, const CellGrid& grid) {
  if (layout == ArrayLayout::kPerFrame) return 1;
  return layout == ArrayLayout::kPerChannel ? 3 : 3 * grid.count();
}

bool CutTrace(double from_s, double to_s, Trace& trace) {
  const auto begin = std::ranges::count_if(trace.t, [&](double t) { return t < from_s; });
  const auto end = std::ranges::count_if(trace.t, [&](double t) { return !(t > to_s); });
  if (end - begin < 2) return false;
  const auto cut = [&](const char*, auto& values, ArrayLayout layout) {
    if (values.empty()) return;
    const auto width = static_cast<ptrdiff_t>(ValuesPerFrame(layout, trace.grid));
    values.resize(end * width);
    values.erase(values.begin(), values.begin() + begin * width);
  };
  ForEachArray(trace, cut);
  cut("t", trace.t, ArrayLayout::kPerFrame);
  return true;
}

Trace FramesOf(const Trace& trace, const std::vector<size_t>& frames) {
  Trace part{.grid = trace.grid, .capture = trace.capture};
  const auto copy = [&](const char*, auto& values, ArrayLayout layout, const auto& all) {
    const size_t width = all.empty() ? 0 : ValuesPerFrame(layout, trace.grid);
    values.resize(frames.size() * width);
    for (size_t k = 0; k < frames.size(); ++k)
      std::copy_n(all.data() + frames[k] * width, width, values.data() + k * width);
  };
  ForEachArray(part, copy, trace);
  copy("t", part.t, ArrayLayout::kPerFrame, trace.t);
  return part;
}

std::string DescribeCapture(const Trace& trace) {
  const Capture& capture = trace.capture;
  std::string text = fmt::format("{}, {:.1f} s at {:.2f} fps", Counted(trace.frames(), "frame"),
                                 trace.duration_s(), trace.MeanFps());
  if (!capture.codec.empty()) {
    text += fmt::format(", {} {}, {}{} {} range", FormatPixelSize(capture.frame), capture.codec,
                        capture.matrix, capture.matrix_guessed ? " (guessed)" : "", capture.range);
  }
  if (!capture.columns.empty()) text += ", from " + capture.columns;
  if (trace.grid.count() > 0)
    text += fmt::format(", {} x {} cells", trace.grid.columns, trace.grid.rows);
  return capture.synthetic ? text + ", synthetic" : text;
}

Trace MergeCells(const Trace& trace, int across, int down) {
  const CellGrid& fine = trace.grid;
  const CellGrid grid{
      fine.rows / down, fine.columns / across, {fine.cell.width * across, fine.cell.height * down}};
  Trace merged = trace;
  merged.grid = grid;
  ForEachArray(merged, [&]<typename T>(const char*, std::vector<T>& values, ArrayLayout layout) {
    if (layout != ArrayLayout::kPerCell || values.empty()) return;
    std::vector<T> means(trace.frames() * grid.count() * 3);
    for (size_t i = 0; i < means.size(); ++i) {
      const size_t cell = i / 3 % grid.count();
      const size_t corner =
          cell / grid.columns * down * fine.columns + cell % grid.columns * across;
      const T* first =
          &values[trace.CellIndex(i / 3 / grid.count(), corner, static_cast<int>(i % 3))];
      double sum = 0;
      for (ptrdiff_t row = 0; row < down; ++row) {
        for (ptrdiff_t column = 0; column < across; ++column)
          sum += first[3 * (row * fine.columns + column)];
      }
      means[i] = static_cast<T>(sum / (across * down) + (sizeof(T) == 1 ? 0.5 : 0));
    }
    values = std::move(means);
  });
  return merged;
}

}  // namespace smartphox
