#include "smartphox/sharing/share.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/sharing/shared_study.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/stale_trace.h"

namespace smartphox {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSharedList = "share.sha256";

Path RealPath(const Path& path) {
  std::error_code ignored;
  const Path real = fs::weakly_canonical(fs::absolute(path), ignored);
  return real.has_filename() ? real : real.parent_path();
}

void RequireOutside(const Path& path, const Path& folder, const char* what) {
  const Path relative = RealPath(path).lexically_relative(RealPath(folder));
  if (!relative.empty() && *relative.begin() != "..") {
    Fail("{}: is {}, and would be given away with {}; choose another place", path.string(), what,
         folder.string());
  }
}

// Subjects keep their order, on which the folds depend.
std::vector<SharedRow> NameRows(const Dataset& dataset, ShareKey& key) {
  std::vector<SharedRow> rows;
  std::vector<std::string> subjects, recordings, references;
  for (const auto* some : {&dataset.study.rows, &dataset.study.excluded}) {
    for (const StudyRow& row : *some) {
      const bool has_files =
          row.exclude.empty() && dataset.recordings[rows.size()].reference.fault.empty();
      subjects.push_back(row.subject);
      recordings.push_back(has_files ? row.recording_name : "");
      references.push_back(has_files ? row.reference_name : "");
      rows.push_back({&row});
    }
  }
  subjects = key.Code("subject", subjects, "subject-");
  recordings = key.Name("recording", recordings, "traces/", ".npz");
  references = key.Name("reference", references, "readings/", ".csv");
  for (size_t r = 0; r < rows.size(); ++r)
    rows[r] = {rows[r].original, subjects[r], recordings[r], references[r]};
  return rows;
}

void AddFilesOf(SharedRow& row, Session session, OwnedFolder& files) {
  if (!row.reference.empty()) {
    const SharedLog log =
        WithContext(row.original->recording.string(), [&] { return ShareLog(session); });
    row.offset_s = log.offset_s;
    files.Add(row.reference, log.csv, true);
  }
  const Trace trace = ShareTrace(session.trace);
  row.phone_model = trace.capture.phone_model;
  files.Add(row.recording,
            [&](const Path& path) { WriteTrace(path, trace, {.decoding = kDecoding}, {}); });
}

void WarnOfOtherFiles(const Path& folder, const OwnedFolder& files) {
  std::vector<std::string> others;
  std::error_code code;
  for (fs::recursive_directory_iterator entry(folder, code), end; !code && entry != end;
       entry.increment(code)) {
    const Path name = entry->path().lexically_relative(folder);
    if (entry->symlink_status().type() != fs::file_type::directory && !files.Wrote(name))
      others.push_back(name.string());
  }
  std::ranges::sort(others);
  if (!others.empty()) {
    LogWarning(fmt::format("{}: also holds {}, which this run did not write; check or move {}",
                           folder.string(), SomeOf(others), others.size() == 1 ? "it" : "them"));
  }
}

}  // namespace

std::string ShareStudy(const Study& study, const ShareOptions& options, const Outputs& outputs) {
  const Path& folder = options.folder;
  const Path key_path =
      options.key.empty() ? Path(RealPath(folder).string() + "-key.csv") : options.key;
  RequireOutside(study.file, folder, "the original study");
  RequireOutside(key_path, folder, "the key to the names");
  if (!options.session.traces.empty())
    RequireOutside(options.session.traces, folder, "for traces that name their videos");
  OwnedFolder files(folder, kSharedList, outputs);
  for (const char* name : {"study.csv", "README.txt"}) files.Require(name);
  outputs.Check(key_path);
  ShareKey key(key_path);
  if (key.empty() && !StartOfReplaced(folder / kSharedList).empty()) {
    LogWarning(
        fmt::format("{}: the key to the copy there is not at {}, so everyone is named anew; "
                    "give it with --key to keep their names",
                    folder.string(), key_path.string()));
  }
  SharedStudy shared{.groups = WithContext(study.file.string(), [&] {
                       return ShareGroups(study, options.groups, key);
                     })};
  const Dataset dataset = LoadDataset(study, {.session = options.session, .jobs = options.jobs});
  shared.rows = NameRows(dataset, key);
  shared.synthetic = dataset.synthetic;
  shared.problems = dataset.problems;
  for (const Problem& problem : dataset.problems) LogWarning(problem.Describe());
  files.AddOutside(key_path, key.Csv());
  ParallelFor(study.rows.size(), options.jobs, [&](size_t r) {
    if (!shared.rows[r].recording.empty())
      AddFilesOf(shared.rows[r], LoadSession(study, study.rows[r], options.session, 1), files);
  });
  files.Add("study.csv", SharedSheetCsv(shared), true);
  files.Add("README.txt", SharedReadme(shared), true);
  files.Commit("A shared study.");
  WarnOfOtherFiles(folder, files);
  return fmt::format("{}\nStudy to give away: {}\nKey, to keep to yourself: {}\n",
                     SharedSummary(shared), folder.string(), key_path.string());
}

}  // namespace smartphox
