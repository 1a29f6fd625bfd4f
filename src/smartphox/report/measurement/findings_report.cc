#include "smartphox/report/measurement/findings_report.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

double MedianOf(const std::vector<Quality>& quality, double Quality::*field) {
  Series values;
  for (const Quality& second : quality) values.push_back(second.*field);
  return Median(Present(values));
}

Json ByMethod(const std::vector<std::pair<std::string, double>>& rates) {
  Json json = Json::object();
  for (const auto& [name, rate] : rates) json[name] = rate;
  return json;
}

Json QualityJson(const Findings& findings) {
  const std::vector<Quality>& quality = findings.quality;
  std::map<std::string, size_t> seconds;
  for (const auto& flags : findings.annotations.Flags(quality.size())) {
    for (const std::string& flag : flags) ++seconds[flag];
  }
  return {{"score", MedianOf(quality, &Quality::score)},
          {"q_kurt", MedianOf(quality, &Quality::q_kurt)},
          {"perfusion_percent", MedianOf(quality, &Quality::perfusion_percent)},
          {"best_channel", kChannelNames[findings.pulse.waveform.best_channel]},
          {"flagged_seconds", seconds}};
}

Json AnnotationsJson(const Findings& findings) {
  const double duration_s = findings.pulse.duration_s;
  Json all = Json::array();
  for (const Annotation& one : findings.annotations.all()) {
    Json channels = Json::array();
    for (size_t c = 0; c < 3; ++c) {
      if (one.channels[c]) channels.push_back(kChannelNames[c]);
    }
    all.push_back({{"kind", RowOf(one.kind).key},
                   {"start_s", findings.start_s + std::fmax(one.start_s, 0)},
                   {"end_s", findings.start_s + std::fmin(one.end_s, duration_s)},
                   {"channels", channels},
                   {"message", one.Message()}});
  }
  return all;
}

Json CaptureJson(const Findings& findings) {
  const PilotCheck& capture = findings.capture;
  const auto each = [&](double ChannelLevel::*field) {
    const auto& [red, green, blue] = capture.channels;
    return Json{red.*field, green.*field, blue.*field};
  };
  return {{"levels", each(&ChannelLevel::level)},
          {"headroom", each(&ChannelLevel::headroom)},
          {"pulse_percent", capture.pulse_percent},
          {"saturated_share", each(&ChannelLevel::saturated_share)},
          {"usable_for_spo2", capture.usable},
          {"unusable_because", findings.annotations.UnusableBecause()}};
}

std::map<std::string, size_t> MarkedSeconds(const Oxygen& oxygen) {
  std::map<std::string, size_t> seconds;
  for (const Mark mark : oxygen.marks) {
    if (mark != Mark::kNone) ++seconds[MarkName(mark)];
  }
  return seconds;
}

std::string RatioText(const Oxygen& oxygen) {
  std::vector<std::string> parts;
  for (const auto& [name, ratio] : oxygen.ratio_by_method) {
    if (name == kLeadingRatioMethod && name != oxygen.ratio_method && !IsMissing(ratio))
      parts.push_back(fmt::format("{:.3f} ({})", ratio, name));
  }
  if (!IsMissing(oxygen.ratio.overall)) {
    parts.push_back(fmt::format("{:.3f} ({})", oxygen.ratio.overall, oxygen.ratio_method));
  } else if (parts.empty()) {
    parts.push_back("unavailable: " + oxygen.ratio.reason);
  } else {
    parts.push_back(fmt::format("none by {}: {}", oxygen.ratio_method, oxygen.ratio.reason));
  }
  if (const Series clusters = Present(oxygen.film.meta_roi.clusters); !clusters.empty())
    parts.push_back(fmt::format("Meta-ROI chose among {:.0f} clusters (median)", Median(clusters)));
  return Join(parts, "; ");
}

