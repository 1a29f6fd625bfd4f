#include "smartphox/study/batch_extract.h"

#include <atomic>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/io/files/output.h"
#include "smartphox/trace/capture_check.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/trace_cache.h"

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

void Run(const TraceJob& job, const BatchOptions& options, int threads, const Outputs& outputs,
         const Provenance& provenance) {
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
  if (stored) {
    LogNote(name + ": up to date");
  } else {
    if (is_video && !options.csv && has_own_csv)
      LogWarning(csv.string() + ": belongs to the trace that is being replaced; --csv renews it");
    stored = is_video
                 ? ExtractAndStore(job.recording, job.trace, extract, threads, provenance, true)
                 : Convert(job, options.recording, provenance);
    const std::vector<std::string> faults = CheckCapture(stored->trace);
    LogNote(fmt::format("{}: {}{}", name, DescribeCapture(stored->trace),
                        faults.empty() ? "; no clipping, exposure jumps or dropped frames" : ""));
    for (const std::string& fault : faults) LogWarning(fmt::format("{}: {}", name, fault));
  }
  if (options.csv) outputs.Write(csv, FormatColourCsv(stored->trace));
  PrintResult(job.trace.string() + "\n");
}

}  // namespace

size_t ExtractBatch(const TracePlan& plan, const BatchOptions& options, Outputs& outputs,
                    const Provenance& provenance) {
  const std::vector<TraceJob>& jobs = plan.jobs;
  for (const Path& input : plan.other_inputs) outputs.Protect(input);
  for (const TraceJob& job : jobs) outputs.Protect(job.recording);
  std::atomic<size_t> failures = 0;
  const int threads = ThreadsPerTask(jobs.size(), options.jobs);
  ParallelFor(jobs.size(), options.jobs, [&](size_t i) {
    try {
      Run(jobs[i], options, threads, outputs, provenance);
    } catch (const Error& error) {
      LogError(error.what());
      ++failures;
    }
  });
  return failures;
}

}  // namespace smartphox
