#include "smartphox/io/tables/table.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"

namespace smartphox {
namespace {

// The delimiter that Excel's "sep=;" line declares. Takes the line's content off `text`.
std::optional<char> TakeDeclaredDelimiter(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  const size_t start = line.starts_with('"') ? 1 : 0;
  if (line.size() < start + 5 || Lower(line.substr(start, 4)) != "sep=") return std::nullopt;
  text.remove_prefix(line.size());
  return line[start + 4];
}

bool SameCells(const Records& records, size_t a, size_t b) {
  for (size_t column = 0; column < std::max(records.Width(a), records.Width(b)); ++column) {
    if (records.Cell(a, column) != records.Cell(b, column)) return false;
  }
  return true;
}

// numpy.savetxt puts "# " before a header, which is a cell too many where spaces part them.
std::optional<std::string> WithoutHeaderMark(std::string_view text) {
  if (!text.starts_with("# ")) return std::nullopt;
  const Records start(text, ' ', 50);
  size_t row = 1;
  while (row < start.size() && start.Cell(row, 0) == "#") ++row;
  if (row == start.size() || start.FilledWidth(row) < 2 ||
      start.FilledWidth(row) + 1 != start.FilledWidth(row - 1))
    return std::nullopt;
  return ReplaceAll(std::string(text.substr(2)), "\n# ", "\n");
}

Records CutText(std::string_view text, const TableKind& kind) {
  if (const auto declared = TakeDeclaredDelimiter(text)) return {text, *declared};
  const std::optional<std::string> unmarked = WithoutHeaderMark(text);
  if (unmarked && FindDelimiter(*unmarked, kind) == ' ') return {*unmarked, ' '};
  return {text, FindDelimiter(text, kind)};
}

}  // namespace

Table::Table(std::string_view text, const TableKind& kind) : Table(CutText(text, kind), kind) {}

Table::Table(Records records, const TableKind& kind)
    : records_(std::make_shared<Records>(std::move(records))) {
  Arrange(FindLayout(*records_, kind));
}

Table::Table(Records records, const TableLayout& layout)
    : records_(std::make_shared<Records>(std::move(records))) {
  Arrange(layout);
}

void Table::Arrange(const TableLayout& layout) {
  header_ = layout.header;
  for (size_t record = layout.first_row; record < layout.end_row; ++record) {
    const std::string_view first = records_->Cell(record, 0);
    const bool comment = first.starts_with('#') && records_->FilledWidth(record) == 1 &&
                         !IsMissingMark(first) && !(IsErrorMark(first) && first.back() != '#');
    if (!comment && !(header_ && SameCells(*records_, *header_, record))) rows_.push_back(record);
  }
  if (rows_.empty()) Fail("has no rows of data");
  if (layout.end_row < records_->size()) {
    footer_note_ =
        fmt::format("line {} ({}) starts a footer, which was left out",
                    records_->Line(layout.end_row), Quoted(records_->Cell(layout.end_row, 0)));
  }
  NameColumns(layout.units);
}

void Table::NameColumns(std::optional<size_t> units) {
  names_.assign(header_ ? records_->Width(*header_) : records_->FilledWidth(rows_[rows() / 2]), "");
  keys_ = names_;
  for (size_t column = 0; header_ && column < columns(); ++column) {
    names_[column] = records_->Cell(*header_, column);
    keys_[column] = HeaderKey(names_[column]);
    if (units && records_->Cell(*units, column).find_first_not_of('-') != std::string::npos) {
      names_[column] += fmt::format(" ({})", records_->Cell(*units, column));
    }
  }
}

void Table::RequireFittingRows(const TableOptions& options, std::string_view advice) {
  if (header_ && records_->HasOpenQuote(*header_))
    Fail("line {}: a quotation mark is opened and never closed", records_->Line(*header_));
  const size_t model = header_.value_or(rows_[rows() / 2]);
  if (constexpr size_t kMostUnnamed = 16; !header_ && columns() > std::max(rows(), kMostUnnamed)) {
    Fail("has {} of {} values, so its series lie in rows; transpose it, to have a column for each",
         Counted(rows(), "line"), columns());
  }
  const bool can_skip = !HeaderMisfitsEveryRow();
  DropRows("did not fit the header", [&](size_t row) {
    const size_t record = rows_[row];
    if (FitsHeader(*records_, model, record) && !records_->HasOpenQuote(record)) return false;
    if (options.skip_bad_rows && can_skip) return true;
    if (records_->HasOpenQuote(record))
      Fail("line {}: a quotation mark is opened and never closed", Line(row));
    Fail("line {} has {} but {} {}; correct the file{}{}", Line(row),
         Counted(records_->Width(record), "field"), header_ ? "the header has" : "other rows have",
         records_->FilledWidth(model),
         can_skip ? ", or leave such rows out with --skip-bad-rows" : "", can_skip ? "" : advice);
  });
}

bool Table::HeaderMisfitsEveryRow() const {
  return header_ && std::all_of(rows_.begin(), rows_.end(), [&](size_t record) {
           return !FitsHeader(*records_, *header_, record) &&
                  FitsHeader(*records_, rows_[0], record);
         });
}

void Table::ForgetHeader() {
  header_.reset();
  NameColumns(std::nullopt);
}

void Table::DropRows(const std::string& reason, const std::function<bool(size_t)>& test) {
  const size_t before = rows();
  KeepRows([&](size_t row) { return !test(row); });
  if (rows_.empty()) Fail("has no row left once those are left out that {}", reason);
  if (rows() < before) dropped_[reason] += before - rows();
}

void Table::DropGarbledRows(const std::vector<size_t>& columns, const TableOptions& options) {
  if (!options.skip_bad_rows) return;
  DropRows(kGarbled, [&](size_t row) {
    return std::ranges::any_of(columns, [&](size_t column) {
      return !ParseNumber(Cell(row, column)) && !IsBlank(row, column);
    });
  });
}

Table Table::WithRows(const std::vector<size_t>& rows) const {
  Table part;
  part.records_ = records_;
  part.header_ = header_;
  part.names_ = names_;
  part.keys_ = keys_;
  for (const size_t row : rows) part.rows_.push_back(rows_[row]);
  return part;
}

std::vector<std::string> Table::notes() const {
  std::vector<std::string> notes;
  if (!footer_note_.empty()) notes.push_back(footer_note_);
  for (const auto& [reason, count] : dropped_)
    notes.push_back(fmt::format("left out {} that {}", Counted(count, "row"), reason));
  return notes;
}

void Table::KeepRows(const std::function<bool(size_t row)>& keep) {
  std::vector<size_t> kept;
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (keep(row)) kept.push_back(rows_[row]);
  }
  rows_ = std::move(kept);
}

