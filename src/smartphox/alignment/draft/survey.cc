#include "smartphox/alignment/draft/survey.h"

#include <algorithm>
#include <set>
#include <variant>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/study_columns.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

// Nothing to mention, why it is neither a recording nor a log, or one of those.
using Finding = std::variant<std::monostate, std::string, FoundRecording, FoundLog>;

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
  if (found.devices.empty() && IsMissing(options.rate_hz)) {
    options.rate_hz = kTriedLogRateHz;
    found.lacks_rate = FaultOf(read).empty();
  }
  if (found.devices.empty()) throw Error(fault);
  return found;
}

// None if the file is no table.
StudyColumns StudyColumnsIn(const Path& path) {
  StudyColumns columns;
  FaultOf([&] { columns = FindStudyColumns(Table::Read(path, {IsStudyKey})); });
  return columns;
}

Finding Examine(const Path& path, const DraftOptions& options) {
  const RecordingKind kind = KindOfRecording(path);
  if (kind == RecordingKind::kVideo && HasVideoExtension(path))
    return AsRecording(path, kind, options.recording);
  const StudyColumns columns =
      kind == RecordingKind::kColourTable ? StudyColumnsIn(path) : StudyColumns();
  if (columns.subject && columns.recording && columns.reference) return {};  // A study's sheet.
  FoundLog log;
  std::string log_fault = FaultOf([&] { log = AsLog(path, options.log); });
  // Such a list may have columns for SpO2 and pulse too.
  if (log_fault.empty() && !log.devices[0].has_own_times && (columns.subject || columns.recording))
    return "is a list of people or of clips";
  // Bare numbers near 97 may as well be a colour.
  if (log_fault.empty() && log.devices[0].warnings.empty() && !log.lacks_rate) return log;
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

// A list of checksums, and the files that it names.
std::set<Path> FilesListedIn(const Path& list) {
  std::set<Path> files = {RealPath(list)};
  for (const std::string& line : Split(ReadFile(list, limits::kTableBytes), '\n')) {
    if (const size_t gap = line.find("  "); gap != std::string::npos)
      files.insert(RealPath(list.parent_path() / line.substr(gap + 2)));
  }
  return files;
}

// Without the listed recordings, the files of a report or a plan, and what smartphox-extract made
// of the study's own videos, which would count them twice.
std::vector<Path> NewFiles(const Path& folder, const std::vector<ListedRow>& listed) {
  std::vector<Path> names = FilesUnder(folder);
  std::set<Path> known, videos, stems;
  for (const ListedRow& row : listed) {
    known.insert(row.recording);
    videos.insert(row.recording.filename());  // It may have been archived since.
  }
  for (const Path& name : names) {
    if (IsOneOf(name.filename().string(), {"report.sha256", "plan.sha256"}))
      FaultOf([&] { known.merge(FilesListedIn(folder / name)); });
    if (!HasVideoExtension(name)) continue;
    videos.insert(name.filename());
    stems.insert(name.parent_path() / "traces" / name.stem());
  }
  std::erase_if(names, [&](const Path& name) {
    if (known.contains(RealPath(folder / name))) return true;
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

Survey SurveyFolder(const Path& folder, const std::vector<ListedRow>& listed,
                    const DraftOptions& options) {
  if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored))
    Fail("{}: is not a folder", folder.string());
  const std::vector<Path> names = NewFiles(folder, listed);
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
      log->file = RealPath(folder / names[i]);
      const auto twin = std::ranges::find_if(
          survey.logs, [&](const FoundLog& other) { return IsSameLog(*log, other); });
      if (twin == survey.logs.end())
        survey.logs.push_back(std::move(*log));
      else if (std::ranges::count(listed, log->file, &ListedRow::reference) > 0)
        *twin = std::move(*log);
    } else if (const auto* reason = std::get_if<std::string>(&findings[i])) {
      survey.passed_over[names[i]] = ReplaceAll(*reason, prefix, "");
    }
  }
  return survey;
}

}  // namespace smartphox
