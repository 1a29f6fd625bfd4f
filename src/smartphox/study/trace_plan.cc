#include "smartphox/study/trace_plan.h"

#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/io/files/json.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/recording.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

Path Normal(const Path& path) { return fs::absolute(path.empty() ? "." : path).lexically_normal(); }

bool IsVideoOrUnreadable(const Path& path) {
  try {
    return KindOfRecording(path) == RecordingKind::kVideo;
  } catch (const Error&) {
    return true;
  }
}

std::vector<Path> VideosUnder(const Path& folder) {
  std::vector<Path> videos;
  for (const Path& name : FilesUnder(folder)) {
    if (HasVideoExtension(name)) videos.push_back(folder / name);
  }
  if (videos.empty()) WithContext(folder.string(), [&] { RefusePictureFolder(folder); });
  if (videos.empty()) Fail("{}: holds no video and no study.csv", folder.string());
  return videos;
}

// Keeps one job for a recording that was named twice.
std::vector<TraceJob> Distinct(const std::vector<TraceJob>& jobs) {
  std::map<Path, Path> owners;
  std::vector<TraceJob> distinct;
  for (const TraceJob& job : jobs) {
    const auto [owner, is_new] = owners.emplace(Normal(job.trace), job.recording);
    if (is_new) distinct.push_back(job);
    if (Normal(owner->second) != Normal(job.recording)) {
      const bool apart = Normal(owner->second).parent_path() != Normal(job.recording).parent_path();
      Fail("{} and {} would share the trace {}; rename one{}", owner->second.string(),
           job.recording.string(), job.trace.string(),
           apart ? ", or give their common folder" : "");
    }
  }
  return distinct;
}

}  // namespace

Path TracePath(const Path& recording, const Path& root, const Path& folder) {
  const std::string name = recording.stem().string() + ".npz";
  if (folder.empty()) return recording.parent_path() / "traces" / name;
  Path path = folder;
  for (const Path& part : Normal(recording).parent_path().lexically_relative(Normal(root))) {
    if (part != "." && !part.empty()) path /= part == ".." ? "_up" : part;
  }
  return path / name;
}

bool IsArchived(const TraceJob& job) {
  if (std::error_code ignored; fs::exists(job.recording, ignored)) return false;
  std::optional<TraceOrigin> origin;
  FaultOf([&] { origin = ReadTraceOrigin(job.trace); });
  return origin && SpelledInUtf8(origin->file_name) == SpelledInUtf8(job.recording.filename());
}

std::vector<TraceJob> PlanTraces(const Study& study, const Path& folder) {
  std::vector<TraceJob> jobs;
  for (const StudyRow& row : study.rows) {
    if (IsVideoOrUnreadable(row.recording))
      jobs.push_back({row.recording, TracePath(row.recording, study.Folder(), folder), row.fps});
  }
  return Distinct(jobs);
}

void ProtectStudy(const Study& study, const Path& folder, Outputs& outputs) {
  outputs.Protect(study.file);
  for (const auto* rows : {&study.rows, &study.excluded}) {
    for (const StudyRow& row : *rows) {
      outputs.Protect(row.recording);
      outputs.Protect(row.reference);
    }
  }
  for (const TraceJob& job : PlanTraces(study, folder)) {
    outputs.CheckIsNoInput(job.trace);
    outputs.Protect(job.trace);
  }
}

TracePlan PlanTraces(const std::vector<Path>& inputs, const Path& folder,
                     const TableOptions& options) {
  std::vector<TraceJob> jobs;
  std::set<Path> others;
  for (const Path& input : inputs) {
    std::error_code ignored;
    if (!FindStudyIn(input).empty() || IsStudyFile(input, options)) {
      const Study study = ReadStudy(input, options);
      const std::vector<TraceJob> more = PlanTraces(study, folder);
      others.insert(study.file);
      for (const StudyRow& row : study.rows) others.insert({row.recording, row.reference});
      others.erase(Path());  // A row with one reading has no log.
      if (more.empty())
        LogNote(study.file.string() + ": has no videos, so there is nothing to extract");
      for (const TraceJob& job : more) {
        if (!IsArchived(job)) {
          jobs.push_back(job);
          continue;
        }
        LogNote(fmt::format("{}: is not there, so its trace {} stays as it is",
                            job.recording.string(), job.trace.string()));
        others.erase(job.recording);
        others.insert(job.trace);
      }
    } else if (fs::is_directory(input, ignored)) {
      for (const Path& video : VideosUnder(input))
        jobs.push_back({video, TracePath(video, input, folder)});
    } else {
      jobs.push_back({input, TracePath(input, input.parent_path(), folder)});
    }
  }
  for (const TraceJob& job : jobs) others.erase(job.recording);
  return {Distinct(jobs), {others.begin(), others.end()}};
}

std::string FormatPlan(const TracePlan& plan) {
  Json json = {{"jobs", Json::array()}, {"other_inputs", Json::array()}};
  for (const TraceJob& job : plan.jobs)
    json["jobs"].push_back(
        {{"recording", job.recording.string()}, {"trace", job.trace.string()}, {"fps", job.fps}});
  for (const Path& input : plan.other_inputs) json["other_inputs"].push_back(input.string());
  return FormatJson(json);
}

}  // namespace smartphox
