#pragma once

#include <vector>

#include "smartphox/io/files/output.h"
#include "smartphox/study/study_file.h"

// Which recordings get a trace, and where it goes.

namespace smartphox {

struct TraceJob {
  Path recording;
  Path trace;
  double fps = kMissing;  // The study's.
};

// In "traces" beside the recording if `folder` is empty. Otherwise in `folder`, under the
// sub-folders that lead from `root` to the recording.
Path TracePath(const Path& recording, const Path& root, const Path& folder);

// Whether the recording is gone, and the trace that was made of it is there.
bool IsArchived(const TraceJob& job);

// For the study's videos. Files that cannot be read count as videos, to be reported as such.
std::vector<TraceJob> PlanTraces(const Study& study, const Path& folder);

// Keeps every file of the study, and its traces, from being overwritten.
void ProtectStudy(const Study& study, const Path& folder, Outputs& outputs);

struct TracePlan {
  std::vector<TraceJob> jobs;
  std::vector<Path> other_inputs;  // Study files, logs, colour tables and archived videos' traces.
};

// For recordings, folders of videos and studies.
TracePlan PlanTraces(const std::vector<Path>& inputs, const Path& folder,
                     const TableOptions& options);

// As JSON, for a workflow to make jobs of.
std::string FormatPlan(const TracePlan& plan);

}  // namespace smartphox
