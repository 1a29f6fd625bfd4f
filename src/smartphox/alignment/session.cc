#include "smartphox/alignment/session.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/study/trace_plan.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/trace_cache.h"

namespace smartphox {
namespace {

// The sheet that the user named is the study's own, if that is a workbook.
TableOptions ForFilesOf(const Study& study, TableOptions options) {
  if (Extension(study.file).starts_with(".xls")) options.sheet.clear();
  return options;
}

OximeterLog ReadRowLog(const Study& study, const StudyRow& row, const SessionOptions& session) {
  LogOptions options = session.log;
  options.table = ForFilesOf(study, options.table);
  if (options.time_zone.empty()) options.time_zone = session.clock.time_zone;
  if (!IsMissing(row.log_rate)) options.rate_hz = row.log_rate;
  if (!row.sheet.empty()) options.table.sheet = row.sheet;
  if (!row.spo2_column.empty()) options.spo2_column = row.spo2_column;
  if (!row.pulse_column.empty()) options.pulse_column = row.pulse_column;
  if (!row.breathing_column.empty()) options.breathing_column = row.breathing_column;
  return ReadLog(row.reference, options);
}

// Where the trace is stored comes first. After it come the places where smartphox-extract puts it
// when it is given the video or its folder, and not the study.
std::vector<Path> TraceCandidates(const Study& study, const Path& video,
                                  const SessionOptions& options) {
  std::vector<Path> paths{TracePath(video, study.Folder(), options.traces)};
  if (!options.trace_variant.empty())
    return {paths[0].parent_path() / options.trace_variant / paths[0].filename()};
  if (options.traces.empty()) return paths;
  for (Path root = video.parent_path(); root.has_relative_path(); root = root.parent_path()) {
    paths.push_back(TracePath(video, root, options.traces));
  }
  paths.push_back(TracePath(video, {}, {}));
  return paths;
}

// Empty unless the row's video is gone and its trace is not.
Path ArchivedTrace(const Study& study, const StudyRow& row, const SessionOptions& options) {
  if (std::error_code ignored; std::filesystem::exists(row.recording, ignored)) return {};
  for (const Path& candidate : TraceCandidates(study, row.recording, options)) {
    if (IsArchived({row.recording, candidate})) return candidate;
  }
  return {};
}

void RequireRecording(const Study& study, const StudyRow& row, const SessionOptions& options) {
  if (ArchivedTrace(study, row, options).empty()) {
    const std::string fault = FaultOf([&] { RequireFile(row.recording); });
    std::error_code ignored;
    if (!fault.empty() && HasVideoExtension(row.recording) &&
        !std::filesystem::exists(row.recording, ignored))
      Fail("{}, and no trace of it at {}", fault,
           TraceCandidates(study, row.recording, options)[0].string());
    if (!fault.empty()) throw Error(fault);
  } else if (!row.reference.empty() &&
             options.offset.value_or(row.offset).kind == OffsetRequest::Kind::kAudio) {
    Fail("is not there, and its trace has no sound to align by; give the offset in seconds");
  }
}

StoredTrace LoadVideo(const Study& study, const StudyRow& row, const SessionOptions& options,
                      const Path& archived, int threads) {
  const Path& video = row.recording;
  ExtractOptions extract = options.recording.extract;
  extract.rate.fps = IsMissing(row.fps) ? options.recording.fps : row.fps;
  if (!archived.empty()) return ReadWithoutVideo(archived, extract);
  const std::vector<Path> candidates = TraceCandidates(study, video, options);
  for (const Path& candidate : candidates) {
    if (auto stored = ReadIfUpToDate(candidate, video, extract, SettingsMatch::kGivenOnly))
      return std::move(*stored);
  }
  LogNote(fmt::format(
      "{}: extracting{}", video.string(),
      ReadTraceOrigin(candidates[0]) ? " again, since the video or the options changed" : ""));
  return ExtractAndStore(video, candidates[0], extract, threads, options.provenance, false);
}

StoredTrace LoadTraceOrColours(const Study& study, const StudyRow& row, RecordingOptions options) {
  options.table = ForFilesOf(study, options.table);
  if (!IsMissing(row.fps)) options.fps = row.fps;
  return {ReadRecording(row.recording, options, 1), {.sha256 = Sha256OfFile(row.recording)}};
}

// The frames that are kept keep their times.
void KeepPart(const StudyRow& row, const ClockOptions& clock, Trace& trace) {
  if (IsMissing(row.start_s) && IsMissing(row.end_s)) return;
  const double whole_s = trace.duration_s();
  if (!CutTrace(row.start_s, row.end_s, trace))
    Fail("lasts {:.1f} s, so start_s and end_s on line {} leave nothing of it", whole_s, row.line);
  if (row.end_s > whole_s + 1) {
    trace.capture.warnings.push_back(
        fmt::format("it ends at {:.1f} s, before the study's end_s of {:g}", whole_s, row.end_s));
  }
  if (trace.capture.creation_utc_s && StampIsEnd(trace.capture, clock))
    *trace.capture.creation_utc_s -= whole_s - trace.duration_s();
}

struct LoadedPart {
  StoredTrace stored;
  bool is_video = false;
  bool is_archived = false;
};

LoadedPart LoadPart(const Study& study, const StudyRow& row, const SessionOptions& options,
                    int threads) {
  const Path archived = ArchivedTrace(study, row, options);
  const bool is_video = !archived.empty() || WithContext(row.recording.string(), [&] {
                                               return KindOfRecording(row.recording);
                                             }) == RecordingKind::kVideo;
  StoredTrace loaded = is_video ? LoadVideo(study, row, options, archived, threads)
                                : LoadTraceOrColours(study, row, options.recording);
  WithContext(row.recording.string(), [&] { KeepPart(row, options.clock, loaded.trace); });
  return {std::move(loaded), is_video, !archived.empty()};
}

std::string AsOptions(const std::map<std::string, std::string>& settings) {
  std::vector<std::string> words;
  for (const auto& [name, value] : settings)
    words.push_back("--" + name + (value == "true" ? "" : " " + value));
  return Join(words, " ");
}

}  // namespace

void CheckStudyFiles(const Study& study, const SessionOptions& options) {
  std::set<std::array<std::string, 5>> read;
  const auto check = [&](const StudyRow& row) {
    WithContext(row.recording.string(), [&] { RequireRecording(study, row, options); });
    const bool is_new = read.insert({row.reference.string(), row.spo2_column, row.pulse_column,
                                     row.breathing_column, row.sheet})
                            .second;
    if (is_new && !row.reference.empty()) ReadRowLog(study, row, options);
  };
  std::vector<std::string> faults;
  for (const StudyRow& row : study.rows) {
    if (const std::string fault = FaultOf([&] { check(row); }); !fault.empty())
      faults.push_back(fmt::format("{}: line {}: {}", study.file.string(), row.line, fault));
  }
  FailIfAny(faults);
}

Trace LoadFilmed(const Study& study, const StudyRow& row, const SessionOptions& options) {
  return LoadPart(study, row, options, 1).stored.trace;
}

Session LoadSession(const Study& study, const StudyRow& row, const SessionOptions& options,
                    int threads) {
  auto [loaded, is_video, is_archived] = LoadPart(study, row, options, threads);
  auto filmed = std::make_unique<const Trace>(std::move(loaded.trace));
  const Trace& trace = *filmed;
  const OximeterLog log =
      row.reference.empty()
          ? SingleReadingLog(row.reference_spo2, row.reference_pulse, trace.duration_s())
          : ReadRowLog(study, row, options);
  const OffsetRequest offset =
      log.single_reading ? OffsetRequest() : options.offset.value_or(row.offset);
  const std::string& log_name = log.single_reading ? row.recording_name : row.reference_name;
  const auto assessment = std::make_shared<Assessment>(trace, options.ratio);
  Pulse pulse(*assessment);
  PairedLog paired = PairLog(row.recording, trace, pulse, log, offset, options.clock);
  // An offset that was given and cannot be right is a mistake in the study, unless the clip is too
  // short to matter. Any other recording that cannot be paired is left out.
  if (!paired.fault.empty() && offset.kind != OffsetRequest::Kind::kAuto &&
      trace.duration_s() - trace.t.front() >= 60)
    Fail("{} and {}: {}", row.recording.string(), row.reference.string(), paired.fault);
  if (!log.single_reading && paired.fault.empty() && options.lag_s != 0)
    paired.spo2 =
        SampleLog(log, log.spo2, paired.alignment.offset_s + options.lag_s, paired.spo2.size());
  std::vector<std::string> warnings;
  for (const auto& faults : {log.warnings, paired.warnings}) {
    for (const std::string& fault : faults)
      warnings.push_back(fmt::format("{}: {}", log_name, fault));
  }
  std::optional<TraceOrigin> source;
  if (!is_video) FaultOf([&] { source = ReadTraceOrigin(row.recording); });
  return {
      .filmed = std::move(filmed),
      .assessment = assessment,
      .pulse = std::move(pulse),
      .reference = std::move(paired),
      .log = log,
      .warnings = warnings,
      .recording_sha256 = loaded.origin.sha256,
      .source_sha256 = source && !source->sha256.empty() ? source->sha256 : loaded.origin.sha256,
      .reference_sha256 = log.single_reading ? loaded.origin.sha256 : Sha256OfFile(row.reference),
      .extract_options = is_video ? std::optional(AsOptions(loaded.origin.settings)) : std::nullopt,
      .archived = is_archived};
}

}  // namespace smartphox
