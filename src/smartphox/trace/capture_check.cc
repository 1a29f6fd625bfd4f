#include "smartphox/trace/capture_check.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/trace/exposure.h"

namespace smartphox {
namespace {

void CheckLevels(const Trace& trace, std::vector<std::string>& faults) {
  for (int channel = 0; channel < 3; ++channel) {
    double clipped = 0;
    double black = 0;
    double brightest = 0;
    for (size_t frame = 0; frame < trace.frames(); ++frame) {
      clipped += ClippedPercent(trace, frame, channel) / trace.frames();
      brightest = std::max(brightest, trace.Colour(frame, channel));
      black += BlackPercent(trace, frame, channel) / trace.frames();
    }
    if (clipped >= kUnusablePercent) {
      faults.push_back(
          fmt::format("{} is {:.0f} % clipped at 255; lower the exposure or ISO, and lock it",
                      kChannelNames[channel], clipped));
    }
    // Colour means of one channel leave the others at 0.
    if (black >= kUnusablePercent && (brightest > 0 || !trace.capture.codec.empty())) {
      faults.push_back(
          fmt::format("{0} is {1:.0f} % black at 0; turn the torch on, and lock the white balance "
                      "with more gain on {0}",
                      kChannelNames[channel], black));
    }
  }
}

void CheckTiming(const Trace& trace, std::vector<std::string>& faults) {
  const Series steps = Differences(trace.t);
  const double usual_s = Median(steps);
  size_t gaps = 0;
  double dropped = 0;
  for (const double step_s : steps) {
    if (step_s < kGapSteps * usual_s) continue;
    ++gaps;
    dropped += std::round(step_s / usual_s) - 1;
  }
  if (gaps == 0) return;
  const auto longest = std::max_element(steps.begin(), steps.end());
  faults.push_back(fmt::format(
      "about {} dropped in {} (the longest is {:.2f} s, at {:.1f} s); {}",
      Counted(static_cast<size_t>(dropped), "frame"), Counted(gaps, "gap"), *longest,
      trace.t[longest - steps.begin()],
      WasDamaged(trace.capture) ? "the file is damaged, so copy it from the phone again"
                                : "fix the frame rate, close other apps and let the phone cool"));
}

}  // namespace

bool WasDamaged(const Capture& capture) {
  return std::ranges::any_of(
      capture.warnings, [](const std::string& text) { return text.starts_with("damaged in"); });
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

std::vector<std::string> CheckCapture(const Trace& trace) {
  std::vector<std::string> faults = trace.capture.warnings;
  CheckLevels(trace, faults);
  size_t jumps = 0;
  double last_s = -1;
  for (const size_t frame : FindExposureSteps(trace)) {
    if (trace.t[frame] - last_s > 0.5) ++jumps;  // One change of exposure may take several frames.
    last_s = trace.t[frame];
  }
  if (jumps > 0) {
    faults.push_back(Counted(jumps, "exposure jump") +
                     "; lock exposure and white balance, and keep the finger still");
  }
  CheckTiming(trace, faults);
  return faults;
}

}  // namespace smartphox
