#include "smartphox/sharing/share.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/sharing/shared_recording.h"
#include "smartphox/sharing/shared_sheet.h"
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

// The only key to a copy that was given away earlier must not be lost.
void RequireKeyReplaceable(const Path& key, const std::string& content, bool renews_copy) {
  const std::string start = StartOfReplaced(key);
  if (start.empty()) return;
  if (!start.starts_with(kKeyHeader)) RefuseUsersFile(key);
  const std::string old =
      WithContext(key.string(), [&] { return ReadFile(key, limits::kTableBytes); });
  if (old != content && !renews_copy) {
    Fail("{}: is the key to another copy, or has been changed; move it, or name another with --key",
         key.string());
  }
}

// Whether the key is the one that was written with the copy that is now in the folder. The list
// knows it by its length alone, since a checksum would let a guess of the names be tested.
std::string KeyRemark(size_t key_bytes) {
  return fmt::format("A shared study, whose key has {} bytes.", key_bytes);
}

bool BelongsToCopy(const Path& key, const Path& folder) {
  std::error_code ignored;
  return Contains(StartOfReplaced(folder / kSharedList), KeyRemark(fs::file_size(key, ignored)));
}

// Subjects keep their order, on which the folds depend.
std::vector<SharedRow> NameRows(const Dataset& dataset) {
  std::vector<SharedRow> rows;
  std::map<std::string, size_t> numbers;
  const auto add = [&](const StudyRow& row) -> SharedRow& {
    const size_t number = numbers.emplace(row.subject, numbers.size() + 1).first->second;
    return rows.emplace_back(SharedRow{&row, fmt::format("subject-{:03}", number)});
  };
  for (size_t r = 0; r < dataset.recordings.size(); ++r) {
    SharedRow& row = add(dataset.study.rows[r]);
    const PairedLog& log = dataset.recordings[r].reference;
    if (!log.fault.empty()) continue;
    row.recording = fmt::format("traces/{:03}.npz", r + 1);
    if (!log.single_reading) row.reference = fmt::format("readings/{:03}.csv", r + 1);
  }
  for (const StudyRow& row : dataset.study.excluded) add(row);
  return rows;
}

void AddFilesOf(SharedRow& row, Session session, OwnedFolder& files) {
  if (!row.reference.empty()) {
    const SharedLog log =
        WithContext(row.original->recording.string(), [&] { return ShareLog(session); });
    row.offset_s = log.offset_s;
    files.Add(row.reference, log.csv, true);
  }
  const Trace trace = ShareTrace(std::move(session.trace));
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
  const Path key = options.key.empty() ? Path(RealPath(folder).string() + "-key.csv") : options.key;
  RequireOutside(study.file, folder, "the original study");
  RequireOutside(key, folder, "the key to the names");
  if (!options.session.traces.empty())
    RequireOutside(options.session.traces, folder, "for traces that name their videos");
  OwnedFolder files(folder, kSharedList, outputs);
  for (const char* name : {"study.csv", "README.txt"}) files.Require(name);
  outputs.CheckAll({{key, kKeyHeader}});
  SharedStudy shared{.groups = WithContext(study.file.string(),
                                           [&] { return ShareGroups(study, options.groups); })};
  const Dataset dataset = LoadDataset(study, {.session = options.session, .jobs = options.jobs});
  shared.rows = NameRows(dataset);
  shared.synthetic = dataset.synthetic;
  shared.problems = dataset.problems;
  for (const Problem& problem : dataset.problems) LogWarning(problem.Describe());
  const std::string key_csv = KeyCsv(shared);
  RequireKeyReplaceable(key, key_csv, BelongsToCopy(key, folder));
  ParallelFor(study.rows.size(), options.jobs, [&](size_t r) {
    if (!shared.rows[r].recording.empty())
      AddFilesOf(shared.rows[r], LoadSession(study, study.rows[r], options.session, 1), files);
  });
  files.Add("study.csv", SharedSheetCsv(shared), true);
  files.Add("README.txt", SharedReadme(shared), true);
  outputs.Write(key, key_csv);
  files.Commit(KeyRemark(key_csv.size()));
  WarnOfOtherFiles(folder, files);
  return fmt::format("{}\nStudy to give away: {}\nKey, to keep to yourself: {}\n",
                     SharedSummary(shared), folder.string(), key.string());
}

}  // namespace smartphox
