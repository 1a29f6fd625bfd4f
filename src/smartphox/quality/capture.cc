// The camera's levels, frame rate and bit rate.
#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/quality/assessment.h"

namespace smartphox {
namespace {

size_t StrideOf(const Trace& trace) { return trace.frames() / 300 + 1; }

void MeasureLevel(int channel, Assessment& assessment) {
  const Trace& trace = assessment.trace();
  const size_t stride = StrideOf(trace);
  Series brightest;
  Series by_cell(assessment.saturated_by_cell.size());
  for (size_t frame = 0; frame < trace.frames(); frame += stride) {
    double& top = brightest.emplace_back(trace.Colour(frame, channel));
    for (size_t cell = 0; cell < by_cell.size(); ++cell) {
      top = std::max<double>(top, trace.cells[trace.CellIndex(frame, cell, channel)]);
      by_cell[cell] += assessment.saturation.CellPercent(frame, cell, channel) / 100;
    }
  }
  for (size_t cell = 0; cell < by_cell.size(); ++cell) {
    double& worst = assessment.saturated_by_cell[cell];
    worst = std::max(worst, by_cell[cell] / brightest.size());
  }
  ChannelLevel& level = assessment.channels[channel];
  level.level = Median(EveryNth(SeriesView(trace.rgb).subspan(channel), 3 * stride));
  const double ceiling = std::fmin(assessment.saturation.Ceiling(channel), 255);
  level.headroom = std::max(0.0, ceiling - Median(brightest));
}

// For how much of the picture something holds: overall, from 0 to 100, and whether it is too much
// in each second.
struct Spoilt {
  template <typename Percent>
  Spoilt(const Trace& trace, const Percent& percent_of) : seconds(SecondCount(trace.duration_s())) {
    for (size_t frame = 0; frame < trace.frames();) {
      const size_t second = std::min<size_t>(std::llround(trace.t[frame]), seconds.size() - 1);
      const size_t first = frame;
      double sum = 0;
      do {
        sum += percent_of(frame);
      } while (++frame < trace.frames() && trace.t[frame] < second + 0.5);
      percent += sum / trace.frames();
      seconds[second] = sum >= kThresholds.unusable_percent * (frame - first);
    }
  }

  // Throughout if `finding` is given.
  void Annotate(AnnotationKind kind, int channel, const std::string& finding,
                Annotations& to) const {
    if (!finding.empty())
      return to.Add({kind, kChannelNames[channel] + finding, Channels().set(channel)});
    const double warned_share = to.ratio()[channel] ? kThresholds.warned_share : HUGE_VAL;
    to.AddRuns(kind, seconds, seconds.size(), warned_share, Channels().set(channel));
  }

