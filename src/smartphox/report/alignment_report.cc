#include "smartphox/report/alignment_report.h"

#include "smartphox/core/containers.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/report/drawing/chart.h"
#include "smartphox/report/drawing/page.h"

namespace smartphox {
namespace {

Json Describe(const OximeterLog& log, const Provenance& provenance) {
  Json json = StartDocument("smartphox-alignment", 1, provenance);
  json["log"] = {{"format", log.format},
                 {"columns", log.columns},
                 {"start", log.start ? Json(log.start->Describe()) : Json()},
                 {"records", log.size()},
                 {"duration_s", log.t.back()},
                 {"step_s", log.Step()},
                 {"valid_spo2", Present(log.spo2).size()},
                 {"valid_pulse", Present(log.pulse).size()},
                 {"dropped", log.dropped}};
  json["warnings"] = log.warnings;
  return json;
}

}  // namespace

std::string LogJson(const OximeterLog& log, const Provenance& provenance) {
  Json json = Describe(log, provenance);
  json.update({{"offset_s", nullptr}, {"t", log.t}, {"spo2", log.spo2}, {"pulse", log.pulse}});
  return FormatJson(json);
}

std::string AlignmentJson(const OximeterLog& log, const PairedLog& paired, bool synthetic,
                          const Provenance& provenance) {
  const Alignment& alignment = paired.alignment;
  Json json = Describe(log, provenance);
  json.update({{"offset_s", alignment.offset_s},
               {"method", alignment.method},
               {"confidence", alignment.confidence},
               {"detail", TextOrNull(alignment.detail)},
               {"offset_check", paired.check.Name()},
               {"pulse_offset_s", paired.check.pulse_offset_s},
               {"pairs", Present(paired.spo2).size()},
               {"synthetic", synthetic}});
  for (const std::string& warning : paired.warnings) json["warnings"].push_back(warning);
  return FormatJson(json);
}

std::string PairedCsv(const PairedLog& paired, const Pulse& camera) {
  CsvWriter csv({"t", "spo2", "pulse", "breathing", "log_t", "camera_pulse"});
  for (size_t second = 0; second < paired.spo2.size(); ++second) {
    csv.Number(second)
        .Number(paired.spo2[second])
        .Number(paired.pulse[second])
        .Number(paired.breathing[second]);
    csv.Number(second + paired.alignment.offset_s)
        .Number(camera.heart_rate.per_second[second], 2)
        .EndRow();
  }
  return csv.str();
}

std::string AlignmentHtml(const OximeterLog& log, const PairedLog& paired, const Pulse& camera,
                          bool synthetic) {
  const Alignment& alignment = paired.alignment;
  const auto figure = [&](const std::string& title, const Series& pulse) {
    Chart chart{
        title,
        {"Recording time (s)", 0},
        {"Pulse (beats a minute)"},
        {PerSecondLine("log", 0, pulse), PerSecondLine("camera", 1, camera.heart_rate.per_second)}};
    std::vector<std::string> gaps(pulse.size());
    for (size_t second = 0; second < gaps.size(); ++second) {
      if (IsMissing(camera.heart_rate.per_second[second]))
        gaps[second] = "the camera gave no pulse";
      if (IsMissing(pulse[second])) gaps[second] = "the log has no pulse";
    }
    chart.gaps = PerSecondGaps(gaps);
    return Figure{"", RenderChart(chart, synthetic)};
  };
  std::vector<std::string> warnings = log.warnings;
  Append(warnings, paired.warnings);
  const size_t seconds = paired.pulse.size();
  Figures figures = {figure("Before: offset 0 s", SampleLog(log, log.pulse, 0, seconds))};
  const Paragraph about{"The log: " + log.Describe() + "."};
  if (!paired.fault.empty()) {
    if (const double best_s = paired.unclear_offset_s; !IsMissing(best_s))
      figures.push_back(
          figure(fmt::format("At the best offset, {:g} s, which was not accepted", best_s),
                 SampleLog(log, log.pulse, best_s, seconds)));
    return RenderPage({"Alignment",
                       synthetic,
                       "The two could not be paired: " + paired.fault + ".",
                       {},
                       {{"", {figures, about, Bullets{"Warnings", warnings}}}}});
  }
  figures.push_back(
      figure(fmt::format("After: offset {:.2f} s", alignment.offset_s), paired.pulse));
  Page page{
      "Alignment",
      synthetic,
      "Log time = recording time + offset. After alignment, the two pulse series should rise and "
      "fall together.",
      {{"Offset", fmt::format("{:.2f} s", alignment.offset_s), ""},
       {"Found by", alignment.method, alignment.detail},
       {"By the pulse", paired.check.Name(),
        IsMissing(paired.check.pulse_offset_s)
            ? ""
            : fmt::format("it gives {:.0f} s", paired.check.pulse_offset_s)}},
      {{"", {figures, about, Bullets{"Warnings", warnings}}}}};
  if (!IsMissing(alignment.confidence))
    page.tiles.push_back({"Confidence", fmt::format("{:.2f}", alignment.confidence), "of 1"});
  return RenderPage(page);
}

}  // namespace smartphox
