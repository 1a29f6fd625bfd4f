#include "smartphox/report/alignment_report.h"

#include "smartphox/calibration/apply.h"
#include "smartphox/calibration/method_table.h"
#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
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

Chart PulsesAt(double offset_s, const OximeterLog& log, const PairedLog& paired,
               const Pulse& camera) {
  const Series& filmed = camera.heart_rate.per_second;
  const Series logged = SampleLog(log, log.pulse, offset_s, filmed.size());
  Chart chart{
      .title = "The two pulses",
      .x = {"Recording time (s)", 0, camera.duration_s},
      .y = {"Pulse (beats a minute)"},
      .layers = {PerSecondLine(fmt::format("log, at an offset of {:.0f} s", offset_s), 0, logged),
                 PerSecondLine("camera", 1, filmed)},
      .height = 240};
  std::vector<std::string> gaps(filmed.size());
  for (size_t second = 0; second < gaps.size(); ++second) {
    if (IsMissing(filmed[second])) gaps[second] = "the camera gave no pulse";
    if (IsMissing(logged[second])) gaps[second] = "the log has no pulse";
  }
  chart.gaps = PerSecondGaps(gaps);
  for (const OffsetChange& change : paired.check.changes)
    chart.rules.push_back({"the offset changes", change.at_s, true});
  return chart;
}

// The reference, the ratio of ratios and the levels, as far as there are any.
std::vector<Chart> OxygenPanels(const PairedLog& paired, const Trace& trace, const Pulse& camera) {
  FeatureSource source(trace, {});
  const Windowing& windowing = source.windowing();
  const Features ratios =
      Conditions(camera).Screen(MethodWithFeatures("full-frame").extract(source));
  std::vector<Layer> levels;
  for (const int channel : {kRed, kGreen, kBlue}) {
    Series means = windowing.Means(windowing.Levels(std::nullopt, channel));
    const double usual = Median(Present(means));
    if (!(usual > 0)) continue;
    for (double& mean : means) mean = 100 * (mean / usual - 1);
    constexpr std::array<size_t, 3> kInks = {2, 3, 1};  // The nearest to each channel's colour.
    levels.push_back(PerSecondLine(fmt::format("{} ({:.0f})", kChannelNames[channel], usual),
                                   kInks[channel], means));
  }
  std::vector<Chart> panels;
  const auto add = [&](const char* label, const std::vector<Layer>& layers) {
    panels.push_back({.title = "The reference and the camera's colours",
                      .x = {"Recording time (s)", 0, camera.duration_s},
                      .y = {label},
                      .layers = layers,
                      .height = 180,
                      .caption = "The ratio of ratios is the whole frame's, and each level is "
                                 "drawn about its median, which the legend gives."});
  };
  if (!Present(paired.spo2).empty()) {
    add("Oximeter SpO2 (%)", {PerSecondLine("", 0, paired.spo2)});
    panels[0].rules = {{"", kLowSpo2}};
  }
  if (!Present(ratios.Column(0)).empty())
    add("Ratio of ratios", {PerSecondLine("", 0, ratios.Column(0))});
  add("Level change (%)", levels);
  return panels;
}

}  // namespace

std::string LogJson(const OximeterLog& log, const Provenance& provenance) {
  Json json = Describe(log, provenance);
  json.update({{"offset_s", nullptr}, {"t", log.t}, {"spo2", log.spo2}, {"pulse", log.pulse}});
  return FormatJson(json);
}

std::string AlignmentJson(const OximeterLog& log, const PairedLog& paired, const Take& take,
                          bool synthetic, const Provenance& provenance) {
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
  json["offset_changes"] = Json::array();
  for (const OffsetChange& change : paired.check.changes) {
    json["offset_changes"].push_back(
        {{"at_s", change.at_s}, {"before_s", change.before_s}, {"after_s", change.after_s}});
  }
  json["take"] = {{"keep", take.keep()},
                  {"because", take.because},
                  {"faults", Json::array()},
                  {"lowest_spo2", take.lowest_spo2},
                  {"seconds_below_90", take.seconds_below_90}};
  for (const Take::Fault& fault : take.faults) json["take"]["faults"].push_back(fault.code);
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

std::string AlignmentHtml(const OximeterLog& log, const PairedLog& paired, const Take& take,
                          const Trace& trace, const Pulse& camera) {
  const bool synthetic = trace.capture.synthetic;
  const bool is_paired = paired.fault.empty();
  const Alignment& alignment = paired.alignment;
  std::vector<Chart> panels = {PulsesAt(0, log, paired, camera)};
  const double offset_s = is_paired ? alignment.offset_s : paired.unclear_offset_s;
  if (!IsMissing(offset_s)) {
    panels.push_back(PulsesAt(offset_s, log, paired, camera));
    panels[0].caption =
        is_paired ? fmt::format(
                        "Before: offset 0 s. After: offset {:.2f} s, at which they should rise and "
                        "fall together. Log time = recording time + offset.",
                        offset_s)
                  : fmt::format("At the best offset, {:g} s, they did not match clearly enough.",
                                offset_s);
  }
  Figures figures = {{"", RenderPanels(OxygenPanels(paired, trace, camera), synthetic)},
                     {"", RenderPanels(panels, synthetic)}};
  std::vector<std::string> warnings = log.warnings;
  Append(warnings, paired.warnings);
  Page page{"Alignment", synthetic, take.Describe()};
  page.sections = {
      {"",
       {Paragraph{kNeverByAgreement}, figures, Paragraph{"The log: " + log.Describe() + "."},
        Bullets{"Warnings", warnings}}}};
  if (!is_paired) return RenderPage(page);
  std::string found_by =
      alignment.method + (alignment.detail.empty() ? "" : ": ") + alignment.detail;
  if (!IsMissing(alignment.confidence))
    found_by += ", confidence " + Fixed(alignment.confidence, 2);
  page.tiles = {{"Offset", fmt::format("{:.2f} s", alignment.offset_s), found_by},
                {"By the pulse", paired.check.Name(),
                 IsMissing(paired.check.pulse_offset_s)
                     ? ""
                     : fmt::format("it gives {:.0f} s", paired.check.pulse_offset_s)},
                {"Lowest SpO2", Fixed(take.lowest_spo2, 0) + " %",
                 fmt::format("{} s below {:g} %", take.seconds_below_90, kLowSpo2)}};
  return RenderPage(page);
}

}  // namespace smartphox
