#include "smartphox/trace/capture_check.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/trace/exposure.h"
#include "smartphox/trace/saturation.h"

namespace smartphox {
namespace {

// Under this level one step of an 8-bit video is larger than the pulse.
constexpr double kDarkLevel = 14;
constexpr double kDimPicture = 64;
constexpr double kLeastSpo2Fps = 14.5;
// At 0.013 bits a pixel the ratio of a real clip was 4 % off, and at 0.005 and 0.009, 14 and 22 %.
constexpr double kLeastBitsAPixel = 0.01;
constexpr double kMostRepeats = 0.1;
constexpr size_t kFramesLookedAt = 300;

size_t StrideOf(const Trace& trace) { return trace.frames() / kFramesLookedAt + 1; }

void MeasureLevels(const Trace& trace, const Saturation& saturation, CaptureReview& review) {
  const size_t stride = StrideOf(trace);
  review.saturated_by_cell.resize(trace.cells.empty() ? 0 : trace.grid.count());
  for (int channel = 0; channel < 3; ++channel) {
    Series brightest;
    Series by_cell(review.saturated_by_cell.size());
    for (size_t frame = 0; frame < trace.frames(); frame += stride) {
      double& top = brightest.emplace_back(trace.Colour(frame, channel));
      for (size_t cell = 0; cell < by_cell.size(); ++cell) {
        top = std::max<double>(top, trace.cells[trace.CellIndex(frame, cell, channel)]);
        by_cell[cell] += saturation.CellPercent(frame, cell, channel) / 100;
      }
    }
    for (size_t cell = 0; cell < by_cell.size(); ++cell) {
      double& worst = review.saturated_by_cell[cell];
      worst = std::max(worst, by_cell[cell] / brightest.size());
    }
    ChannelLevel& level = review.channels[channel];
    for (size_t frame = 0; frame < trace.frames(); ++frame)
      level.saturated_share += saturation.FramePercent(frame, channel);
    level.saturated_share /= 100.0 * trace.frames();
    level.level = Median(EveryNth(SeriesView(trace.rgb).subspan(channel), 3 * stride));
    level.headroom = std::max(0.0, std::fmin(saturation.Ceiling(channel), 255) - Median(brightest));
  }
}

// The fault of one channel's level, or empty.
std::string LevelFault(const Trace& trace, const Saturation& saturation, int channel,
                       const ChannelLevel& level) {
  const char* name = kChannelNames[channel];
  if (100 * level.saturated_share >= kUnusablePercent) {
    const double ceiling = saturation.Ceiling(channel);
    return fmt::format(
        "{} is {:.0f} % {}; lower the exposure or ISO, and lock it", name,
        100 * level.saturated_share,
        ceiling < 252 ? fmt::format("saturated, at a level of {:.0f}", ceiling) : "clipped at 255");
  }
  double black = 0;
  double brightest = 0;
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    brightest = std::max(brightest, trace.Colour(frame, channel));
    black += BlackPercent(trace, frame, channel) / trace.frames();
  }
  // Colour means of one channel leave the others at 0.
  if (brightest == 0 && trace.capture.codec.empty()) return "";
  const bool is_dark = channel != kBlue && level.level < kDarkLevel;
  if (black < kUnusablePercent && !is_dark) return "";
  return fmt::format(
      "{} is {}; turn the torch on, and lock the white balance with more gain on {}", name,
      black >= kUnusablePercent ? fmt::format("{:.0f} % black at 0", black)
                                : fmt::format("too dark, at a level of {:.0f}", level.level),
      name);
}

void CheckLevels(const Trace& trace, CaptureReview& review) {
  const Saturation saturation(trace);
  MeasureLevels(trace, saturation, review);
  if (trace.capture.scale != LevelScale::kCamera) return;
  const auto& [red, green, blue] = review.channels;
  if (std::max({red.level, green.level, blue.level}) < kDimPicture && green.level > 0 &&
      std::min(red.level, green.level) < kDarkLevel) {
    review.unusable.push_back(fmt::format(
        "the picture is too dark, with red at {:.0f} and green at {:.0f} of 255; turn the torch "
        "on, and raise the exposure or ISO",
        red.level, green.level));
    return;
  }
  for (int channel = 0; channel < 3; ++channel) {
    const std::string fault = LevelFault(trace, saturation, channel, review.channels[channel]);
    if (!fault.empty()) (channel == kBlue ? review.faults : review.unusable).push_back(fault);
  }
}

// The share of the cells that an encoder left as they were in the frame before.
double RepeatedShare(const Trace& trace) {
  double repeats = 0;
  double all = 0;
  for (size_t frame = 1; frame < trace.frames() && !trace.cells.empty(); frame += StrideOf(trace)) {
    for (size_t cell = 0; cell < trace.grid.count(); ++cell, ++all) {
      const auto is_same = [&](int channel) {
        return std::abs(trace.cells[trace.CellIndex(frame, cell, channel)] -
                        trace.cells[trace.CellIndex(frame - 1, cell, channel)]) < 0.02;
      };
      repeats += is_same(kRed) && is_same(kGreen) && is_same(kBlue) ? 1 : 0;
    }
  }
  return repeats / all;
}

void CheckRates(const Trace& trace, std::vector<std::string>& unusable) {
  const Capture& capture = trace.capture;
  const double fps = 1 / trace.FrameStep();
  if (fps < kLeastSpo2Fps && capture.false_time.empty()) {
    unusable.push_back(fmt::format(
        "the frame rate is too low, at {:.0f} frames a second; film at 30 fps, with an exposure "
        "time of 1/30 s or less",
        fps));
  }
  const double pixels_a_second = fps * capture.frame.width * capture.frame.height;
  if (capture.bit_rate < kLeastBitsAPixel * pixels_a_second &&
      RepeatedShare(trace) > kMostRepeats) {
    unusable.push_back(fmt::format(
        "the bit rate is too low, at {:.0f} kbit/s, so the encoder smooths the pulse away; film at "
        "the highest quality, and copy the original file, not one that a messenger has compressed",
        capture.bit_rate / 1000));
  }
}

void CheckExposure(const Trace& trace, std::vector<std::string>& faults) {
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

CaptureReview::CaptureReview(const Trace& trace) : faults(trace.capture.warnings) {
  CheckLevels(trace, *this);
  const bool is_dark = std::max(channels[kRed].level, channels[kGreen].level) < kDimPicture;
  const size_t of_levels = unusable.size();
  CheckRates(trace, unusable);
  faults.insert(faults.begin() + std::ssize(trace.capture.warnings), unusable.begin(),
                unusable.end());
  // A dark, slow or starved video jumps whatever its exposure does.
  if (unusable.size() == (is_dark ? 0 : of_levels)) CheckExposure(trace, faults);
  CheckTiming(trace, faults);
}

std::vector<std::string> CheckCapture(const Trace& trace) { return CaptureReview(trace).faults; }

}  // namespace smartphox
