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

Records CutText(std::string_view text, const TableKind& kind) {
  const std::optional<char> declared = TakeDeclaredDelimiter(text);
  return {text, declared ? *declared : FindDelimiter(text, kind)};
}

}  // namespace

Table::Table(std::string_view text, const TableKind& kind) : Table(CutText(text, kind), kind) {}

Table::Table(Records records, const TableKind& kind) : records_(std::move(records)) {
  Arrange(FindLayout(records_, kind));
}

Table::Table(Records records, const TableLayout& layout) : records_(std::move(records)) {
  Arrange(layout);
}

void Table::Arrange(const TableLayout& layout) {
  header_ = layout.header;
  for (size_t record = layout.first_row; record < layout.end_row; ++record) {
    const bool comment = records_.Cell(record, 0).starts_with('#') &&
                         records_.FilledWidth(record) == 1 &&
                         !IsMissingMark(records_.Cell(record, 0));
    if (!comment && !(header_ && SameCells(records_, *header_, record))) rows_.push_back(record);
  }
  if (rows_.empty()) Fail("has no rows of data");
  if (layout.end_row < records_.size()) {
    notes_.push_back(fmt::format("line {} ({}) starts a footer, which was left out",
                                 records_.Line(layout.end_row),
                                 Quoted(records_.Cell(layout.end_row, 0))));
  }
  NameColumns(layout.units);
}

void Table::NameColumns(std::optional<size_t> units) {
  names_.assign(header_ ? records_.Width(*header_) : records_.FilledWidth(rows_[rows() / 2]), "");
  keys_ = names_;
  for (size_t column = 0; header_ && column < columns(); ++column) {
    names_[column] = records_.Cell(*header_, column);
    keys_[column] = HeaderKey(names_[column]);
    if (units && records_.Cell(*units, column).find_first_not_of('-') != std::string::npos) {
      names_[column] += fmt::format(" ({})", records_.Cell(*units, column));
    }
  }
}

void Table::RequireFittingRows(const TableOptions& options, std::string_view advice) {
  const size_t model = header_.value_or(rows_[rows() / 2]);
  const bool can_skip = !HeaderMisfitsEveryRow();
  const size_t skipped = std::erase_if(rows_, [&](size_t record) {
    if (FitsHeader(records_, model, record)) return false;
    if (options.skip_bad_rows && can_skip) return true;
    Fail("line {} has {} but {} {}; correct the file{}{}", records_.Line(record),
         Counted(records_.Width(record), "field"), header_ ? "the header has" : "other rows have",
         records_.FilledWidth(model),
         can_skip ? ", or leave such rows out with --skip-bad-rows" : "", can_skip ? "" : advice);
  });
  if (rows_.empty()) Fail("has no row that fits its header");
  if (skipped > 0) {
    notes_.push_back(fmt::format("{} did not fit and left out", Counted(skipped, "row")));
  }
}

bool Table::HeaderMisfitsEveryRow() const {
  return header_ && std::all_of(rows_.begin(), rows_.end(), [&](size_t record) {
           return !FitsHeader(records_, *header_, record) && FitsHeader(records_, rows_[0], record);
         });
}

void Table::ForgetHeader() {
  header_.reset();
  NameColumns(std::nullopt);
}

size_t Table::DropRowsWithout(size_t column) {
  const size_t dropped = std::erase_if(
      rows_, [&](size_t record) { return IsMissingMark(records_.Cell(record, column)); });
  if (rows_.empty()) Fail("{} is empty", Describe(column));
  return dropped;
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

size_t Table::Require(std::initializer_list<std::string_view> keys) const {
  if (const auto column = Find(keys)) return *column;
  Fail("has no column '{}'; it has {}", *keys.begin(), DescribeAll());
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

double Table::Number(size_t row, size_t column) const {
  const std::string_view cell = Cell(row, column);
  if (const auto number = ParseNumber(cell)) return *number;
  if (IsMissingMark(cell)) return kMissing;
  Fail("line {}: {} in {} is not a number", Line(row), Quoted(cell), Describe(column));
}

Series Table::Numbers(size_t column) const {
  Series numbers(rows());
  for (size_t row = 0; row < rows(); ++row) numbers[row] = Number(row, column);
  return numbers;
}

}  // namespace smartphox
