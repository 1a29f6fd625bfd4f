#pragma once

#include <string>
#include <vector>

#include "smartphox/study/study_columns.h"

// A draft's rows as a new sheet, or added to the user's.

namespace smartphox {

// The cells, as they are written.
struct DraftRow {
  std::string subject, recording, reference, offset, fps, spo2_column, pulse_column, start, end;
  std::string log_rate, exclude, hand, phone, note;
};

std::string NewSheet(const std::vector<DraftRow>& rows);

// A row that a sheet has already, finished or not. Its paths have every link followed.
struct ListedRow {
  std::string subject;
  Path recording;
  Path reference;
};

// A study's CSV file, as the user has edited and saved it.
class UsersSheet {
 public:
  explicit UsersSheet(Path file);

  std::vector<ListedRow> Rows() const;
  bool HasNotes() const;
  // The file's own bytes, followed by `rows` in its order of columns, its delimiter and its line
  // ends. A setting that they need and it lacks becomes a last column. Throws unless the result
  // reads back as every old and every new cell.
  std::string With(const std::vector<DraftRow>& rows) const;
  // Replaces the file, and returns where the old one is kept.
  Path Replace(const std::string& content) const;

 private:
  Path file_;
  std::string bytes_;
  Table table_;
  StudyColumns columns_;
};

// With every link followed.
Path RealPath(const Path& path);

}  // namespace smartphox
