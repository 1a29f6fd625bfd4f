#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/io/files/input.h"
#include "smartphox/io/tables/table_layout.h"

namespace smartphox {

// What a user may say to settle a table that is ambiguous.
struct TableOptions {
  bool skip_bad_rows = false;
  std::string date_order;  // "dmy", "mdy" or empty.
  std::string time_unit;   // "s", "ms", "min" or empty.
  std::string sheet;       // Of a workbook: a name, a number from 1, or empty to go by content.
  std::string time_zone;   // Of clock times that state none. It undoes a change of the clocks.
};

// Reasons that rows are left out for, which end a sentence about them.
inline constexpr const char* kGarbled = "had a garbled cell";
inline constexpr const char* kUntimed = "had no time";

// The one reader of logs, studies, colour tables and pairs.
class Table {
 public:
  // `text` comes from DecodeText.
  Table(std::string_view text, const TableKind& kind);
  Table(Records records, const TableKind& kind);
  Table(Records records, const TableLayout& layout);
  // From text, a workbook, JSON records or a NumPy array, whichever the content is.
  static Table Parse(std::string_view bytes, const TableKind& wanted, const TableOptions& options);
  static Table Read(const Path& path, const TableKind& kind, const TableOptions& options = {});

  // Call before reading cells. Throws at the first row that does not fit the header, adding
  // `advice`, or leaves such rows out if the options say so.
  void RequireFittingRows(const TableOptions& options, std::string_view advice = "");
  // Whether the rows agree with each other on a width that is not the header's.
  bool HeaderMisfitsEveryRow() const;
  void ForgetHeader();
  void KeepRows(const std::function<bool(size_t row)>& keep);
  // Leaves out the rows that pass `test`, and counts them under `reason`. Throws if none is left.
  void DropRows(const std::string& reason, const std::function<bool(size_t row)>& test);
  // If the options say so, leaves out the rows with other text than a number in one of `columns`.
  void DropGarbledRows(const std::vector<size_t>& columns, const TableOptions& options);
  // Some of the rows. The cells are shared, not copied.
  Table WithRows(const std::vector<size_t>& rows) const;

  bool has_header() const { return header_.has_value(); }
  size_t rows() const { return rows_.size(); }
  size_t columns() const { return names_.size(); }
  const std::string& Name(size_t column) const { return names_[column]; }
  const std::string& Key(size_t column) const { return keys_[column]; }
  // "'SpO2' (column 3)".
  std::string Describe(size_t column) const;
  std::string Describe(const std::vector<size_t>& columns) const;
  std::string DescribeAll() const;
  // The sheet that was read, if a workbook had several; else empty.
  const std::string& sheet() const { return sheet_; }
  // How many rows were left out, by reason.
  const std::map<std::string, size_t>& dropped() const { return dropped_; }
  // Says where a footer was left out, or is empty.
  const std::string& footer_note() const { return footer_note_; }
  // Both of these in words, for the user to see.
  std::vector<std::string> notes() const;

  std::vector<size_t> FindAll(const std::function<bool(std::string_view key)>& test) const;
  // The column with one of these keys. Throws if there are two.
  std::optional<size_t> Find(std::initializer_list<std::string_view> keys) const;
  // The column that a user named, by header or by number from 1.
  size_t Select(std::string_view name_or_number) const;

  size_t Line(size_t row) const { return records_->Line(rows_[row]); }
  std::string_view Cell(size_t row, size_t column) const {
    return records_->Cell(rows_[row], column);
  }
  // Whether a workbook shows the cell's time without seconds. It stores a typed "1:30" as an hour
  // and a half, whatever was meant.
  bool ShowsHoursAndMinutes(size_t row, size_t column) const {
    return records_->ShowsHoursAndMinutes(rows_[row], column);
  }
  // Whether the cell says that it has no value, or that its calculation failed.
  bool IsBlank(size_t row, size_t column) const;
  std::vector<size_t> FilledRows(size_t column) const;
  // Missing for a blank cell; throws for any other text that is not a number.
  double Number(size_t row, size_t column) const;
  // The same for a column, with its thousands settled.
  Series Numbers(size_t column) const;
  // A column's other cells tell whether "1,012" is above a thousand.
  void SettleThousands(size_t column, Series& numbers) const;

 private:
  static Table FromWorkbook(std::string_view bytes, const TableKind& kind,
                            const std::string& sheet);
  Table() = default;
  void Arrange(const TableLayout& layout);
  void NameColumns(std::optional<size_t> units);

  std::shared_ptr<const Records> records_;
  std::optional<size_t> header_;
  std::vector<size_t> rows_;
  std::vector<std::string> names_;
  std::vector<std::string> keys_;
  std::map<std::string, size_t> dropped_;
  std::string footer_note_;
  std::string sheet_;
};

}  // namespace smartphox
