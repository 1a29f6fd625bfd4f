#include "smartphox/core/text.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/report/measurement/findings_report.h"

namespace smartphox {
namespace {

// Each column's name, and where the JSON has it.
constexpr std::array<std::pair<const char*, const char*>, 27> kSummaryColumns = {{
    {"recording", "/file"},
    {"duration_s", "/duration_s"},
    {"heart_rate_bpm", "/heart_rate_bpm"},
    {"rhythm", "/rhythm"},
    {"breathing_rate_bpm", "/breathing_rate_bpm"},
    {"rmssd_ms", "/hrv/rmssd_ms"},
    {"sdnn_ms", "/hrv/sdnn_ms"},
    {"pnn50_percent", "/hrv/pnn50_percent"},
    {"lf_ms2", "/hrv/lf_ms2"},
    {"hf_ms2", "/hrv/hf_ms2"},
    {"lf_hf_ratio", "/hrv/lf_hf_ratio"},
    {"intervals", "/hrv/intervals"},
    {"left_out", "/hrv/left_out"},
    {"ratio", "/ratio"},
    {"ratio_method", "/ratio_method"},
    {"spo2", "/spo2"},
    {"spo2_lower", "/spo2_interval/0"},
    {"spo2_upper", "/spo2_interval/1"},
    {"spo2_reliable", "/spo2_reliable"},
    {"quality", "/quality/score"},
    {"q_kurt", "/quality/q_kurt"},
    {"perfusion_percent", "/quality/perfusion_percent"},
    {"synthetic", "/synthetic"},
    {"warnings", "/warnings"},
    {"error", "/error"},
    {"spo2_min", "/spo2_min"},
    {"usable_for_spo2", "/capture/usable_for_spo2"},
}};

void AddSummaryCell(const Json& value, CsvWriter& csv) {
  if (value.is_number()) {
    csv.Number(value.get<double>());
  } else if (value.is_array()) {
    csv.Text(Join(value.get<std::vector<std::string>>(), " | "));
  } else {
    csv.Text(value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump());
  }
}

}  // namespace

std::string FindingsCsv(const Findings& findings) {
  const Oxygen& oxygen = findings.oxygen;
  CsvWriter csv({"t", "heart_rate_bpm", "breathing_rate_bpm", "spo2", "quality", "spo2_lower",
                 "spo2_upper", "ratio", "q_kurt", "perfusion_percent", "clipped_percent",
                 "pressure", "flags", "data"});
  auto all_flags = findings.annotations.Flags(findings.quality.size());
  for (size_t second = 0; second < findings.quality.size(); ++second) {
    const Quality& quality = findings.quality[second];
    csv.Number(findings.TimeOf(second))
        .Number(findings.heart_rate.per_second[second], 3)
        .Number(findings.breathing.per_second[second], 3);
    csv.Number(oxygen.spo2.per_second[second])
        .Number(quality.score, 3)
        .Number(oxygen.lower[second], 3)
        .Number(oxygen.upper[second], 3);
    csv.Number(oxygen.ratio.per_second[second])
        .Number(quality.q_kurt, 3)
        .Number(quality.perfusion_percent, 3)
        .Number(quality.clipped_percent, 1);
    std::vector<std::string>& flags = all_flags[second];
    // Release 1.1 had only the longer name.
    if (oxygen.IsInDoubt(second)) flags.insert(flags.end(), {"unreliable", "unreliable SpO2"});
    csv.Text(PressureName(quality.pressure))
        .Text(Join(flags, "|"))
        .Text(findings.synthetic ? "synthetic" : "")
        .EndRow();
  }
  return csv.str();
}

std::string BeatsCsv(const Findings& findings) {
  CsvWriter csv({"t", "interval_ms", "used"});
  for (const Beat& beat : findings.pulse.beats) {
    csv.Number(findings.start_s + beat.time_s, 4)
        .Number(1000 * beat.since_last_s, 1)
        .Number(IsMissing(beat.interval_s) ? 0 : 1)
        .EndRow();
  }
  return csv.str();
}

std::string WaveformCsv(const Findings& findings) {
  CsvWriter csv({"t", "pulse"});
  for (size_t i = 0; i < findings.wave_t.size(); ++i)
    csv.Number(findings.start_s + findings.wave_t[i], 4)
        .Number(findings.wave_percent[i], 5)
        .EndRow();
  return csv.str();
}

void AppendNamedRows(const std::string& recording, const std::string& csv, std::string& table) {
  CsvWriter cell({"recording"});
  cell.Text(recording);
  const std::string name = cell.str().substr(cell.str().find('\n') + 1);
  const std::vector<std::string> lines = Split(csv, '\n');
  for (size_t i = table.empty() ? 0 : 1; i < lines.size() && !lines[i].empty(); ++i)
    table += fmt::format("{},{}\n", i == 0 ? "recording" : name, lines[i]);
}

std::string SummaryCsv(const Json& documents) {
  CsvWriter csv = std::apply(
      [](const auto&... column) { return CsvWriter({std::string_view(column.first)...}); },
      kSummaryColumns);
  for (const Json& document : documents) {
    for (const auto& column : kSummaryColumns) {
      const Json::json_pointer place(column.second);
      AddSummaryCell(document.contains(place) ? document.at(place) : Json(), csv);
    }
    csv.EndRow();
  }
  return csv.str();
}

}  // namespace smartphox
