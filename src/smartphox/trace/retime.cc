#include "smartphox/trace/retime.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/error.h"

namespace smartphox {
namespace {

// A capture has one warning on its speed.
void WarnOfSpeed(const std::string& text, Capture& capture) {
  std::erase(capture.warnings, capture.speed_warning);
  capture.warnings.push_back(capture.speed_warning = text);
}

void SayOfSpeed(const std::string& text, Capture& capture) {
  WarnOfSpeed((capture.speed.empty() ? "retimed" : capture.speed) + ": " + text, capture);
}

// The rate between gaps, of which a slow-motion video may have a long one after its first frame.
double SteadyFps(const Trace& trace) {
  const double usual_s = trace.FrameStep();
  Series steps = Differences(trace.t);
  std::erase_if(steps, [&](double step_s) { return step_s >= kGapSteps * usual_s; });
  return steps.size() + 1 == trace.frames() ? trace.MeanFps() : 1 / Mean(steps);
}

void Retime(double fps, std::string_view source, Trace& trace) {
  const double stamped_fps = SteadyFps(trace);
  for (double& time_s : trace.t) time_s *= stamped_fps / fps;
  trace.capture.key_frame_interval_s *= stamped_fps / fps;
  trace.capture.false_time.clear();
  SayOfSpeed(
      fmt::format("its time is false at {:.0f} fps, so the true rate of {:g} fps is used, {}",
                  stamped_fps, fps, source),
      trace.capture);
  trace.Validate();
}

}  // namespace

void MarkFalseTime(const std::string& kind, Capture& capture) {
  capture.speed = kind;
  SayOfSpeed(
      "its time is false and the file does not give the true frame rate, so no rate can be "
      "measured; give the rate that it was filmed at with --fps (a study's fps column), or film "
      "at normal speed",
      capture);
  capture.false_time = capture.warnings.back();
}

void ApplySpeedMarks(const SpeedMarks& marks, Trace& trace) {
  constexpr double kFastestOrdinaryFps = 61;
  Capture& capture = trace.capture;
  const double stamped_fps = SteadyFps(trace);
  const bool is_lapse = marks.filmed_fps > 0 && marks.filmed_fps < stamped_fps / 1.15;
  // In dim light a camera falls behind its rate, and its stamps stay true. None slows 30 fps down.
  const bool is_slow = marks.filmed_fps > 1.5 * stamped_fps && marks.filmed_fps > 31;
  if (!is_lapse && !is_slow) {
    const bool has_true_stamps = marks.filmed_fps > kFastestOrdinaryFps;
    if (!marks.kind.empty() && !has_true_stamps) MarkFalseTime(marks.kind, capture);
    return;
  }
  // Ordinary videos have sound, and keep their tag when they fall behind or are converted.
  if (marks.kind.empty() && marks.has_sound && marks.filmed_fps > 23 &&
      marks.filmed_fps < kFastestOrdinaryFps) {
    WarnOfSpeed(
        fmt::format("tagged as filmed at {0:g} fps and stamped at {1:.4g}; since it has sound, the "
                    "stamps are "
                    "taken as true; if it does not play at its real speed, give --true-fps {0:g}",
                    marks.filmed_fps, stamped_fps),
        capture);
    return;
  }
  capture.speed = is_slow ? "slow motion" : "time-lapse";
  Retime(marks.filmed_fps, "as the file says", trace);
}

double GivenRate::For(const Capture& capture) const {
  return IsMissing(true_fps) && !capture.speed.empty() ? fps : true_fps;
}

double RateOfUntimed(const GivenRate& rate, Capture& capture) {
  capture.speed = "untimed";
  capture.given_fps = rate.For(capture);
  if (IsMissing(capture.given_fps)) {
    Fail(
        "is a raw video whose frames have no times; give the rate that it was filmed at with "
        "--fps, or in the study's fps column");
  }
  return capture.given_fps;
}

void ApplyGivenRate(const GivenRate& rate, Trace& trace) {
  const double fps = rate.For(trace.capture);
  if (IsMissing(fps) || fps == trace.capture.given_fps) return;
  trace.capture.given_fps = fps;
  Retime(fps, "as was given", trace);
}

}  // namespace smartphox
