#include "smartphox/commands/boundary.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/core/error.h"
#include "smartphox/sharing/share.h"
#include "smartphox/study/batch_extract.h"

namespace smartphox {
namespace {

struct ExtractJob {
  ExtractJob() {
    set.Files("INPUT", inputs, "Videos, folders of videos, a study, or colour means");
    set.Required();
    set.File("-o,--output", "DIR", folder,
             "Folder for the traces (default: traces beside each video)");
    set.Flag("--csv", options.csv, "Also write t,R,G,B as CSV");
    set.Flag("--force", options.force, "Redo traces that are up to date");
    set.Flag("--list", list, "Only print, as JSON, which files would be read and written");
    AddJobsOption(set, options.jobs);
    AddRecordingOptions(set, options.recording);
    set.Group("Sharing");
    set.File("--share", "DIR", share.folder,
             "Write a copy of the study that can be given away: traces, readings and a sheet");
    set.File("--key", "FILE", share.key,
             "Where the key from its names to yours goes (default: DIR-key.csv)");
    set.List("--keep-columns", share.groups.keep, {}, "Groups whose values it keeps as they are");
    set.List("--drop-columns", share.groups.drop, {}, "Groups that it leaves out");
    AddLogOptions(set, share.session.log, share.session.clock);
  }

  int Share() {
    if (inputs.size() != 1 || list || options.csv || options.force)
      FailUsage("--share takes one study, and no --list, --csv or --force");
    const TableOptions& table = options.recording.table;
    if (std::error_code ignored;
        std::filesystem::is_regular_file(inputs[0], ignored) && HasVideoExtension(inputs[0]))
      Fail("{}: is a recording, and --share needs a study", inputs[0].string());
    const Study study = ReadStudy(inputs[0], table);
    ProtectStudy(study, folder, set.outputs());
    share.session.recording = options.recording;
    share.session.log.table = table;
    share.session.traces = folder;
    share.session.provenance = set.provenance();
    share.jobs = options.jobs;
    PrintResult(ShareStudy(study, share, set.outputs()));
    return 0;
  }

  int Run() {
    if (!share.folder.empty()) return Share();
    for (const std::string key : {"key", "keep-columns", "drop-columns"}) {
      if (set.Given(key)) FailUsage("--{} is for --share", key);
    }
    const TracePlan plan = PlanTraces(inputs, folder, options.recording.table);
    if (list) {
      for (const Path& input : inputs) {
        if (!std::filesystem::exists(input)) Fail("{}: no such file or folder", input.string());
      }
      PrintResult(FormatPlan(plan));
      return 0;
    }
    const size_t failures = ExtractBatch(plan, options, set.outputs(), set.provenance());
    if (failures > 0 && plan.jobs.size() > 1)
      Fail("{} of {} files failed", failures, plan.jobs.size());
    return failures > 0 ? 1 : 0;
  }

  OptionSet set;
  std::vector<Path> inputs;
  Path folder;
  BatchOptions options;
  ShareOptions share;
  bool list = false;
};

}  // namespace

Command ExtractCommand() {
  return CommandOf<ExtractJob>(
      "smartphox-extract",
      "Decode fingertip videos into traces (.npz), and check how they were filmed.",
      {"smartphox-extract clip.mp4", "smartphox-extract my-study -o traces --csv",
       "smartphox-extract my-study --share public"});
}

}  // namespace smartphox
