#include "smartphox/study/batch_extract.h"

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/io/files/output.h"
#include "smartphox/quality/pilot_check.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/trace_cache.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {
namespace {

// Colour means are read in a moment, so they are always read again.
StoredTrace Convert(const TraceJob& job, const RecordingOptions& options,
                    const Provenance& provenance) {
  StoredTrace stored{
      ReadRecording(job.recording, options, 1),
      {job.recording.filename().string(), FileStamp(job.recording), Sha256OfFile(job.recording)}};
  RequireReplaceableByTrace(job.trace);
  WriteTrace(job.trace, stored.trace, stored.origin, provenance);
  return stored;
}

PilotCheck ReportCapture(const std::string& name, const Trace& trace, bool is_new) {
  Assessment assessment(trace);
  const Pulse pulse(assessment);
  const Annotations& found = assessment.annotations;
  if (is_new) {
    const std::vector<std::string> warnings = found.Warnings();
    LogNote(fmt::format("{}: {}{}", name, DescribeCapture(trace),
                        warnings.empty() ? "; no clipping, exposure jumps or dropped frames" : ""));
    for (const std::string& warning : warnings) LogWarning(fmt::format("{}: {}", name, warning));
  }
  LogNote(fmt::format("{}: {}", name,
                      is_new && !found.IsUsable() ? "not usable for SpO2" : found.Verdict()));
  return PilotCheck(assessment);
}

PilotCheck Run(const TraceJob& job, const BatchOptions& options, int threads,
               const Outputs& outputs, const Provenance& provenance) {
  const std::string name = job.recording.string();
  const Path csv = Path(job.trace).replace_extension(".csv");
  outputs.CheckIsNoInput(job.trace);
  // A user's own colour means start alike, but have no trace of their name beside them.
  const std::string old_csv = StartOfReplaced(csv);
  const bool has_own_csv = old_csv.starts_with("t,R,G,B\n") && !StartOfReplaced(job.trace).empty();
  if (options.csv) {
    outputs.Check(csv);
    if (!old_csv.empty() && !has_own_csv) RefuseUsersFile(csv);
  }
  const bool is_video =
      WithContext(name, [&] { return KindOfRecording(job.recording); }) == RecordingKind::kVideo;
  ExtractOptions extract = options.recording.extract;
  extract.rate.fps = IsMissing(job.fps) ? options.recording.fps : job.fps;
  std::optional<StoredTrace> stored;
  if (!options.force && is_video)
    stored = ReadIfUpToDate(job.trace, job.recording, extract, SettingsMatch::kExact);
  const bool is_new = !stored;
  if (stored) {
    LogNote(name + ": up to date");
  } else {
    if (is_video && !options.csv && has_own_csv)
      LogWarning(csv.string() + ": belongs to the trace that is being replaced; --csv renews it");
    stored = is_video
                 ? ExtractAndStore(job.recording, job.trace, extract, threads, provenance, true)
                 : Convert(job, options.recording, provenance);
  }
  PilotCheck check = ReportCapture(name, stored->trace, is_new);
  if (options.csv) outputs.Write(csv, FormatColourCsv(stored->trace));
  PrintResult(job.trace.string() + "\n");
  return check;
}

}  // namespace

size_t ExtractBatch(const TracePlan& plan, const BatchOptions& options, Outputs& outputs,
                    const Provenance& provenance) {
  const std::vector<TraceJob>& jobs = plan.jobs;
  for (const Path& input : plan.other_inputs) outputs.Protect(input);
  for (const TraceJob& job : jobs) outputs.Protect(job.recording);
  std::vector<std::optional<PilotCheck>> checks(jobs.size());
  const int threads = ThreadsPerTask(jobs.size(), options.jobs);
  ParallelFor(jobs.size(), options.jobs, [&](size_t i) {
    try {
      checks[i] = Run(jobs[i], options, threads, outputs, provenance);
    } catch (const Error& error) {
      LogError(error.what());
    }
  });
  std::vector<std::pair<std::string, PilotCheck>> clips;
  for (size_t i = 0; i < jobs.size(); ++i) {
    if (auto& check = checks[i]) clips.emplace_back(jobs[i].recording.string(), *check);
  }
  if (!clips.empty()) LogNote(PilotTable(clips));
  return jobs.size() - clips.size();
}

}  // namespace smartphox
