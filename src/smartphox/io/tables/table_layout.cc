#include "smartphox/io/tables/table_layout.h"

#include <tuple>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"

namespace smartphox {
namespace {

constexpr size_t kRecordsSearched = 200;
constexpr size_t kLongestFooter = 30;

bool IsValue(std::string_view cell) { return ParseNumber(cell) || ParseAnyDateTime(cell); }

template <typename Test>
size_t CountCells(const Records& records, size_t record, const Test& test) {
  size_t count = 0;
  for (size_t column = 0; column < records.Width(record); ++column) {
    const std::string_view cell = records.Cell(record, column);
    if (!cell.empty() && test(cell)) ++count;
  }
  return count;
}

size_t CountFilled(const Records& records, size_t record) {
  return CountCells(records, record, [](std::string_view) { return true; });
}

bool IsRowOfValues(const Records& records, size_t record) {
  return 2 * CountCells(records, record, IsValue) > CountFilled(records, record);
}

// Unlike "NA" or a dash, a lone "%" is a unit.
bool SaysSomething(std::string_view cell) { return cell == "%" || !IsMissingMark(cell); }

// A device writes dashes until it has a reading. Those rows count time, and are no header.
size_t FirstRowAbove(const Records& records, size_t values) {
  const auto is_word = [](std::string_view cell) { return SaysSomething(cell) && !IsValue(cell); };
  size_t first = values;
  while (first > 0 && FitsHeader(records, first - 1, values) &&
         CountCells(records, first - 1, is_word) == 0)
    --first;
  return first;
}

struct Header {
  std::optional<size_t> record;
  size_t known_names = 0;
};

// The record with the most known names; failing that, the text just above the first values.
Header FindHeader(const Records& records, const TableKind& kind) {
  Header best;
  std::optional<size_t> first_values;
  std::optional<size_t> first_with_value;
  for (size_t record = 0; record < std::min(records.size(), kRecordsSearched); ++record) {
    if (kind.numeric && CountCells(records, record, IsValue) > 0) {
      if (!first_with_value) first_with_value = record;
      if (!first_values && IsRowOfValues(records, record)) first_values = record;
      continue;
    }
    // A row's own cells may be such words too: "phone", "test".
    if (best.known_names >= 3 && CountCells(records, record, IsValue) > 1) continue;
    const size_t known = CountCells(
        records, record, [&](std::string_view cell) { return kind.is_known(HeaderKey(cell)); });
    // A title may mention a column's name; the header is the one nearer to the values.
    const bool nearer = kind.numeric && !first_values && known == best.known_names && known > 0 &&
                        records.FilledWidth(record) >= records.FilledWidth(*best.record);
    if (known > best.known_names || nearer) best = {record, known};
  }
  // Rows that name their parameter and its unit may be mostly words.
  if (!first_values) first_values = first_with_value;
  if (first_values) first_values = FirstRowAbove(records, *first_values);
  if (!best.record && first_values.value_or(0) > 0 &&
      FitsHeader(records, *first_values - 1, *first_values)) {
    best.record = *first_values - 1;
  }
  if (kind.numeric && !first_with_value)
    best.known_names = 0;  // "0,SpO2,97" under a wrong delimiter.
  if (!best.record && !kind.numeric && records.size() > 0) best.record = 0;
  return best;
}

// Words and signs, without a value. Only dashes say so too, but "NA" is a missing reading.
bool IsUnitsRow(const Records& records, size_t record, const TableKind& kind) {
  const size_t data = CountCells(records, record, [](std::string_view cell) {
    const bool is_unit = ContainsAny(Lower(cell), {"1/m", "1/s", "min-1", "min^-1", "o2"});
    return !is_unit && (std::ranges::any_of(cell, IsDigit) || IsValue(cell) || cell.ends_with('!'));
  });
  // Where rows are words too, one of them has to be a unit.
  if (!kind.numeric) {
    return data == 0 && CountCells(records, record, [](std::string_view cell) {
                          return UnitIn(cell) != Unit::kNone;
                        }) > 0;
  }
  const size_t units = CountCells(records, record, SaysSomething);
  // Without a unit, it is a record without readings unless records have a time, which it lacks.
  const size_t times = CountCells(records, record - 1,
                                  [](std::string_view name) { return IsTimeKey(HeaderKey(name)); });
  return data == 0 && (units > 0 || times > 0);
}

bool IsFooter(const Records& records, size_t record, size_t first_row, const TableKind& kind) {
  size_t column = 0;
  while (records.Cell(record, column).empty()) ++column;
  const std::string_view cell = records.Cell(record, column);
  const bool alone = CountFilled(records, record) == 1 && records.FilledWidth(first_row) > 1;
  if (IsValue(cell)) return false;
  if (IsMissingMark(cell)) return alone && cell.size() > 3;  // A rule of dashes.
  if (IsOneOf(HeaderKey(cell), {"total", "totals", "sum", "mean", "average"})) return true;
  const bool is_prose =
      !IsDigit(cell.front()) || std::count_if(cell.begin(), cell.end(), IsLetter) > 2;
  return is_prose && (alone || (kind.numeric && IsValue(records.Cell(first_row, column))));
}

}  // namespace

std::string HeaderKey(std::string_view name) {
  std::string key;
  std::string bracketed;
  int depth = 0;
  const bool is_ascii = std::ranges::all_of(name, [](char c) { return (c & 0x80) == 0; });
  for (const char c : is_ascii ? Lower(name) : Folded(name)) {
    if (c == '(' || c == '[') ++depth;
    if ((c == ')' || c == ']') && depth > 0) --depth;
    if (IsLetter(c) || IsDigit(c) || (c & 0x80) != 0) (depth == 0 ? key : bracketed) += c;
  }
  return key.empty() ? bracketed : key;
}

bool FitsHeader(const Records& records, size_t header, size_t record) {
  return records.Width(record) >= records.FilledWidth(header) &&
         records.FilledWidth(record) <= records.Width(header);
}

char FindDelimiter(std::string_view text, const TableKind& kind) {
  char best = ',';
  std::tuple<size_t, bool, size_t> best_rank{0, false, 0};
  std::string fault;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    if (delimiter == ' ' && std::get<2>(best_rank) > 1) break;
    // Those that the text lacks all cut it alike.
    if (delimiter != '\t' && text.find(delimiter) == text.find('\t')) continue;
    Records sample;  // With a wrong delimiter, a line may pass the limit of columns.
    if (std::string error = FaultOf([&] { sample = Records(text, delimiter, kRecordsSearched); });
        !error.empty())
      fault = std::move(error);
    if (sample.size() == 0) continue;
    const Header header = FindHeader(sample, kind);
    const size_t model = header.record.value_or(sample.size() / 2);
    size_t fitting = 0;
    for (size_t record = model + 1; record < sample.size(); ++record) {
      fitting += FitsHeader(sample, model, record) ? 1 : 0;
    }
    // Without names to go by, the order above decides, so "1,5;2,5" has two cells and not three.
    const size_t width = std::min(sample.Width(model), header.known_names > 0 ? SIZE_MAX : 2);
    const std::tuple rank{header.known_names, 2 * fitting + 1 >= sample.size() - model, width};
    if (delimiter == ' ' && !std::get<1>(rank) && std::get<1>(best_rank)) break;  // "RR (ms)".
    if (rank > best_rank) std::tie(best, best_rank) = std::tuple(delimiter, rank);
  }
  // If the others find no columns, the one that failed was right.
  if (!fault.empty() && std::get<2>(best_rank) <= 1) throw Error(fault);
  return best;
}

TableLayout FindLayout(const Records& records, const TableKind& kind) {
  TableLayout layout;
  layout.header = FindHeader(records, kind).record;
  layout.end_row = records.size();
  if (layout.header) {
    layout.first_row = *layout.header + 1;
    if (layout.first_row < records.size() && IsUnitsRow(records, layout.first_row, kind)) {
      layout.units = layout.first_row++;
    }
  } else {
    while (layout.first_row < records.size() && !IsRowOfValues(records, layout.first_row)) {
      ++layout.first_row;
    }
    if (layout.first_row < records.size())
      layout.first_row = FirstRowAbove(records, layout.first_row);
  }
  while (layout.end_row > layout.first_row + 1 &&
         records.size() - layout.end_row < kLongestFooter &&
         IsFooter(records, layout.end_row - 1, layout.first_row, kind)) {
    --layout.end_row;
  }
  return layout;
}

}  // namespace smartphox
