#include "smartphox/sharing/share.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/sharing/shared_study.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/stale_trace.h"

namespace smartphox {
namespace {

// A row of the original under its new names. One that is left out has no files.
struct SharedRow {
  const StudyRow* original = nullptr;
  std::string subject;
  std::string recording;
  std::string reference;  // Also empty where the row has one reading.
  double offset_s = kMissing;
  std::string phone_model;  // As its trace has it.
};

struct SharedStudy {
  std::vector<SharedRow> rows;  // Those that are used come first.
  std::vector<SharedGroup> groups;
  bool synthetic = false;
  Problems problems;  // Of the original.
};

constexpr size_t kTextWidth = 100;
constexpr const char* kStillPersonal =
    "A pulse is still personal data. It tells of a person's health, and may identify them, as may "
    "their age, sex and skin tone together. These files are pseudonymised, not anonymous: pass "
    "them on only as the participants' consent and the study's ethics approval allow.";

std::string Paragraphs(const std::vector<std::string>& texts) {
  std::string all;
  for (const std::string& text : texts) {
    if (!text.empty()) all += (all.empty() ? "" : "\n") + Wrap(text, kTextWidth) + "\n";
  }
  return all;
}

using SheetColumns = std::vector<std::pair<std::string, std::vector<std::string>>>;

SheetColumns ColumnsOf(const SharedStudy& study) {
  SheetColumns columns;
  const auto add = [&](const std::string& name, const auto& cell, bool of_left_out = false) {
    std::vector<std::string> cells;
    cells.reserve(study.rows.size());
    for (const SharedRow& row : study.rows)
      cells.push_back(of_left_out || !row.recording.empty() ? std::string(cell(row)) : "");
    if (name == "reference" || !Join(cells, "").empty()) columns.emplace_back(name, cells);
  };
  const auto add_number = [&](const std::string& name, double StudyRow::*value) {
    add(name, [&](const SharedRow& row) { return AsCell(row.original->*value); });
  };
  add(
      "subject", [](const SharedRow& row) { return row.subject; }, true);
  add("recording", [](const SharedRow& row) { return row.recording; });
  add("reference", [](const SharedRow& row) { return row.reference; });
  add("offset_s", [](const SharedRow& row) { return AsCell(row.offset_s); });
  add_number("reference_spo2", &StudyRow::reference_spo2);
  add_number("reference_pulse", &StudyRow::reference_pulse);
  add_number("start_s", &StudyRow::start_s);
  add_number("end_s", &StudyRow::end_s);
  add(
      "exclude", [](const SharedRow& row) { return row.recording.empty() ? "yes" : ""; }, true);
  for (const SharedGroup& group : study.groups) {
    if (study.synthetic && HeaderKey(group.name) == "data") continue;
    for (const auto* cells : {&group.cells, &group.bands}) {
      if (!cells->empty())
        add(group.name + (cells == &group.bands ? kBandsEnding : ""),
            [&](const SharedRow& row) { return (*cells)[&row - study.rows.data()]; });
    }
  }
  if (study.synthetic) add("data", [](const SharedRow&) { return "synthetic"; });
  return columns;
}

std::string ColumnsSentence(const SharedStudy& study) {
  std::vector<std::string> names;
  for (const auto& [name, cells] : ColumnsOf(study)) names.push_back(name);
  return "The columns of study.csv are: " + Join(names, ", ") + ".";
}

// Empty if no column has that fate.
std::string FateSentence(const SharedStudy& study, SharedGroup::Fate fate, const char* start) {
  std::vector<std::string> names;
  for (const SharedGroup& group : study.groups) {
    if (group.fate == fate) names.push_back(group.name);
  }
  return names.empty() ? "" : fmt::format("{}: {}.", start, fmt::join(names, ", "));
}

// By their codes alone, since the messages name people and files.
std::string AuditSentence(const SharedStudy& study) {
  std::set<std::string> codes;
  for (const Problem& problem : study.problems)
    codes.insert(problem.code + (problem.blocking ? " (which voids the study)" : ""));
  return codes.empty() ? ""
                       : fmt::format(
                             "The audit of the original found: {}. This holds for the copy too, "
                             "although its new names and cut logs may hide it.",
                             fmt::join(codes, ", "));
}

constexpr const char* kCodedStart =
    "These columns group the rows as before, wholly or partly under codes";

std::string SharedSheetCsv(const SharedStudy& study) {
  const SheetColumns columns = ColumnsOf(study);
  CsvWriter csv({});
  for (const auto& [name, cells] : columns) csv.Text(name);
  csv.EndRow();
  for (size_t row = 0; row < study.rows.size(); ++row) {
    for (const auto& [name, cells] : columns) csv.Text(cells[row]);
    csv.EndRow();
  }
  return csv.str();
}

// For whoever gets the folder.
std::string SharedReadme(const SharedStudy& study) {
  return Paragraphs(
      {fmt::format("This is a {}study of smartphone oximetry, written by SmartPhOx {}. To score "
                   "it, run: smartphox-eval . -o report",
                   study.synthetic ? "synthetic " : "", ProgramVersion()),
       kStillPersonal,
       "study.csv has a row for each recording. A row that its owners excluded, or that could not "
       "be aligned, has no files. " +
           ColumnsSentence(study),
       FateSentence(study, SharedGroup::Fate::kCoded, kCodedStart),
       std::string(
           "traces/ has the colours of each frame, in files that numpy.load opens. Only the part "
           "from "
           "start_s to end_s is there. Where start_s is given, the frame at 0 s is a placeholder."),
       fmt::format(
           "readings/ has the reference's readings beside each recording and about {} s around it, "
           "or a chest strap's beat intervals. A time in it is the recording's time plus offset_s.",
           kSharedMarginS),
       AuditSentence(study)});
}

// For its owner: every column, and the values that were kept.
std::string SharedSummary(const SharedStudy& study) {
  std::string kept;
  const auto list = [&](const std::string& name, const std::set<std::string>& values) {
    if (!values.empty())
      kept += Wrap(fmt::format("- {}: {}", name, fmt::join(values, "; ")), kTextWidth, "  ") + "\n";
  };
  for (const SharedGroup& group : study.groups) list(group.name, group.kept);
  std::set<std::string> models;
  for (const SharedRow& row : study.rows) models.insert(row.phone_model);
  models.erase("");
  list("the phone's model, in the traces", models);
  return Paragraphs({ColumnsSentence(study)}) +
         (kept.empty() ? "" : "\nThese values were kept. Check that none names anyone:\n" + kept) +
         "\n" +
         Paragraphs({FateSentence(study, SharedGroup::Fate::kCoded, kCodedStart),
                     FateSentence(study, SharedGroup::Fate::kDropped,
                                  "These columns were left out, as notes always are"),
                     study.groups.empty() ? "" : "--keep-columns and --drop-columns change this.",
                     AuditSentence(study), kStillPersonal});
}

namespace fs = std::filesystem;

constexpr const char* kSharedList = "share.sha256";

Path RealPath(const Path& path) {
  const Path real = Resolved(path);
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
        fmt::format("{}: the key to the copy there is not at {}, so everyone is named anew; give "
                    "it with --key to keep their names",
                    folder.string(), key_path.string()));
  }
  SharedStudy shared{.groups = WithContext(study.file.string(), [&] {
                       return ShareGroups(study, options.groups, key);
                     })};
  const Dataset dataset = LoadDataset(
      study, {.session = options.session, .variants = {FeatureVariant()}, .jobs = options.jobs});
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