std::string Spo2Text(const Findings& findings) {
  const Oxygen& oxygen = findings.oxygen;
  if (IsMissing(oxygen.spo2.overall)) return "unavailable: " + oxygen.spo2.reason;
  const std::string source = fmt::format(
      "{}{}{}", oxygen.method,
      IsMissing(oxygen.personal_offset) ? ""
                                        : ", personal offset " + Fixed(oxygen.personal_offset, 1),
      findings.synthetic ? "; synthetic" : "");
  // The interval was found on recordings like those of the training, and does not hold for others.
  if (!oxygen.doubts.empty()) {
    return fmt::format("unreliable: {:.1f} % ({}), but {}", oxygen.spo2.overall, source,
                       Join(oxygen.doubts, "; and "));
  }
  std::string text = fmt::format("{:.1f} % (95 % interval {} to {}; {}), lowest {:.1f} %",
                                 oxygen.spo2.overall, Fixed(oxygen.interval.low, 1),
                                 Fixed(oxygen.interval.high, 1), source, oxygen.spo2_min);
  std::map<Mark, size_t> seconds;
  for (const Mark mark : oxygen.marks) ++seconds[mark];
  seconds.erase(Mark::kNone);
  for (const auto& [mark, count] : seconds)
    text += fmt::format("; {} s left out for {}", count, RowOf(mark).label);
  return text;
}

const char* RhythmNote(const Findings& findings) {
  return findings.pulse.rhythm == Rhythm::kIrregular ? ", irregular" : "";
}

}  // namespace

std::string FindingsLine(const Findings& findings) {
  if (IsMissing(findings.heart_rate.overall)) return "no heart rate";
  std::string line = fmt::format("{:5.1f} bpm{}, quality {:.2f}", findings.heart_rate.overall,
                                 RhythmNote(findings), MedianOf(findings.quality, &Quality::score));
  if (!IsMissing(findings.hrv.rmssd_ms))
    line += fmt::format(", RMSSD {:.0f} ms", findings.hrv.rmssd_ms);
  if (!IsMissing(findings.breathing.overall))
    line += fmt::format(", breathing {:.1f}", findings.breathing.overall);
  if (!IsMissing(findings.oxygen.spo2.overall)) {
    line += fmt::format(", SpO2 {:.1f} %{}", findings.oxygen.spo2.overall,
                        findings.oxygen.doubts.empty() ? "" : " (unreliable)");
  }
  return findings.synthetic ? line + ", synthetic" : line;
}

std::vector<std::pair<std::string, std::string>> ReadingLines(const Findings& findings) {
  const Hrv& hrv = findings.hrv;
  std::vector<std::pair<std::string, std::string>> lines;
  const auto line = [&](const char* label, const std::string& value) {
    lines.emplace_back(label, value);
  };
  const auto rate = [&](const char* label, const Rate& measured, int decimals,
                        const std::string& unit) {
    line(label, IsMissing(measured.overall) ? "unavailable: " + measured.reason
                                            : Fixed(measured.overall, decimals) + unit);
  };
  rate("Heart rate", findings.heart_rate, 1, fmt::format(" bpm{}", RhythmNote(findings)));
  if (findings.pulse.rhythm == Rhythm::kIrregular)
    line("", "this describes the intervals between beats, and is no diagnosis");
  line("HRV",
       IsMissing(hrv.rmssd_ms)
           ? "unavailable: " + hrv.reason
           : fmt::format("RMSSD {:.0f} ms, SDNN {:.0f} ms, pNN50 {:.0f} % ({} used, {} left out)",
                         hrv.rmssd_ms, hrv.sdnn_ms, hrv.pnn50_percent,
                         Counted(hrv.intervals, "beat"), hrv.left_out));
  if (!IsMissing(hrv.rmssd_ms))
    line("", IsMissing(hrv.lf_ms2)
                 ? hrv.reason
                 : fmt::format("LF {:.0f} ms^2, HF {:.0f} ms^2", hrv.lf_ms2, hrv.hf_ms2));
  rate("Breathing", findings.breathing, 1, " a minute");
  line("Ratio", RatioText(findings.oxygen));
  line("SpO2", Spo2Text(findings));
  line("Quality", Fixed(MedianOf(findings.quality, &Quality::score), 2) + " of 1");
  return lines;
}

