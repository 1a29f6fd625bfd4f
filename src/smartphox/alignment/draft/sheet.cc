#include "smartphox/alignment/draft/sheet.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/study/file_finder.h"

namespace smartphox {
namespace {

using Cells = std::vector<std::string>;

struct DraftColumn {
  const char* header;
  std::string DraftRow::*cell;
  StudyColumns::Column StudyColumns::*setting = nullptr;
  Topic topic = Topic::kNote;  // Of one that is no setting.
};

constexpr std::array<DraftColumn, 14> kDraftColumns = {{
    {"subject", &DraftRow::subject, &StudyColumns::subject},
    {"recording", &DraftRow::recording, &StudyColumns::recording},
    {"reference", &DraftRow::reference, &StudyColumns::reference},
    {"offset_s", &DraftRow::offset, &StudyColumns::offset},
    {"fps", &DraftRow::fps, &StudyColumns::fps},
    {"spo2_column", &DraftRow::spo2_column, &StudyColumns::spo2_column},
    {"pulse_column", &DraftRow::pulse_column, &StudyColumns::pulse_column},
    {"start_s", &DraftRow::start, &StudyColumns::start},
    {"end_s", &DraftRow::end, &StudyColumns::end},
    {"log_rate", &DraftRow::log_rate, &StudyColumns::log_rate},
    {"exclude", &DraftRow::exclude, &StudyColumns::exclude},
    {"hand", &DraftRow::hand, nullptr, Topic::kSide},
    {"phone", &DraftRow::phone, nullptr, Topic::kPhone},
    {"note", &DraftRow::note},
}};

bool IsFilled(const DraftColumn& column, const std::vector<DraftRow>& rows) {
  return std::ranges::any_of(rows,
                             [&](const DraftRow& row) { return !(row.*column.cell).empty(); });
}

std::string CsvLine(const Cells& cells, char delimiter) {
  Cells fields;
  for (const std::string& cell : cells) fields.push_back(CsvWriter({}).Text(cell).str());
  return Join(fields, {&delimiter, 1});
}

StudyColumns::Column OnlyColumnAbout(Topic topic, const Table& table) {
  const auto found = table.FindAll([&](std::string_view key) { return IsAbout(topic, key); });
  return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

Table ParseSheet(const std::string& bytes) {
  Table table = Table::Parse(bytes, {IsStudyKey}, {});
  table.RequireFittingRows({});
  return table;
}

// `bytes` with the new `headers` after its own, and `rows` after its last.
std::string Extended(const std::string& bytes, const Cells& headers,
                     const std::vector<Cells>& rows) {
  const char delimiter = FindDelimiter(DecodeText(bytes), {IsStudyKey});
  const Records records(DecodeText(bytes), delimiter);
  const TableLayout layout = FindLayout(records, {IsStudyKey});
  const size_t header = layout.header.value_or(0);
  const char line_end = Contains(bytes, "\n") ? '\n' : '\r';
  const std::string carriage = Contains(bytes, "\r\n") ? "\r" : "";
  Cells lines = Split(bytes, line_end);
  if (!lines.back().empty()) {
    lines.back() += carriage;
    lines.emplace_back();
  }
  size_t last_line = 0;  // Of a record, from 0.
  for (size_t record = header; record < layout.end_row; ++record) {
    last_line = records.Line(record) - 1;
    for (size_t column = 0; column < records.Width(record); ++column)
      last_line += std::ranges::count(records.Cell(record, column), '\n');
    last_line = std::min(last_line, lines.size() - 1);
    const size_t width = records.Width(header) + headers.size();
    if (headers.empty() || !FitsHeader(records, header, record) || records.Width(record) >= width)
      continue;
    std::string& line = lines[last_line];
    line.insert(line.size() - (line.ends_with('\r') ? 1 : 0),
                record == header ? delimiter + CsvLine(headers, delimiter)
                                 : std::string(width - records.Width(record), delimiter));
  }
  for (const Cells& row : rows)
    lines.insert(lines.begin() + ++last_line, CsvLine(row, delimiter) + carriage);
  return Join(lines, {&line_end, 1});
}

bool ReadsBack(const std::string& bytes, const Table& old, const std::vector<Cells>& added) {
  std::optional<Table> grown;
  FaultOf([&] { grown = ParseSheet(bytes); });
  if (!grown || grown->rows() != old.rows() + added.size() || grown->columns() != added[0].size())
    return false;
  for (size_t row = 0; row < grown->rows(); ++row) {
    for (size_t column = 0; column < grown->columns(); ++column) {
      const std::string_view meant =
          row < old.rows() ? old.Cell(row, column) : Trim(added[row - old.rows()][column]);
      if (grown->Cell(row, column) != meant) return false;
    }
  }
  return true;
}

}  // namespace

Path RealPath(const Path& path) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
}

std::string NewSheet(const std::vector<DraftRow>& rows) {
  std::vector<Cells> lines(rows.size() + 1);
  for (const DraftColumn& column : kDraftColumns) {
    const bool is_rare = column.cell == &DraftRow::hand || column.cell == &DraftRow::log_rate;
    if (is_rare && !IsFilled(column, rows)) continue;
    lines[0].emplace_back(column.header);
    for (size_t i = 0; i < rows.size(); ++i) lines[i + 1].push_back(rows[i].*column.cell);
  }
  std::string csv;
  for (const Cells& line : lines) csv += CsvLine(line, ',') + "\n";
  return csv;
}

UsersSheet::UsersSheet(Path file)
    : file_(std::move(file)),
      bytes_(ReadFile(file_, limits::kTableBytes)),
      table_(ParseSheet(bytes_)),
      columns_(FindStudyColumns(table_)) {
  if (!columns_.subject || !columns_.recording)
    Fail("is not a study, since it lacks a column for the subject or for the recording");
}

std::vector<ListedRow> UsersSheet::Rows() const {
  FileFinder files(file_.parent_path());
  std::vector<ListedRow> rows;
  for (size_t row = 0; row < table_.rows(); ++row) {
    const auto file_in = [&](StudyColumns::Column column) {
      const std::string name(column ? table_.Cell(row, *column) : "");
      return IsMissingMark(name) ? Path() : RealPath(files.Find(name));
    };
    rows.push_back({std::string(table_.Cell(row, *columns_.subject)), file_in(columns_.recording),
                    file_in(columns_.reference)});
  }
  return rows;
}

bool UsersSheet::HasNotes() const { return OnlyColumnAbout(Topic::kNote, table_).has_value(); }

std::string UsersSheet::With(const std::vector<DraftRow>& rows) const {
  if (rows.empty()) return bytes_;
  Cells headers;
  std::vector<Cells> added(rows.size(), Cells(table_.columns()));
  bool is_ascii = true;
  for (const DraftColumn& column : kDraftColumns) {
    auto place = column.setting != nullptr ? columns_.*column.setting
                                           : OnlyColumnAbout(column.topic, table_);
    // The sheet's header may state another unit.
    const bool needs_unit =
        place && column.cell == &DraftRow::offset && table_.Name(*place) != column.header;
    if (!place && column.setting != nullptr && IsFilled(column, rows)) {
      place = table_.columns() + headers.size();
      headers.emplace_back(column.header);
    }
    for (size_t i = 0; place && i < rows.size(); ++i) {
      const std::string& cell = rows[i].*column.cell;
      added[i].resize(table_.columns() + headers.size());
      added[i][*place] = cell + (needs_unit && ParseNumber(cell) ? " s" : "");
      is_ascii = is_ascii && std::ranges::none_of(cell, [](char c) { return (c & 0x80) != 0; });
    }
  }
  // A file can have only one encoding.
  const bool fits = !Contains(bytes_, {"\0", 1}) && (is_ascii || AsUtf8(bytes_) == bytes_);
  std::string grown = Extended(fits ? bytes_ : "\uFEFF" + DecodeText(bytes_), headers, added);
  if (!ReadsBack(grown, table_, added))
    Fail("rows cannot be added without changing it; save it as CSV in UTF-8");
  return grown;
}

Path UsersSheet::Replace(const std::string& content) const {
  if (WithContext(file_.string(), [&] { return ReadFile(file_, limits::kTableBytes); }) != bytes_)
    Fail("{}: was changed while the new files were read; update it again", file_.string());
  Path kept;
  std::error_code ignored;
  for (int n = 1; n == 1 || exists(symlink_status(kept, ignored)); ++n)
    kept = Path(file_).replace_extension(fmt::format(".old-{}{}", n, file_.extension().string()));
  FileSet files;
  files.Add(kept, [&](const Path& partial) {
    WriteFile(partial, bytes_);
    permissions(partial, status(file_, ignored).permissions(), ignored);  // It may be private.
  });
  files.Add(file_, content);
  files.Commit();
  return kept;
}

}  // namespace smartphox
