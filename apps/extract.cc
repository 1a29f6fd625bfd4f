#include "common/options.h"
#include "smartphox/core/error.h"
#include "smartphox/study/batch_extract.h"

namespace smartphox {

int Run(Command& command) {
  std::vector<Path> inputs;
  Path folder;
  BatchOptions options;
  bool list = false;
  command.Describe("smartphox-extract",
                   "Decode fingertip videos into traces (.npz), and check how they were filmed.",
                   "smartphox-extract clip.mp4\nsmartphox-extract my-study -o traces --csv");
  command.Files("INPUT", inputs, "Videos, folders of videos, a study, or colour means");
  command.Required();
  command.File("-o,--output", "DIR", folder,
               "Folder for the traces (default: traces beside each video)");
  command.Flag("--csv", options.csv, "Also write t,R,G,B as CSV");
  command.Flag("--force", options.force, "Redo traces that are up to date");
  command.Flag("--list", list, "Only print, as JSON, which files would be read and written");
  AddJobsOption(command, options.jobs);
  AddRecordingOptions(command, options.recording);
  command.Parse();

  const TracePlan plan = PlanTraces(inputs, folder, options.recording.table);
  if (list) {
    for (const Path& input : inputs) {
      if (!std::filesystem::exists(input)) Fail("{}: no such file or folder", input.string());
    }
    PrintResult(FormatPlan(plan));
    return 0;
  }
  const size_t failures = ExtractBatch(plan, options, command.outputs(), command.provenance());
  if (failures > 0 && plan.jobs.size() > 1)
    Fail("{} of {} files failed", failures, plan.jobs.size());
  return failures > 0 ? 1 : 0;
}

}  // namespace smartphox
