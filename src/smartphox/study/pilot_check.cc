#include "smartphox/study/pilot_check.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dsp/butterworth.h"
#include "smartphox/trace/steady_frames.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

// The median over pieces of 2 s, in up to twelve stretches of the recording.
double PulsePercent(const Trace& trace, int channel) {
  const double fps = 1 / trace.FrameStep();
  if (!(fps >= 4 && fps < 1e4)) return kMissing;
  const Butterworth filter = Butterworth::BandPass(2, {0.4, std::min(8.0, 0.45 * fps)}, fps);
  const auto piece = static_cast<size_t>(2 * fps);
  const size_t stretch = 10 * piece;
  Series swings;
  for (size_t begin = 0; begin < trace.frames(); begin += std::max(stretch, trace.frames() / 12)) {
    const Series levels = EveryNth(Slice(trace.rgb, static_cast<ptrdiff_t>(3 * begin + channel),
                                         static_cast<ptrdiff_t>(3 * (begin + stretch))),
                                   3);
    const Series wave = filter.ZeroPhase(levels);
    for (size_t first = 0; first + piece <= wave.size(); first += piece) {
      const SeriesView beats = SeriesView(wave).subspan(first, piece);
      swings.push_back(100 * (Max(beats) - Min(beats)) / std::max(Mean(levels), kBlackLevel));
    }
  }
  return Median(swings);
}

// What is wrong besides the camera's levels and rates, or empty.
std::string PulseFault(const Trace& trace, const Pulse& pulse, const CaptureReview& review) {
  if (trace.capture.scale == LevelScale::kNone)
    return "its values are not levels of light; export the sensor's raw values";
  if (std::min(review.channels[kRed].level, review.channels[kGreen].level) == 0)
    return "it has only one channel, and a ratio needs two; export red and green, or red and "
           "infrared";
  if (!trace.capture.false_time.empty()) return trace.capture.false_time;
  if (!WindowFits(kRateWindowS / 2, kRateWindowS, trace.duration_s()))
    return fmt::format("it is too short, at {:.1f} s; film for 20 s or more", trace.duration_s());
  if (4 * std::ranges::count(pulse.present, true) <
      std::min<double>(pulse.present.size(), trace.frames() * trace.FrameStep()))
    return "it shows no pulse; rest a warm fingertip lightly on the lens and the torch, and keep "
           "still";
  const SteadyFrames steady(trace);
  double artefact_s = 0;
  for (const Artefact& artefact : steady.artefacts())
    artefact_s += artefact.to_s - artefact.from_s + kRateWindowS;
  if (artefact_s > std::max(2.5 * kRateWindowS, 0.8 * trace.duration_s()))
    return "its brightness keeps jumping; lock exposure and white balance, and keep the finger "
           "still";
  return "";
}

}  // namespace

PilotCheck::PilotCheck(const Trace& trace, const Pulse& pulse) : review(trace), grid(trace.grid) {
  for (int channel = 0; channel < 3; ++channel)
    pulse_percent[channel] = PulsePercent(trace, channel);
  // A fault of the camera would explain any of these.
  if (!IsUsable()) return;
  if (std::string fault = PulseFault(trace, pulse, review); !fault.empty())
    review.unusable.push_back(std::move(fault));
}

std::string PilotCheck::Verdict() const {
  return IsUsable() ? "usable for SpO2"
                    : "not usable for SpO2: " + Join(review.unusable, ". Also, ");
}

std::string PilotCheck::DescribeChannel(int channel) const {
  const ChannelLevel& level = review.channels[channel];
  return fmt::format("level {:.0f} of 255, headroom {:.0f}, pulse {} %, {:.0f} % saturated",
                     level.level, level.headroom, Fixed(pulse_percent[channel], 2),
                     100 * level.saturated_share);
}

std::string PilotTable(const std::vector<std::pair<std::string, PilotCheck>>& clips) {
  size_t width = 4;
  for (const auto& clip : clips) width = std::max(width, clip.first.size());
  std::string text = fmt::format(
      "Red, green and blue of each clip:\n{:<{}}  {:^11}  {:^11}  {:^17}  {:^11}  For SpO2", "Clip",
      width, "Level", "Headroom", "Pulse %", "Saturated %");
  for (const auto& [name, check] : clips) {
    const auto each = [&channels = check.review.channels](double ChannelLevel::*field,
                                                          double scale) {
      const auto& [red, green, blue] = channels;
      return fmt::format("{:3.0f} {:3.0f} {:3.0f}", scale * (red.*field), scale * (green.*field),
                         scale * (blue.*field));
    };
    text += fmt::format(
        "\n{:<{}}  {}  {}  {:5.2f}  {}  {}", name, width, each(&ChannelLevel::level, 1),
        each(&ChannelLevel::headroom, 1), fmt::join(check.pulse_percent, " "),
        each(&ChannelLevel::saturated_share, 100), check.IsUsable() ? "usable" : "not usable");
  }
  return text;
}

}  // namespace smartphox
