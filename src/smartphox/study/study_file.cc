#include "smartphox/study/study_file.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/study/file_finder.h"
#include "smartphox/study/recording.h"
#include "smartphox/study/study_columns.h"

namespace smartphox {
namespace {

class RowReader {
 public:
  RowReader(const Table& table, const StudyColumns& columns, size_t index)
      : table_(table), columns_(columns), index_(index) {}

  StudyRow Read(FileFinder& files) const {
    StudyRow row{.line = table_.Line(index_),
                 .subject = Text(columns_.subject),
                 .recording_name = Text(columns_.recording),
                 .reference_name = Text(columns_.reference),
                 .spo2_column = Text(columns_.spo2_column),
                 .pulse_column = Text(columns_.pulse_column),
                 .breathing_column = Text(columns_.breathing_column),
                 .exclude = Exclusion(),
                 .sheet = Text(columns_.sheet),
                 .age = AgeIn(table_, index_)};
    if (IsMissingMark(row.reference_name)) row.reference_name.clear();
    const auto find_files = [&] {
      if (!row.recording_name.empty()) row.recording = files.Find(row.recording_name);
      if (!row.reference_name.empty()) row.reference = files.Find(row.reference_name);
    };
    if (!row.exclude.empty()) {  // What is wrong with it may be the reason.
      FaultOf(find_files);
      return row;
    }
    if (IsMissingLabel(row.subject))
      Fail("has no subject{}", row.subject.empty() ? "" : ", only " + Quoted(row.subject));
    if (row.recording_name.empty()) Fail("has no recording");
    find_files();
    if (row.reference.empty()) ReadOneReading(row);
    ReadTiming(row);
    return row;
  }

 private:
  std::string Text(StudyColumns::Column column) const {
    return std::string(column ? table_.Cell(index_, *column) : "");
  }

  double Unit(StudyColumns::Column column) const {
    return column ? StatedUnit(table_.Name(*column)).value_or(1) : 1;
  }

  // A workbook stores a typed 1:30 as an hour and a half. A header in seconds or minutes tells that
  // it is not.
  double StoredFactor(StudyColumns::Column column) const {
    if (!column || !table_.ShowsHoursAndMinutes(index_, *column) || Text(column) == "00:00:00")
      return 1;
    const std::optional<double> unit_s = StatedClockUnit(table_.Name(*column));
    if (!unit_s) {
      Fail(
          "{} in {} may have been typed as minutes and seconds, which a spreadsheet stores as "
          "hours and minutes; give it as a number of seconds",
          Quoted(Text(column)), table_.Describe(*column));
    }
    return *unit_s / 60;
  }

  std::string Exclusion() const {
    const std::string text = Text(columns_.exclude);
    const bool kept = IsMissingMark(text) || ParseTruth(text) == false || Lower(text) == "keep";
    return kept ? "" : text;
  }

  double Reading(StudyColumns::Column column, double lowest, double highest) const {
    const std::string text = Text(column);
    if (IsMissingMark(text)) return kMissing;
    const double value =
        ParseNumber(ReplaceAll(ReplaceAll(Lower(text), "fps", ""), "hz", "")).value_or(kMissing);
    if (!(value >= lowest && value <= highest)) {
      Fail("{} in {} is not a number from {:g} to {:g}", Quoted(text), table_.Describe(*column),
           lowest, highest);
    }
    return value;
  }

  void ReadOneReading(StudyRow& row) const {
    row.reference_spo2 = std::min(Reading(columns_.reference_spo2, 40, kHighestBloodGas), 100.0);
    row.reference_pulse = Reading(columns_.reference_pulse, 15, 254);
    if (IsMissing(row.reference_spo2) && IsMissing(row.reference_pulse)) {
      Fail(
          "has no reference; name its log, give one reading in reference_spo2 or reference_pulse, "
          "or give a reason in exclude");
    }
  }

  double Instant(StudyColumns::Column column) const {
    const std::string text = Text(column);
    if (IsMissingMark(text)) return kMissing;
    const double time_s = ParseDuration(text, Unit(column)).value_or(-1);
    if (time_s < 0) {
      Fail("{} in {} is not a number of seconds from the recording's first frame", Quoted(text),
           table_.Describe(*column));
    }
    return time_s * StoredFactor(column);
  }

  void ReadTiming(StudyRow& row) const {
    row.offset = ParseOffset(Text(columns_.offset), Unit(columns_.offset));
    row.offset.seconds *= StoredFactor(columns_.offset);
    row.start_s = Instant(columns_.start);
    row.end_s = Instant(columns_.end);
    if (row.end_s <= std::fmax(row.start_s, 0))
      Fail("its end, {:g} s, is not after its start; both count from the first frame", row.end_s);
    row.fps = Reading(columns_.fps, limits::kLowestFps, limits::kHighestFps);
    row.log_rate = Reading(columns_.log_rate, 0.001, limits::kFastestLogHz);
  }