  double percent = 0;
  std::vector<bool> seconds;
};

void AnnotateLevel(int channel, const Spoilt& saturated, Assessment& assessment) {
  const Trace& trace = assessment.trace();
  const double ceiling = assessment.saturation.Ceiling(channel);
  saturated.Annotate(
      AnnotationKind::kSaturated, channel,
      saturated.percent < kThresholds.unusable_percent ? ""
      : ceiling < 252
          ? fmt::format(" is {:.0f} % saturated, at a level of {:.0f}", saturated.percent, ceiling)
          : fmt::format(" is {:.0f} % clipped at 255", saturated.percent),
      assessment.annotations);
  const double level = assessment.channels[channel].level;
  const Spoilt black(trace, [&](size_t frame) { return BlackPercent(trace, frame, channel); });
  const bool is_dark = assessment.annotations.ratio()[channel] && level < kThresholds.dark_level;
  black.Annotate(AnnotationKind::kBlack, channel,
                 black.percent >= kThresholds.unusable_percent
                     ? fmt::format(" is black in {:.0f} % of the picture", black.percent)
                 : is_dark ? fmt::format(" is too dark, at a level of {:.0f}", level)
                           : "",
                 assessment.annotations);
}

// A table leaves the channels that it lacks at 0.
Channels LackingChannels(const Trace& trace) {
  Channels lacking = trace.capture.codec.empty() ? kAllChannels : Channels();
  for (size_t i = 0; i < trace.rgb.size() && lacking.any(); ++i) {
    if (trace.rgb[i] > 0) lacking.reset(i % 3);
  }
  return lacking;
}

// The share of the cells that an encoder left as they were in the frame before.
double StillCellShare(const Trace& trace) {
  double still = 0;
  double all = 0;
  for (size_t frame = 1; frame < trace.frames() && !trace.cells.empty(); frame += StrideOf(trace)) {
    for (size_t cell = 0; cell < trace.grid.count(); ++cell, ++all) {
      const auto is_same = [&](int channel) {
        return std::abs(trace.cells[trace.CellIndex(frame, cell, channel)] -
                        trace.cells[trace.CellIndex(frame - 1, cell, channel)]) < 0.02;
      };
      still += is_same(kRed) && is_same(kGreen) && is_same(kBlue) ? 1 : 0;
    }
  }
  return still / all;
}

// Gaps that one window holds are one annotation.
void AnnotateGaps(const Trace& trace, double usual_s, bool were_filled, Annotations& annotations) {
  std::vector<Annotation> stretches;
  size_t gaps = 0;
  double dropped = 0;
  size_t longest = 1;
  const auto step_s = [&](size_t frame) { return trace.t[frame] - trace.t[frame - 1]; };
  for (size_t frame = 1; frame < trace.frames(); ++frame) {
    if (step_s(frame) < kGapSteps * usual_s) continue;
    ++gaps;
    dropped += std::round(step_s(frame) / usual_s) - 1;
    if (step_s(frame) > step_s(longest)) longest = frame;
    if (stretches.empty() || trace.t[frame - 1] > stretches.back().end_s + kRateWindowS / 2)
      stretches.push_back({.kind = AnnotationKind::kDroppedFrames, .start_s = trace.t[frame - 1]});
    stretches.back().end_s = trace.t[frame];
  }
  for (Annotation& stretch : stretches) {
    if (!were_filled) {
      stretch.finding = fmt::format(
          "about {} dropped in {} (the longest is {:.2f} s, at {:.1f} s); {}",
          Counted(static_cast<size_t>(dropped), "frame"), Counted(gaps, "gap"), step_s(longest),
          trace.t[longest - 1],
          trace.capture.damaged ? "the file is damaged, so copy it from the phone again"
                                : "fix the frame rate, close other apps and let the phone cool");
    }
    annotations.Add(std::move(stretch));
  }
}

}  // namespace

void AnnotateLevels(Assessment& assessment) {
  using enum AnnotationKind;
  const Trace& trace = assessment.trace();
  Annotations& annotations = assessment.annotations;
  assessment.saturated_by_cell.resize(trace.cells.empty() ? 0 : trace.grid.count());
  for (int channel = 0; channel < 3; ++channel) MeasureLevel(channel, assessment);
  const auto& [red, green, blue] = assessment.channels;
  const bool is_camera = trace.capture.scale == LevelScale::kCamera;
  const bool is_dark = is_camera && green.level > 0 &&
                       std::max({red.level, green.level, blue.level}) < kThresholds.dim_level &&
                       std::min(red.level, green.level) < kThresholds.dark_level;
  if (is_dark) {
    annotations.Add({kDark, fmt::format("the picture is too dark, with red at {:.0f} and green at "
                                        "{:.0f} of 255",
                                        red.level, green.level)});
  }
  const Channels lacking = LackingChannels(trace);
  for (int channel = 0; channel < 3; ++channel) {
    const Spoilt saturated(
        trace, [&](size_t frame) { return assessment.saturation.FramePercent(frame, channel); });
    assessment.channels[channel].saturated_share = saturated.percent / 100;
    const bool is_needed = annotations.ratio()[channel];
    if (lacking[channel] && is_needed && (lacking.count() > 1 || !is_camera)) {
      annotations.Add(
          {kOneChannel,
           fmt::format("it has only one channel of the two that a ratio needs, since {} "
                       "is black or missing",
                       kChannelNames[channel]),
           Channels().set(channel)});
    } else if (is_camera && !is_dark && (is_needed || !lacking[channel])) {
      AnnotateLevel(channel, saturated, assessment);
    }
  }
  // Blood lets red through and stops blue, whatever the white balance makes of them.
  if (trace.capture.codec.empty() && is_camera && !lacking[kRed] && blue.level > 2 * red.level &&
      blue.level > 1.2 * green.level) {
    annotations.Add({kSwappedChannels,
                     fmt::format("its third channel looks like red, at a level of {:.0f} against "
                                 "{:.0f} in the first",
                                 blue.level, red.level),
                     ChannelsOf(kRed, kBlue)});
  }
}

void AnnotateFrames(Assessment& assessment, size_t repeats) {
  using enum AnnotationKind;
  const Trace& trace = assessment.trace();
  const Capture& capture = trace.capture;
  Annotations& annotations = assessment.annotations;
  const double step_s = trace.FrameStep();
  const double lost_share = static_cast<double>(repeats) / (repeats + trace.frames());
  const double fps = 1 / step_s;
  if (repeats > 0) {
    const std::string finding =
        fmt::format("{} ({:.0f} %) only repeat the one before, so they count as lost",
                    Counted(repeats, "frame"), std::max(1.0, 100 * lost_share));
    Annotation found{kRepeatedFrames, finding};
    // A few, such as a picture that froze once, leave the other beats' times alone.
    for (size_t frame = 1; lost_share < kThresholds.warned_share && frame < trace.frames();
         ++frame) {
      if (trace.t[frame] - trace.t[frame - 1] < kGapSteps * step_s) continue;
      found.start_s = std::fmin(found.start_s, trace.t[frame - 1]);
      found.end_s = trace.t[frame];
    }
    annotations.Add(found);
  }
  if (fps < kThresholds.least_fps && capture.false_time.empty()) {
    annotations.Add(
        {kSlowFrames, fmt::format("the frame rate is too low, at {:.0f} {}frames a second", fps,
                                  repeats > 0 ? "new " : "")});
  }
  if (trace.BitsAPixel() < kThresholds.least_bits_a_pixel &&
      StillCellShare(trace) > kThresholds.most_still_cells) {
    annotations.Add({kLowBitRate, fmt::format("the bit rate is too low, at {:.0f} kbit/s, so the "
                                              "encoder smooths the pulse away",
                                              capture.bit_rate / 1000)});
  }
  AnnotateGaps(trace, step_s, repeats > 0, annotations);
}

}  // namespace smartphox
