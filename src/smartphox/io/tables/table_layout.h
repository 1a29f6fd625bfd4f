#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Finds what is where in a table that a person saved: its delimiter, header, title and footer.
namespace smartphox {

// These throw if a line is longer than the limits.
void RequireColumnsWithinLimit(size_t line, size_t columns);
void RequireLineWithinLimit(size_t line, size_t bytes);

// Delimited text cut into records of trimmed cells, with RFC 4180 quoting. Records without any
// content are left out. A delimiter of ' ' means any run of spaces. A quotation mark that is never
// closed is plain text, and its record is marked.
class Records {
 public:
  Records() = default;
  Records(std::string_view text, char delimiter, size_t at_most = SIZE_MAX);

  // For cells that are not delimited text. `line` is what messages call the record.
  // `hours_and_minutes` lists the columns whose times a workbook shows without seconds.
  void Add(size_t line, const std::vector<std::string>& cells,
           const std::vector<size_t>& hours_and_minutes = {});
  // Gives every record the width of the widest, as in a spreadsheet.
  void MakeRectangular();

  size_t size() const { return records_.size(); }
  size_t Line(size_t record) const { return records_[record].line; }
  size_t Width(size_t record) const { return std::max(records_[record].width, least_width_); }
  // The width without empty cells at the end.
  size_t FilledWidth(size_t record) const;
  // Empty past the record's end.
  std::string_view Cell(size_t record, size_t column) const;
  bool HasOpenQuote(size_t record) const { return records_[record].has_open_quote; }
  bool ShowsHoursAndMinutes(size_t record, size_t column) const;

 private:
  struct Record {
    uint32_t line, first_cell, width;
    bool has_open_quote = false;
  };

  std::string content_;                 // All cells, back to back.
  std::vector<uint32_t> cell_ends_{0};  // Cell i is content_[cell_ends_[i], cell_ends_[i + 1]).
  std::vector<Record> records_;
  std::vector<uint32_t> hours_and_minutes_;  // Cells, in order.
  uint32_t least_width_ = 0;
};

// A header reduced for comparison: "SpO₂ (%)" and " spo2" both give "spo2".
std::string HeaderKey(std::string_view name);

struct TableKind {
  // Whether a header key names a column of this kind of table.
  std::function<bool(std::string_view key)> is_known;
  // Rows start with a number or a time, which tells them from any title or footer.
  bool numeric = false;
};

struct TableLayout {
  std::optional<size_t> header;
  std::optional<size_t> units;  // A second header line, such as "s,%,bpm".
  size_t first_row = 0;
  size_t end_row = 0;  // The footer starts here.
};

char FindDelimiter(std::string_view text, const TableKind& kind);
TableLayout FindLayout(const Records& records, const TableKind& kind);

// Whether `record` has a cell under each name of `header`, and none beyond it.
bool FitsHeader(const Records& records, size_t header, size_t record);

}  // namespace smartphox
