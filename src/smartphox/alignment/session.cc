#include "smartphox/alignment/session.h"

#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/study/trace_plan.h"
#include "smartphox/trace/capture_check.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/trace_cache.h"

namespace smartphox {
namespace {

OximeterLog ReadRowLog(const StudyRow& row, LogOptions options) {
  if (!row.spo2_column.empty()) options.spo2_column = row.spo2_column;
  if (!row.pulse_column.empty()) options.pulse_column = row.pulse_column;
  if (!row.breathing_column.empty()) options.breathing_column = row.breathing_column;
  return ReadLog(row.reference, options);
}

// Where the trace is stored comes first. After it come the places where smartphox-extract puts it
// when it is given the video or its folder, and not the study.
std::vector<Path> TraceCandidates(const Study& study, const Path& video,
                                  const SessionOptions& options) {
  std::vector<Path> paths{TracePath(video, study.file.parent_path(), options.traces)};
  if (!options.trace_variant.empty())
    return {paths[0].parent_path() / options.trace_variant / paths[0].filename()};
  if (options.traces.empty()) return paths;
  for (Path root = video.parent_path(); root.has_relative_path(); root = root.parent_path()) {
    paths.push_back(TracePath(video, root, options.traces));
  }
  paths.push_back(TracePath(video, {}, {}));
  return paths;
}

StoredTrace LoadVideo(const Study& study, const Path& video, const SessionOptions& options,
                      int threads) {
  const ExtractOptions& extract = options.recording.extract;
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

StoredTrace LoadTraceOrColours(const StudyRow& row, RecordingOptions options) {
  if (!IsMissing(row.fps)) options.fps = row.fps;
  return {ReadRecording(row.recording, options, 1), {.sha256 = Sha256OfFile(row.recording)}};
}

std::string AsOptions(const std::map<std::string, std::string>& settings) {
  std::vector<std::string> words;
  for (const auto& [name, value] : settings)
    words.push_back("--" + name + (value == "true" ? "" : " " + value));
  return Join(words, " ");
}

}  // namespace

void CheckStudyFiles(const Study& study, const SessionOptions& options) {
  std::set<std::array<std::string, 4>> read;
  const auto check = [&](const StudyRow& row) {
    WithContext(row.recording.string(), [&] { RequireFile(row.recording); });
    const bool is_new = read.insert({row.reference.string(), row.spo2_column, row.pulse_column,
                                     row.breathing_column})
                            .second;
    if (is_new && Present(ReadRowLog(row, options.log).spo2).empty())
      Fail("{}: has no valid SpO2 reading", row.reference.string());
  };
  std::vector<std::string> faults;
  for (const StudyRow& row : study.rows) {
    if (const std::string fault = FaultOf([&] { check(row); }); !fault.empty())
      faults.push_back(fmt::format("{}: line {}: {}", study.file.string(), row.line, fault));
  }
  FailIfAny(faults);
}

Session LoadSession(const Study& study, const StudyRow& row, const SessionOptions& options,
                    int threads) {
  const OximeterLog log = ReadRowLog(row, options.log);
  const bool is_video = WithContext(row.recording.string(), [&] {
                          return KindOfRecording(row.recording);
                        }) == RecordingKind::kVideo;
  StoredTrace loaded = is_video ? LoadVideo(study, row.recording, options, threads)
                                : LoadTraceOrColours(row, options.recording);
  const Trace& trace = loaded.trace;
  Pulse pulse(trace);
  PairedLog paired =
      WithContext(fmt::format("{} and {}", row.recording.string(), row.reference.string()), [&] {
        return PairLog(row.recording, trace, pulse, log, options.offset.value_or(row.offset),
                       options.clock);
      });
  std::vector<std::string> warnings;
  for (const std::string& fault : CheckCapture(trace))
    warnings.push_back(row.recording_name + ": " + fault);
  for (const auto& faults : {log.warnings, paired.warnings}) {
    for (const std::string& fault : faults) warnings.push_back(row.reference_name + ": " + fault);
  }
  std::optional<TraceOrigin> source;
  if (!is_video) FaultOf([&] { source = ReadTraceOrigin(row.recording); });
  return {
      .trace = std::move(loaded.trace),
      .pulse = std::move(pulse),
      .reference = std::move(paired),
      .log_description = log.Describe(),
      .warnings = warnings,
      .recording_sha256 = loaded.origin.sha256,
      .source_sha256 = source && !source->sha256.empty() ? source->sha256 : loaded.origin.sha256,
      .reference_sha256 = Sha256OfFile(row.reference),
      .extract_options =
          is_video ? std::optional(AsOptions(loaded.origin.settings)) : std::nullopt};
}

}  // namespace smartphox
