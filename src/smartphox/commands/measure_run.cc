#include "smartphox/commands/measure_run.h"

#include <algorithm>
#include <set>
#include <vector>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/input.h"
#include "smartphox/io/files/json.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/report/measurement/findings_report.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/recording.h"

namespace smartphox {
namespace {

struct ListedRecording {
  Path path;
  // It was found in a folder and looks like something else, such as a log or a table of
  // references. If it cannot be read as a recording, it is passed over and is no failure.
  bool doubtful = false;
};

namespace fs = std::filesystem;

bool MayHoldColours(const Path& path) {
  return HasVideoExtension(path) ||
         IsOneOf(Extension(path), {".npz", ".npy", ".csv", ".tsv", ".txt", ".json", ".xlsx"});
}

std::string StartOfText(const Path& path) {
  std::string start;
  FaultOf([&] { start = ReadStart(path, 1024); });  // Measuring it will say what is wrong.
  return Lower(ReplaceAll(start, std::string(1, '\0'), ""));
}

bool IsOwnTable(std::string_view start) {
  if (start.starts_with("recording,")) start.remove_prefix(start.find(',') + 1);
  return start.starts_with("duration_s,heart_rate_bpm,") || start.starts_with("t,pulse\n") ||
         start.starts_with("t,heart_rate_bpm,") || start.starts_with("t,interval_ms,");
}

std::vector<ListedRecording> RecordingsUnder(const Path& folder) {
  std::vector<Path> files;
  for (const Path& name : FilesUnder(folder)) {
    if (MayHoldColours(name)) files.push_back(folder / name);
  }
  std::set<Path> traces;
  for (const Path& file : files) traces.insert(file.parent_path() / "traces" / file.stem());
  std::vector<ListedRecording> found;
  for (const Path& file : files) {
    const bool table = IsOneOf(Extension(file), {".csv", ".tsv"});
    const std::string start = table ? StartOfText(file) : "";
    if (IsOwnTable(start) || traces.contains(file.parent_path() / file.stem())) continue;
    found.push_back({file, IsOneOf(Extension(file), {".txt", ".json", ".xlsx"}) ||
                               ContainsAny(start, {"recording,", "recording;", "subject", "spo2",
                                                   "participant", "pulse", "bpm"})});
  }
  if (found.empty()) WithContext(folder.string(), [&] { RefusePictureFolder(folder); });
  if (found.empty()) Fail("{}: holds no video, trace or table of colour means", folder.string());
  return found;
}

// The files as given, and for a folder the recordings under it by name, each once. Hidden files,
// the tables that `measure` writes, and traces of recordings that are listed are left out. Throws
// for a folder without recordings.
std::vector<ListedRecording> ListRecordings(const std::vector<Path>& inputs) {
  std::vector<ListedRecording> all;
  std::set<Path> seen;
  for (const Path& input : inputs) {
    std::error_code ignored;
    std::vector<ListedRecording> found = {{input}};
    if (fs::is_directory(input, ignored)) found = RecordingsUnder(input);
    for (const ListedRecording& recording : found) {
      if (seen.insert(fs::absolute(recording.path).lexically_normal()).second)
        all.push_back(recording);
    }
  }
  return all;
}

constexpr std::array kTablesOfRecording = {std::pair{&MeasureFiles::seconds, &FindingsCsv},
                                           std::pair{&MeasureFiles::beats, &BeatsCsv},
                                           std::pair{&MeasureFiles::waveform, &WaveformCsv}};

// What is kept of a recording until all are done.
struct Measured {  // NOLINT(bugprone-exception-escape): Json's destructor allocates.
  std::string name;
  bool passed_over = false;
  std::string error;
  Json document;
  std::string text;
  std::string page;
  std::optional<PilotCheck> capture;
  std::array<std::string, kTablesOfRecording.size()> tables;
};

Measured MeasureListed(const ListedRecording& recording, const FindingsOptions& options,
                       const MeasureFiles& files, const Provenance& provenance, bool many) {
  Measured measured{recording.path.string()};
  std::optional<Trace> trace;
  measured.error = FaultOf([&] {
    trace = ReadForExamining(recording.path, options);
    const Findings findings = WithContext(measured.name, [&] { return Examine(*trace, options); });
    // The text of one recording says anyway that a model is needed.
    for (const std::string& warning :
         !many && files.json ? findings.AllWarnings() : findings.warnings)
      LogWarning(measured.name + ": " + warning);
    if (!files.rr_map.empty())
      WithContext(measured.name, [&] { WriteRrMap(findings, files.rr_map); });
    measured.capture = findings.capture;
    measured.document = FindingsDocument(findings, provenance);
    measured.text = many ? FindingsLine(findings) : FindingsText(findings);
    if (!files.page.empty())
      measured.page = FindingsHtml(findings, recording.path.filename().string(), provenance);
    for (size_t k = 0; k < kTablesOfRecording.size(); ++k) {
      const auto& [path, format] = kTablesOfRecording[k];
      if (!(files.*path).empty()) measured.tables[k] = format(findings);
    }
  });
  measured.passed_over = recording.doubtful && !trace;
  if (measured.passed_over) {
    LogNote("passed over " + measured.error);
  } else if (!measured.error.empty()) {
    measured.document = {{"error", measured.error}};
    measured.text = "failed";
    if (many) LogError(measured.error);
  }
  measured.document["file"] = measured.name;
  return measured;
}

void WriteMeasured(const std::vector<Measured>& all, const MeasureFiles& files, bool many,
                   const Outputs& outputs) {
  for (size_t k = 0; k < kTablesOfRecording.size(); ++k) {
    std::string table = many ? "" : all[0].tables[k];
    for (size_t i = 0; many && i < all.size(); ++i)
      AppendNamedRows(all[i].name, all[i].tables[k], table);
    if (!table.empty()) outputs.Write(files.*kTablesOfRecording[k].first, table);
  }
  if (!all[0].page.empty()) outputs.Write(files.page, all[0].page);
  Json documents = Json::array();
  size_t width = 0;
  for (const Measured& measured : all) {
    documents.push_back(measured.document);
    width = std::max(width, measured.name.size());
  }
  if (!files.summary.empty()) outputs.Write(files.summary, SummaryCsv(documents));
  if (!many && !all[0].error.empty()) Fail("{}", all[0].error);
  std::string text;
  std::vector<std::pair<std::string, PilotCheck>> clips;
  for (const Measured& measured : all) {
    if (measured.capture) clips.emplace_back(measured.name, *measured.capture);
    text += many ? fmt::format("{:<{}}  {}\n", Printable(measured.name), width, measured.text)
                 : measured.text;
  }
  if (many && !files.json && !clips.empty()) LogNote(PilotTable(clips));
  PrintResult(files.json ? FormatJson(many ? documents : documents[0]) : text);
}

}  // namespace

std::vector<NamedOutput> MeasureFiles::All() const {
  return {{seconds},          {beats}, {waveform, "t,pulse\n"}, {summary}, {page, PageStart()},
          RrMapOutput(rr_map)};
}

void MeasureRecordings(const std::vector<Path>& inputs, const FindingsOptions& options,
                       const MeasureFiles& files, Outputs& outputs, const Provenance& provenance) {
  std::error_code ignored;
  const bool many = inputs.size() != 1 || std::filesystem::is_directory(inputs[0], ignored);
  for (const auto& [name, given] : {std::pair{"--report", !files.page.empty()},
                                    {"--rr-map", !files.rr_map.empty()},
                                    {"--accelerometer", !options.accelerometer.empty()},
                                    {"--reference-spo2", !IsMissing(options.reference_spo2)}}) {
    if (many && given) FailUsage("{} is for one recording, not for several or a folder", name);
  }
  const std::vector<ListedRecording> recordings = ListRecordings(inputs);
  outputs.Protect(options.accelerometer);
  for (const ListedRecording& recording : recordings) outputs.Protect(recording.path);
  outputs.CheckAll(files.All());

  FindingsOptions each = options;
  each.jobs = ThreadsPerTask(recordings.size(), options.jobs);
  std::vector<Measured> all(recordings.size());
  {
    std::optional<Progress> progress;
    if (many) progress.emplace("Measuring " + Counted(all.size(), "recording"), all.size());
    ParallelFor(all.size(), options.jobs, [&](size_t i) {
      all[i] = MeasureListed(recordings[i], each, files, provenance, many);
      if (progress) progress->Advance();
    });
  }
  std::erase_if(all, [](const Measured& measured) { return measured.passed_over; });
  if (all.empty()) Fail("no file could be read as a recording");
  WriteMeasured(all, files, many, outputs);
  const auto failures = std::count_if(
      all.begin(), all.end(), [](const Measured& measured) { return !measured.error.empty(); });
  if (failures > 0) Fail("{} of {} failed", failures, Counted(all.size(), "recording"));
}

}  // namespace smartphox
