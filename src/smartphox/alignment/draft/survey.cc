#include "smartphox/alignment/draft/survey.h"

#include <algorithm>
#include <set>
#include <variant>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/study_columns.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

// A recording, a log, or why it is neither.
using Finding = std::variant<std::string, FoundRecording, FoundLog>;

FoundRecording AsRecording(const Path& path, RecordingKind kind, RecordingOptions options) {
  FoundRecording found;
  Trace trace;
  const auto read = [&] { trace = ReadRecording(path, options, 1); };
  found.fault = FaultOf(read);
  if (!found.fault.empty() && kind != RecordingKind::kVideo && IsMissing(options.fps)) {
    options.fps = 30;
    found.fault = FaultOf(read);
    found.lacks_rate = found.fault.empty();
  }
  found.trace = {.t = std::move(trace.t), .rgb = std::move(trace.rgb), .capture = trace.capture};
  return found;
}

FoundLog AsLog(const Path& path, LogOptions options) {
  FoundLog found;
  const auto read = [&] { found.devices.push_back(ReadLog(path, options)); };
  const std::string fault = FaultOf(read);
  if (!options.spo2_column.empty()) found.columns = {options.spo2_column};
  if (fault.empty()) return found;
  if (options.spo2_column.empty()) {
    for (const std::string& column : Spo2Choices(path, options.table)) {
      options.spo2_column = column;
      if (FaultOf(read).empty()) found.columns.push_back(column);
    }
  }
  if (found.devices.empty()) throw Error(fault);
  return found;
}

// A list of people or of clips may have columns for SpO2 and pulse too.
bool IsListOfFiles(const Path& path, const OximeterLog& log) {
  StudyColumns columns;
  if (!log.has_own_times)
    FaultOf([&] { columns = FindStudyColumns(Table::Read(path, {IsStudyKey})); });
  return columns.subject || columns.recording;
}

Finding Examine(const Path& path, const DraftOptions& options) {
  const RecordingKind kind = KindOfRecording(path);
  if (kind == RecordingKind::kVideo && HasVideoExtension(path))
    return AsRecording(path, kind, options.recording);
  FoundLog log;
  const std::string log_fault = FaultOf([&] { log = AsLog(path, options.log); });
  if (log_fault.empty() && IsListOfFiles(path, log.devices[0]))
    return "is a list of people or of clips";
  // Bare numbers near 97 may as well be a colour.
  if (log_fault.empty() && log.devices[0].warnings.empty()) return log;
  FoundRecording recording = AsRecording(path, kind, options.recording);
  const bool is_one_wave = recording.fault.empty() &&
                           Max(EveryNth(SeriesView(recording.trace.rgb).subspan(kGreen), 3)) == 0;
  // An oximeter may log its own wave beside its pulse.
  if (log_fault.empty() &&
      (!recording.fault.empty() || (is_one_wave && !Present(log.devices[0].pulse).empty())))
    return log;
  if (recording.fault.empty()) return recording;
  if (kind == RecordingKind::kVideo || recording.fault == log_fault) return log_fault;
  return fmt::format("as a log: {}. As a recording: {}", log_fault, recording.fault);
}

// What smartphox-extract made of the folder's own videos would count them twice.
std::vector<Path> WithoutExtracts(const Path& folder, std::vector<Path> names) {
  std::set<Path> videos, stems;
  for (const Path& name : names) {
    if (!HasVideoExtension(name)) continue;
    videos.insert(name.filename());
    stems.insert(name.parent_path() / "traces" / name.stem());
  }
  std::erase_if(names, [&](const Path& name) {
    std::optional<TraceOrigin> origin;
    if (Extension(name) == ".npz") FaultOf([&] { origin = ReadTraceOrigin(folder / name); });
    return (origin && videos.contains(origin->file_name)) ||
           (!HasVideoExtension(name) && stems.contains(name.parent_path() / name.stem()));
  });
  return names;
}

// One log is often exported in two formats.
bool IsSameLog(const FoundLog& a, const FoundLog& b) {
  const OximeterLog& one = a.devices[0];
  const OximeterLog& other = b.devices[0];
  return a.name.parent_path() / a.name.stem() == b.name.parent_path() / b.name.stem() &&
         Present(one.spo2) == Present(other.spo2) && Present(one.pulse) == Present(other.pulse);
}

}  // namespace

Survey SurveyFolder(const Path& folder, const DraftOptions& options) {
  if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored))
    Fail("{}: is not a folder", folder.string());
  const std::vector<Path> names = WithoutExtracts(folder, FilesUnder(folder));
  std::vector<Finding> findings(names.size());
  Progress progress("reading", names.size());
  ParallelFor(names.size(), ResolveJobs(options.jobs), [&](size_t i) {
    const std::string fault = FaultOf([&] { findings[i] = Examine(folder / names[i], options); });
    if (!fault.empty()) findings[i] = fault;
    progress.Advance();
  });
  Survey survey;
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string prefix = (folder / names[i]).string() + ": ";
    if (auto* recording = std::get_if<FoundRecording>(&findings[i])) {
      recording->name = names[i];
      recording->fault = ReplaceAll(recording->fault, prefix, "");
      survey.recordings.push_back(std::move(*recording));
    } else if (auto* log = std::get_if<FoundLog>(&findings[i])) {
      log->name = names[i];
      if (std::ranges::none_of(survey.logs,
                               [&](const FoundLog& other) { return IsSameLog(*log, other); }))
        survey.logs.push_back(std::move(*log));
    } else {
      survey.passed_over[names[i]] = ReplaceAll(std::get<std::string>(findings[i]), prefix, "");
    }
  }
  return survey;
}

}  // namespace smartphox
