#include "smartphox/quality/pilot_check.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dsp/butterworth.h"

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

}  // namespace

PilotCheck::PilotCheck(const Assessment& assessment)
    : usable(assessment.annotations.IsUsable()), channels(assessment.channels) {
  for (int channel = 0; channel < 3; ++channel)
    pulse_percent[channel] = PulsePercent(assessment.trace(), channel);
}

std::string PilotCheck::DescribeChannel(int channel) const {
  const ChannelLevel& level = channels[channel];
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
    const auto each = [&channels = check.channels](double ChannelLevel::*field, double scale) {
      const auto& [red, green, blue] = channels;
      return fmt::format("{:3.0f} {:3.0f} {:3.0f}", scale * (red.*field), scale * (green.*field),
                         scale * (blue.*field));
    };
    text += fmt::format(
        "\n{:<{}}  {}  {}  {:5.2f}  {}  {}", name, width, each(&ChannelLevel::level, 1),
        each(&ChannelLevel::headroom, 1), fmt::join(check.pulse_percent, " "),
        each(&ChannelLevel::saturated_share, 100), check.usable ? "usable" : "not usable");
  }
  return text;
}

}  // namespace smartphox