std::string FindingsText(const Findings& findings) {
  std::vector<std::pair<std::string, std::string>> lines = {
      {"Recording", findings.description}, {"Capture", findings.annotations.Verdict()}};
  for (int c = 0; c < 3; ++c)
    lines.emplace_back(
        "", fmt::format("{}: {}", kChannelNames[c], findings.capture.DescribeChannel(c)));
  Append(lines, ReadingLines(findings));
  std::string text;
  for (const auto& [label, value] : lines)
    text += fmt::format("{:<12}{}\n", label,
                        ReplaceAll(Wrap(value, 88), "\n", "\n" + std::string(12, ' ')));
  return text;
}

Json FindingsDocument(const Findings& findings, const Provenance& provenance) {
  const Oxygen& oxygen = findings.oxygen;
  const Hrv& hrv = findings.hrv;
  Series beat_times;
  for (const Beat& beat : findings.pulse.beats)
    beat_times.push_back(std::round((findings.start_s + beat.time_s) * 1e4) / 1e4);
  Json json = StartDocument("smartphox-measurement", 1, provenance);
  json.update(
      {{"synthetic", findings.synthetic},
       {"recording", findings.description},
       {"start_s", findings.start_s},
       {"duration_s", findings.pulse.duration_s},
       {"heart_rate_bpm", findings.heart_rate.overall},
       {"rhythm", TextOrNull(RhythmName(findings.pulse.rhythm))},
       {"breathing_rate_bpm", findings.breathing.overall},
       {"spo2", oxygen.spo2.overall},
       {"spo2_reliable", IsMissing(oxygen.spo2.overall) ? Json() : Json(oxygen.doubts.empty())},
       {"spo2_unreliable_because", oxygen.doubts},
       {"spo2_interval", {oxygen.interval.low, oxygen.interval.high}},
       {"spo2_min", oxygen.spo2_min},
       {"spo2_marked_seconds", MarkedSeconds(oxygen)},
       {"spo2_method", TextOrNull(oxygen.method)},
       {"personal_offset", oxygen.personal_offset},
       {"ratio", oxygen.ratio.overall},
       {"ratio_method", oxygen.ratio_method},
       {"meta_roi_clusters", Median(Present(oxygen.film.meta_roi.clusters))},
       {"hrv",
        {{"rmssd_ms", hrv.rmssd_ms},
         {"sdnn_ms", hrv.sdnn_ms},
         {"pnn50_percent", hrv.pnn50_percent},
         {"lf_ms2", hrv.lf_ms2},
         {"hf_ms2", hrv.hf_ms2},
         {"lf_hf_ratio", hrv.lf_ms2 / hrv.hf_ms2},
         {"intervals", hrv.intervals},
         {"left_out", hrv.left_out}}},
       {"ratio_by_method", ByMethod(oxygen.ratio_by_method)},
       {"heart_rate_by_method", ByMethod(findings.heart_rate_by_method)},
       {"breathing_by_method", ByMethod(findings.breathing_by_method)},
       {"quality", QualityJson(findings)},
       {"capture", CaptureJson(findings)},
       {"annotations", AnnotationsJson(findings)},
       {"unavailable", Json::object()},
       {"warnings", findings.AllWarnings()},
       {"beat_times_s", beat_times}});
  for (const auto& [key, reason] : {std::pair{"heart_rate_bpm", findings.heart_rate.reason},
                                    {"breathing_rate_bpm", findings.breathing.reason},
                                    {"hrv", hrv.reason},
                                    {"ratio", oxygen.ratio.reason},
                                    {"spo2", oxygen.spo2.reason}}) {
    if (!reason.empty()) json["unavailable"][key] = reason;
  }
  return json;
}

std::string FindingsJson(const Findings& findings, const Provenance& provenance) {
  return FormatJson(FindingsDocument(findings, provenance));
}

}  // namespace smartphox
