#include "fuzz/targets.h"

#include <unistd.h>

#include <fstream>
#include <map>

#include "smartphox/alignment/draft/file_names.h"
#include "smartphox/calibration/model_file.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/subject_names.h"
#include "smartphox/evaluation/evaluate.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/io/times/date.h"
#include "smartphox/quality/assessment.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/scoring/results.h"
#include "smartphox/sharing/shared_study.h"
#include "smartphox/statistics/breakdown.h"
#include "smartphox/trace/colour_table.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/completeness.h"
#include "smartphox/video/speed_boxes.h"
#include "smartphox/vitals/breathing.h"
#include "smartphox/vitals/heart_rate_methods.h"
#include "smartphox/vitals/hrv.h"
#include "smartphox/vitals/quality.h"

namespace smartphox {
namespace {

// Removed when it goes out of scope.
// In a folder of its own, since a study's reader searches that for files that it misses.
struct ScratchFile {
  explicit ScratchFile(std::string_view bytes) {
    std::filesystem::create_directory(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
  }
  Path path =
      std::filesystem::temp_directory_path() / fmt::format("smartphox-fuzz-{}", getpid()) / "input";
  ~ScratchFile() {
    unlink(path.c_str());
    rmdir(path.parent_path().c_str());
  }
};

void Date(std::string_view bytes) {
  const auto time = ParseAnyDateTime(bytes);
  if (!time) Fail("no date");
  FormatDateTime(time->WallClockSeconds());
}

void AnyTable(std::string_view bytes) {
  Table table = Table::Parse(bytes, {[](std::string_view key) { return key == "subject"; }}, {});
  table.RequireFittingRows({.skip_bad_rows = true});
  for (size_t column = 0; column < table.columns(); ++column)
    table.Describe(table.Select(std::to_string(column + 1)));
}

void Log(std::string_view bytes) {
  // The options lead through other code.
  const std::array<LogOptions, 2> options = {
      {{.spo2_column = "2",
        .table = {true, "dmy", "ms"},
        .strict_flags = true,
        .time_zone = "Europe/Paris"},
       {.table = {.skip_bad_rows = true, .time_unit = "min"}, .valid_when = "3=1", .rate_hz = 30}}};
  FaultOf([&] { ParseLog(bytes, options.at(bytes.size() % 2)).Describe(); });
  const OximeterLog log = ParseLog(bytes, {});
  log.Describe();
  FormatLogCsv(log);
  LogSampler(log).At(log.spo2, 1);
}

// A zip archive of stored files, as the format's note describes it.
std::string Zipped(const std::vector<std::pair<std::string, std::string>>& files) {
  const auto word = [](size_t value, size_t width) {
    std::string bytes;
    for (size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> (8 * i));
    return bytes;
  };
  std::string body, directory;
  for (const auto& [name, content] : files) {
    uint32_t sum = ~0U;
    for (const char c : content) {
      sum ^= static_cast<uint8_t>(c);
      for (int bit = 0; bit < 8; ++bit) sum = (sum >> 1) ^ ((sum & 1) * 0xEDB88320);
    }
    const std::string entry = word(20, 2) + word(0, 8) + word(~sum, 4) + word(content.size(), 4) +
                              word(content.size(), 4) + word(name.size(), 4);
    directory += fmt::format("PK\1\2{}{}{}{}{}{}", word(20, 2), entry, word(0, 6), word(0, 4),
                             word(body.size(), 4), name);
    body += fmt::format("PK\3\4{}{}{}", entry, name, content);
  }
  return body + directory + "PK\5\6" + word(0, 4) + word(files.size(), 2) + word(files.size(), 2) +
         word(directory.size(), 4) + word(body.size(), 4) + word(0, 2);
}

// A zip's checksums would stop changes to a workbook's XML too. Each line is one part of it.
void WorkbookXml(std::string_view bytes) {
  const std::vector<std::string> lines = Split(bytes, '\n');
  std::vector<std::pair<std::string, std::string>> files;
  for (const char* name : {"_rels/.rels", "_rels/b.xml.rels", "b.xml", "texts", "styles", "sheet"})
    files.emplace_back(name, files.size() < lines.size() ? lines[files.size()] : "");
  Log(Zipped(files));
}

// The first half of the lines name recordings, and the rest logs.
void Names(std::string_view bytes) {
  const std::vector<std::string> lines = Split(bytes.substr(0, 1024), '\n');
  const auto middle = lines.begin() + std::ssize(lines) / 2;
  const FileNames names({lines.begin(), middle}, {middle, lines.end()});
  for (size_t i = 0; i < lines.size() / 2; ++i) names.Subject(i, names.LogOf(i));
}

void Use(const Trace& trace) {
  DescribeCapture(trace);
  const Assessment assessment(trace);
  assessment.annotations.Warnings();
  SettingsOf(assessment);
  if (trace.capture.creation_utc_s) FormatDateTime(*trace.capture.creation_utc_s);
}

void ColourTable(std::string_view bytes) {
  // Without a rate, packets are spread; and given columns may be on any scale.
  FaultOf([&] { Use(ParseColourTable(bytes, kMissing, {.skip_bad_rows = true}, {{"2", "3"}})); });
  Use(ParseColourTable(bytes, 30, {}));
}

void Npz(std::string_view bytes) { Use(ReadTrace(ScratchFile(bytes).path)); }

// A zip's checksums would stop most changes to the trace's description before they are parsed.
void TraceMeta(std::string_view bytes) {
  const ScratchFile file("");
  const Series t{0, 1};
  const Series rgb{1, 2, 3, 4, 5, 6};
  NpzWriter archive;
  archive.Add("t", t, {2});
  archive.Add("rgb", rgb, {2, 3});
  archive.AddText("meta", std::string(bytes));
  archive.Write(file.path);
  Use(ReadTrace(file.path));
  ReadTraceOrigin(file.path);
}

void StudyFile(std::string_view bytes) {
  const ScratchFile file(bytes);
  FaultOf([&] { ReadStudy(file.path, {}, {{"4", "1"}}); });
  const Study study = ReadStudy(file.path, {});
  PersonKeys(study.subjects);
  ShareKey key;
  ShareGroups(study, {}, key);
}

void KeyFile(std::string_view bytes) {
  ShareKey key(ScratchFile(bytes).path);
  key.Code("subject", {"a", "B 1"}, "subject-");
  key.Csv();
}

void PairsFile(std::string_view bytes) {
  const Results results(EvaluatePairs(ScratchFile(bytes).path, kSpo2, {.floor = 0, .jobs = 1}),
                        {"2025-draft"}, {});
}

void Motion(std::string_view bytes) { Accelerometer(ScratchFile(bytes).path, {}).Moved(1, 10); }

void Container(std::string_view bytes) {
  const ScratchFile file(bytes);
  ReadSpeedBoxes(file.path);
  if (CheckCompleteness(file.path) != Completeness::kWhole) Fail("not whole");
}

// No parser, but all that is computed from a trace. A frame is its step in time, then two cells.
void Signal(std::string_view bytes) {
  Trace trace{.grid = {1, 2}};
  for (; bytes.size() >= 7 && trace.duration_s() < 45; bytes.remove_prefix(7)) {
    const auto level = [&](int i) { return static_cast<uint8_t>(bytes[i]); };
    trace.t.push_back(trace.t.empty() ? 0 : trace.t.back() + 1e-3 + Square(level(0) / 200.0));
    for (int i = 1; i <= 6; ++i) trace.cells.push_back(level(i));
    for (int i = 1; i <= 3; ++i) trace.rgb.push_back((level(i) + level(i + 3)) / 2.0);
  }
  trace.Validate();
  Assessment assessment(trace);
  const Pulse pulse(assessment);
  for (const HeartRateMethod& method : HeartRateMethods())
    method.measure(assessment.trace(), pulse);
  MeasureHrv(pulse.beats);
  MeasureBreathing(pulse);
  MeasureQuality(pulse, nullptr, assessment);
  FeatureSource source(trace, {});
  for (const Method& method : AllMethods()) {
    if (method.lacks(trace).empty()) method.extract(source);
  }
}

void ModelFile(std::string_view bytes) {
  const Model model = ParseModel(bytes);
  const Series row(model.choice.method->feature_count, 0.5);
  model.Interval(model.Estimate(row));
  model.IsWithinTraining(row);
  FormatModel(model, {});
}

}  // namespace

bool Fuzz(const std::string& target, std::string_view bytes) {
  static const std::map<std::string, void (*)(std::string_view)> kTargets = {
      {"date", Date},
      {"table", AnyTable},
      {"log-table", Log},
      {"log-masimo", Log},
      {"log-contec", Log},
      {"log-edf", Log},
      {"log-intervals", Log},
      {"log-array", Log},
      {"workbook", Log},
      {"workbook-xml", WorkbookXml},
      {"json-table", Log},
      {"file-names", Names},
      {"colour-table", ColourTable},
      {"npy", [](std::string_view array) { Use(ParseColourArray(array, 30)); }},
      {"npz", Npz},
      {"trace-meta", TraceMeta},
      {"model", ModelFile},
      {"study", StudyFile},
      {"share-key", KeyFile},
      {"pairs", PairsFile},
      {"accelerometer", Motion},
      {"container", Container},
      {"signal", Signal}};
  try {
    kTargets.at(target)(bytes);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace smartphox
