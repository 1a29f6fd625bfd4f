#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/io/tables/table.h"
#include "smartphox/study/groups.h"
#include "smartphox/study/offset.h"

namespace smartphox {

struct StudyRow {
  size_t line = 0;
  std::string subject;
  std::string recording_name;  // As the study spells it.
  std::string reference_name;  // Empty, like `reference`, where the row has one reading instead.
  Path recording;
  Path reference;
  OffsetRequest offset;
  double fps = kMissing;
  std::string spo2_column;
  std::string pulse_column;
  std::string breathing_column;
  std::map<std::string, std::string> groups;
  double start_s = kMissing;  // Only this part of the recording is used.
  double end_s = kMissing;
  std::string exclude;               // Why the row is not used, or empty.
  double reference_spo2 = kMissing;  // One reading for the whole clip.
  double reference_pulse = kMissing;
  std::string sheet;  // Of the log, if that is a workbook.
  double age = kMissing;
  double log_rate = kMissing;
  std::map<std::string, std::string> values;  // As `groups`, but never in bands.
};

struct Study {
  Path file;
  std::vector<StudyRow> rows;
  std::vector<std::string> subjects;  // In the order of their first rows.
  std::vector<StudyRow> excluded;     // Not among `rows`.
  bool synthetic = false;             // It has a "data" column that says so.
  Path root;                          // If its relative paths do not start from the table's folder.
  std::vector<std::string> warnings;  // Said already, and kept for the report.

  // With each value of that column as a group of its own, as a split by it needs.
  Study WithoutBands(const std::string& column) const;
  Path Folder() const { return root.empty() ? file.parent_path() : root; }
};

// `path` is the table, or a folder that holds it.
Study ReadStudy(const Path& path, const TableOptions& options, const Where& where = {},
                const Path& root = {});

// The study.csv or study.xlsx of a folder, or an empty path.
Path FindStudyIn(const Path& folder);

// Whether a file is a table with columns for subjects and recordings.
bool IsStudyFile(const Path& path, const TableOptions& options);

}  // namespace smartphox
