#include <numeric>

#include "smartphox/alignment/draft/draft.h"
#include "smartphox/commands/boundary.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/recording.h"
#include "smartphox/reference/read_log.h"
#include "smartphox/report/alignment_report.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/study.h"

namespace smartphox {
namespace {

struct AlignJob {
  AlignJob() {
    set.File("LOG", "", log_file, "An oximeter log in any known format");
    set.File("RECORDING", "", recording, "A video, a trace, or colour means");
    set.Parsed("--offset", "OFFSET", "auto",
               "Log time minus recording time: seconds, auto (by the pulse), clock or audio",
               [this](const std::string& text) { offset = ParseOffset(text); });
    set.File("-o,--output", "FILE.csv", output, "Write the table here and not to standard output");
    set.Flag("--json", json, "Print the result as JSON");
    set.File("--report", "FILE.html", report, "Chart the reference, the colours and both pulses");
    set.File("--draft-study", "FOLDER", folder,
             "Find and pair the recordings and logs in a folder, and write a study to check");
    set.Flag("--update", update,
             "Add that folder's new recordings to the sheet, and keep the old sheet beside it");
    AddJobsOption(set, jobs);
    AddLogOptions(set, log_options, clock);
    AddRecordingOptions(set, reading);
  }

  OximeterLog Open() {
    if (update) FailUsage("--update needs --draft-study");
    for (const Path& input : {log_file, recording}) set.outputs().Protect(input);
    set.outputs().CheckAll({{output}, {report, PageStart()}});
    log_options.table = reading.table;
    OximeterLog log = ReadLog(log_file, log_options);
    LogNote(log_file.string() + ": " + log.Describe());
    for (const std::string& warning : log.warnings) LogWarning(log_file.string() + ": " + warning);
    return log;
  }

  Readings Show(bool with_json) {
    if (offset || !report.empty()) FailUsage("--offset and --report need a RECORDING");
    const OximeterLog log = Open();
    Deliver(FormatLogCsv(log));
    return {log.t, log.spo2, log.pulse, log.breathing,
            with_json ? LogJson(log, set.provenance()) : ""};
  }

  // With `given`, or else with the file `recording`.
  AlignedReadings Pair(const Trace* given = nullptr) {
    const OximeterLog log = Open();
    const Trace read =
        given == nullptr ? ReadRecording(recording, reading, ResolveJobs(jobs)) : Trace();
    for (const std::string& warning : read.capture.warnings)
      LogWarning(recording.string() + ": " + warning);
    const Trace& trace = given == nullptr ? read : *given;
    Assessment assessment(trace);
    const Pulse camera(assessment);
    const std::string name = given == nullptr ? recording.string() : "the trace";
    const PairedLog paired =
        PairLog(recording, trace, camera, log, offset.value_or(ParseOffset("auto")), clock);
    const Take take(paired, camera.present, assessment.annotations.UnusableBecause());
    // The chart is most needed where there is no offset.
    if (!report.empty())
      set.outputs().Write(report, AlignmentHtml(log, paired, take, trace, camera));
    const std::string document =
        AlignmentJson(log, paired, take, trace.capture.synthetic, set.provenance());
    if (prints && json) PrintResult(document);
    if (!paired.fault.empty()) Fail("{} and {}: {}", name, log_file.string(), take.Describe());
    LogNote(fmt::format("{}; {} by the pulse; {} with SpO2", paired.alignment.Describe(),
                        paired.check.Name(), Counted(Present(paired.spo2).size(), "second")));
    for (const std::string& warning : paired.warnings)
      LogWarning(log_file.string() + ": " + warning);
    Deliver(PairedCsv(paired, camera));
    LogNote(kNeverByAgreement);
    LogNote(take.Describe());
    Series t(paired.spo2.size());
    std::iota(t.begin(), t.end(), 0);
    return {{t, paired.spo2, paired.pulse, paired.breathing, document},
            paired.alignment.offset_s,
            paired.check.Name(),
            take.keep(),
            take.because};
  }

  std::string Draft() {
    if (!log_file.empty() || offset || json || !report.empty())
      FailUsage("--draft-study takes no LOG, --offset, --json or --report");
    log_options.table = reading.table;
    set.outputs().Check(output);
    const StudyDraft draft =
        DraftSheet(folder, output, {reading, log_options, clock, jobs, update});
    for (const std::string& warning : draft.warnings) LogWarning(warning);
    if (output.empty()) Deliver(draft.csv);
    LogNote(draft.summary);
    return draft.csv;
  }

  void Deliver(const std::string& csv) {
    if (!output.empty())
      set.outputs().Write(output, csv);
    else if (prints && !json)
      PrintResult(csv);
  }

  int Run() {
    prints = true;
    if (!folder.empty()) {
      Draft();
      return 0;
    }
    if (log_file.empty())
      FailUsage("LOG is required, or --draft-study; see smartphox-align --help");
    if (!recording.empty())
      Pair();
    else if (const Readings readings = Show(json); json)
      PrintResult(readings.json);
    return 0;
  }

  OptionSet set;
  Path log_file, recording, output, report, folder;
  std::optional<OffsetRequest> offset;
  bool json = false;
  bool update = false;
  bool prints = false;
  int jobs = 0;
  RecordingOptions reading;
  LogOptions log_options;
  ClockOptions clock;
};

template <typename Work>
auto WithAlignJob(const Path& log, const Options& options, const Work& work) {
  return Serve(options.monitor, [&] {
    AlignJob job;
    job.set.Apply(options.settings);
    if (!job.folder.empty()) FailUsage("draft-study belongs to the command smartphox-align");
    job.log_file = log;
    return work(job);
  });
}

}  // namespace

Command AlignCommand() {
  return CommandOf<AlignJob>(
      "smartphox-align",
      "Pair an oximeter log with a recording, and say whether to keep the take. With a log alone, "
      "print it as it was understood. Or pair all that a folder holds, in the draft of a study.",
      {"smartphox-align log.SpO2",
       "smartphox-align log.csv clip.mp4 --offset auto -o paired.csv --report check.html",
       "smartphox-align --draft-study data -o study.csv --update"});
}

std::string DraftStudy(const Path& folder, const Options& options) {
  return WithAlignJob({}, options, [&](AlignJob& job) {
    job.folder = folder;
    return job.Draft();
  });
}

Readings LoadLog(const Path& log, const Options& options) {
  return WithAlignJob(log, options, [](AlignJob& job) { return job.Show(true); });
}

AlignedReadings AlignLog(const Path& log, const Path& recording, const Options& options) {
  return WithAlignJob(log, options, [&](AlignJob& job) {
    job.recording = recording;
    return job.Pair();
  });
}

AlignedReadings AlignLog(const Path& log, const Recording& recording, const Options& options) {
  return WithAlignJob(log, options, [&](AlignJob& job) { return job.Pair(&recording.trace()); });
}

}  // namespace smartphox