  const Table& table_;
  const StudyColumns& columns_;
  size_t index_;
};

void RequireDistinctRecordings(const std::vector<StudyRow>& rows) {
  std::map<Path, std::vector<const StudyRow*>> parts;
  for (const StudyRow& row : rows) {
    const Path file = Resolved(row.recording);
    for (const StudyRow* earlier : parts[file]) {
      if (file.empty() || earlier->end_s <= row.start_s || row.end_s <= earlier->start_s) continue;
      Fail(
          "lines {} and {} name the same recording, {}, which would be counted twice; parts of one "
          "need a start_s and an end_s that keep them apart",
          earlier->line, row.line, row.recording_name);
    }
    parts[file].push_back(&row);
  }
}

void AddGroups(const Table& table, const StudyColumns& columns, Study& study) {
  for (const auto& [name, column] : GroupColumns(table, columns.taken)) {
    const RowGroups groups = ReadGroups(table, column);
    if (!groups.joined.empty())
      study.warnings.push_back(study.file.string() + ": " + groups.joined);
    for (size_t index = 0; index < table.rows(); ++index) {
      if (table.Key(column) == "data" && Lower(groups.values[index]) == "synthetic") {
        study.synthetic = true;
        continue;
      }
      study.rows[index].groups[name] = groups.labels[index];
      study.rows[index].values[name] = groups.values[index];
    }
  }
}

void ReadStudyRows(Table table, const TableOptions& options, const Where& where, Study& study) {
  const auto warn = [&](const std::string& text) { LogWarning(study.file.string() + ": " + text); };
  const StudyColumns columns = FindStudyColumns(table);
  const bool has_reference = columns.reference || columns.reference_spo2 || columns.reference_pulse;
  if (!columns.subject || !columns.recording || !has_reference) {
    Fail("has no column '{}'; it has {}",
         !columns.subject     ? "subject"
         : !columns.recording ? "recording"
                              : "reference",
         table.DescribeAll());
  }
  table.RequireFittingRows(options);
  KeepRowsWhere(where, table);
  if (!table.sheet().empty())
    LogNote(fmt::format("{}: the sheet {} was read", study.file.string(), Quoted(table.sheet())));
  std::ranges::for_each(table.notes(), warn);
  std::ranges::for_each(columns.warnings, warn);
  FileFinder files(study.Folder());
  for (size_t index = 0; index < table.rows(); ++index) {
    const std::string line = fmt::format("line {}", table.Line(index));
    study.rows.push_back(
        WithContext(line, [&] { return RowReader(table, columns, index).Read(files); }));
    if (table.Cell(index, 0).starts_with('#') && study.rows.back().exclude.empty())
      warn(line + " starts with '#' and is still used; to leave it out, give a reason in exclude");
  }
  std::ranges::for_each(files.notes(), warn);
  AddGroups(table, columns, study);
  std::ranges::for_each(study.warnings, LogWarning);
}

}  // namespace

Study Study::WithoutBands(const std::string& column) const {
  Study study = *this;
  for (StudyRow& row : study.rows) {
    for (const auto& [name, value] : row.values) {
      if (HeaderKey(name) == HeaderKey(column)) row.groups[name] = value;
    }
  }
  return study;
}

Study ReadStudy(const Path& path, const TableOptions& options, const Where& where,
                const Path& root) {
  Study study{.file = path, .root = root};
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    study.file = FindStudyIn(path);
    if (study.file.empty()) {
      Fail("{}: no such file, and no study.xlsx; smartphox-align --draft-study drafts one",
           (path / "study.csv").string());
    }
    if (Extension(study.file) == ".csv" && std::filesystem::exists(path / "study.xlsx", ignored))
      LogWarning(path.string() + ": its study.csv was read, and not its study.xlsx");
  }
  WithContext(study.file.string(), [&] {
    ReadStudyRows(Table::Read(study.file, {IsStudyKey}, options), options, where, study);
    const auto is_excluded = [](const StudyRow& row) { return !row.exclude.empty(); };
    std::ranges::copy_if(study.rows, std::back_inserter(study.excluded), is_excluded);
    std::erase_if(study.rows, is_excluded);
    if (study.rows.empty()) Fail("every row is excluded");
    std::set<std::string> subjects;
    for (const StudyRow& row : study.rows) {
      if (subjects.insert(row.subject).second) study.subjects.push_back(row.subject);
    }
    RequireDistinctRecordings(study.rows);
  });
  return study;
}

Path FindStudyIn(const Path& folder) {
  for (const char* name : {"study.csv", "study.xlsx", "Study.csv", "Study.xlsx"}) {
    if (std::error_code ignored; std::filesystem::exists(folder / name, ignored))
      return folder / name;
  }
  return {};
}

bool IsStudyFile(const Path& path, const TableOptions& options) {
  bool is_study = false;
  FaultOf([&] {
    if (KindOfRecording(path) != RecordingKind::kColourTable) return;
    const StudyColumns columns = FindStudyColumns(Table::Read(path, {IsStudyKey}, options));
    is_study = columns.subject && columns.recording;
  });
  return is_study;
}

}  // namespace smartphox