std::string Table::Describe(size_t column) const {
  if (names_[column].empty()) return fmt::format("column {}", column + 1);
  return fmt::format("{} (column {})", Quoted(names_[column]), column + 1);
}

std::string Table::Describe(const std::vector<size_t>& columns) const {
  constexpr size_t kMostListed = 12;
  std::vector<std::string> parts;
  for (const size_t column : columns) {
    parts.push_back(parts.size() == kMostListed ? "..." : Describe(column));
    if (parts.size() > kMostListed) break;
  }
  return Join(parts, ", ");
}

std::string Table::DescribeAll() const {
  return Describe(FindAll([](std::string_view) { return true; }));
}

std::vector<size_t> Table::FindAll(const std::function<bool(std::string_view)>& test) const {
  std::vector<size_t> found;
  for (size_t column = 0; column < columns(); ++column) {
    if (test(keys_[column])) found.push_back(column);
  }
  return found;
}

std::optional<size_t> Table::Find(std::initializer_list<std::string_view> keys) const {
  const std::vector<size_t> found =
      FindAll([&](std::string_view key) { return IsOneOf(key, keys); });
  if (found.size() > 1) Fail("has the same column twice: {}; remove one", Describe(found));
  if (found.empty()) return std::nullopt;
  return found[0];
}

size_t Table::Select(std::string_view name_or_number) const {
  std::vector<size_t> found;
  for (size_t column = 0; column < columns(); ++column) {
    if (names_[column] == name_or_number) found.push_back(column);
  }
  if (const auto number = ParseNumber(name_or_number); number && found.empty()) {
    if (*number < 1 || *number > columns() || *number != std::floor(*number)) {
      Fail("has no column {}; its columns are numbered 1 to {}", name_or_number, columns());
    }
    return static_cast<size_t>(*number) - 1;
  }
  const std::string wanted = HeaderKey(name_or_number);
  if (found.empty()) found = FindAll([&](std::string_view key) { return key == wanted; });
  if (found.size() == 1) return found[0];
  if (found.size() > 1) {
    Fail("{} fits several columns: {}; give its number", Quoted(name_or_number), Describe(found));
  }
  Fail("has no column {}; it has {}", Quoted(name_or_number), DescribeAll());
}

bool Table::IsBlank(size_t row, size_t column) const {
  return IsMissingMark(Cell(row, column)) || IsErrorMark(Cell(row, column));
}

std::vector<size_t> Table::FilledRows(size_t column) const {
  std::vector<size_t> filled;
  for (size_t row = 0; row < rows(); ++row) {
    if (!IsBlank(row, column)) filled.push_back(row);
  }
  return filled;
}

double Table::Number(size_t row, size_t column) const {
  const std::string_view cell = Cell(row, column);
  if (const auto number = ParseNumber(cell)) return *number;
  if (IsBlank(row, column)) return kMissing;
  Fail("line {}: {} in {} is not a number; correct it, or leave such rows out with --skip-bad-rows",
       Line(row), Quoted(cell), Describe(column));
}

Series Table::Numbers(size_t column) const {
  Series numbers(rows());
  for (size_t row = 0; row < rows(); ++row) numbers[row] = Number(row, column);
  SettleThousands(column, numbers);
  return numbers;
}

// Among 985 and 990, "1,012" is above a thousand, and among 96 and 97, "96,125" is not. So the
// reading is taken that is nearer to the cells that can be read in only one way.
void Table::SettleThousands(size_t column, Series& numbers) const {
  Series open, settled;
  for (size_t row = 0; row < numbers.size(); ++row) {
    const double size = std::abs(numbers[row]);
    const std::string_view cell = Cell(row, column);
    if (MayHaveThousandsMark(cell)) {
      open.push_back(size);
    } else if (size < 1000 ? ContainsAny(cell, {",", "."})
                           : std::ranges::all_of(cell, IsDigit) && !cell.empty()) {
      return;  // The column has decimals, or writes its thousands without a mark.
    } else if (size > 0) {
      settled.push_back(size);
    }
  }
  if (open.empty() || settled.empty() || Max(settled) < std::sqrt(1000) * Min(open)) return;
  for (size_t row = 0; row < numbers.size(); ++row) {
    if (MayHaveThousandsMark(Cell(row, column))) numbers[row] = std::round(1000 * numbers[row]);
  }
}

}  // namespace smartphox
