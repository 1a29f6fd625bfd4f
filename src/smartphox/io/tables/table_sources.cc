// How each kind of file becomes a Table.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npy.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/json_records.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/table.h"
#include "smartphox/io/tables/workbook.h"

namespace smartphox {
namespace {

Records ArrayRecords(std::string_view bytes) {
  NpyReader array = NpyReader::FromBytes(bytes);
  const Shape& shape = array.shape();
  if (shape.empty() || shape.size() > 2)
    Fail("is an array of {} dimensions; a table has a row for each record", shape.size());
  const size_t width = shape.size() == 2 ? shape[1] : 1;
  if (width > std::max<size_t>(shape[0], 64)) {
    Fail("is an array of {} x {}; transpose it, to have a row for each record", shape[0], width);
  }
  if (shape[0] * std::max<size_t>(width, 1) > limits::kConvertedCells)
    Fail("has more than the limit of {} cells for an array", limits::kConvertedCells);
  const Series values = array.Values<double>();
  Records records;
  std::vector<std::string> cells(width);
  for (size_t row = 0; row < shape[0]; ++row) {
    for (size_t column = 0; column < width; ++column) {
      const double value = values[row * width + column];
      // So that a float32's 97.3 does not become 97.30000305.
      const bool is_float = std::abs(value) < 1e6 && static_cast<float>(value) == value;
      cells[column] = !std::isfinite(value) ? "nan"
                      : is_float            ? fmt::format("{}", static_cast<float>(value))
                                            : fmt::format("{}", value);
    }
    records.Add(row + 1, cells);
  }
  return records;
}

// Text that is not Unicode is in the code page under which most of its headers are known.
const char* FindCodePage(std::string_view bytes, const TableKind& kind) {
  const char* best = kWesternCodePage;
  std::string_view start = bytes.substr(0, 4096);
  start = start.substr(0, start.find_last_of("\r\n"));
  if (AsUtf8(start) == start || Contains(start, {"\0", 1})) return best;
  size_t most_known = 0;
  for (const char* code_page : {kWesternCodePage, "WINDOWS-1250", "WINDOWS-1251", "WINDOWS-1253",
                                "WINDOWS-1254", "GB18030", "CP932", "CP949", "BIG5"}) {
    std::string text = AsUtf8(start, code_page);
    std::ranges::replace_if(
        text,
        [](char c) {
          return Contains(";\t|\r\n", {&c, 1});
        },
        ',');
    const size_t known = std::ranges::count_if(
        Split(text, ','), [&](const std::string& cell) { return kind.is_known(HeaderKey(cell)); });
    if (known > most_known) std::tie(best, most_known) = std::tuple(code_page, known);
  }
  return best;
}

std::string SheetNames(const std::vector<Workbook::Sheet>& sheets) {
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : sheets)
    names.push_back(names.size() < 12 ? Quoted(sheet.name) : "...");
  names.resize(std::min<size_t>(names.size(), 13));
  return Join(names, ", ");
}

Workbook::Sheet NamedSheet(const std::vector<Workbook::Sheet>& sheets, const std::string& name) {
  for (const Workbook::Sheet& sheet : sheets) {
    if (Folded(Trim(sheet.name)) == Folded(Trim(name))) return sheet;
  }
  const double number = ParseNumber(name).value_or(0);
  if (number < 1 || number > sheets.size() || number != std::floor(number))
    Fail("has no sheet {}; it has {}", Quoted(name), SheetNames(sheets));
  return sheets[static_cast<size_t>(number) - 1];
}

using SheetTables = std::vector<std::pair<Workbook::Sheet, Table>>;

// Leaves the sheets that could be the table: not a cover, a list of people or a summary.
void KeepLikeliest(SheetTables& tables, const TableKind& kind) {
  const auto keep_best = [&](const auto& merit) {
    size_t best = 0;
    for (const auto& entry : tables) best = std::max(best, merit(entry.second));
    std::erase_if(tables, [&](const auto& entry) { return merit(entry.second) < best; });
  };
  // A summary names the same things as the readings do, in a few rows.
  if (kind.numeric)
    keep_best([](const Table& table) -> size_t { return table.rows() > 4 ? 1 : 0; });
  keep_best([&](const Table& table) {
    return std::min<size_t>(table.FindAll(kind.is_known).size(), kind.numeric ? 2 : 3);
  });
}

// Where a number belongs, such a cell is refused when it is read. Elsewhere it would pass as text.
void RequireCalculated(const Table& table) {
  for (size_t row = 0; row < table.rows(); ++row) {
    for (size_t column = 0; column < table.columns(); ++column) {
      if (table.Cell(row, column) == kUncalculated)
        Fail("line {}: {} has an {}", table.Line(row), table.Describe(column), kUncalculated);
    }
  }
}

}  // namespace

Table Table::FromWorkbook(std::string_view bytes, const TableKind& kind, const std::string& sheet) {
  Workbook workbook(bytes);
  std::vector<Workbook::Sheet> sheets = workbook.sheets();
  if (!sheet.empty()) sheets = {NamedSheet(sheets, sheet)};
  SheetTables tables;
  std::string fault;
  for (const Workbook::Sheet& one : sheets) {
    if (one.hidden && sheet.empty()) continue;
    Records records = workbook.Read(one);
    fault = FaultOf([&] { tables.emplace_back(one, Table(std::move(records), kind)); });
  }
  if (tables.empty())
    Fail("{} in {}", fault.empty() ? "has only hidden sheets" : fault, SheetNames(sheets));
  KeepLikeliest(tables, kind);
  if (tables.size() > 1) {
    sheets.clear();
    for (const auto& entry : tables) sheets.push_back(entry.first);
    Fail(
        "several sheets could be meant: {}; choose one with --sheet, or for a log in the study's "
        "sheet column",
        SheetNames(sheets));
  }
  Table& table = tables[0].second;
  if (workbook.sheets().size() > 1) table.sheet_ = tables[0].first.name;
  if (!kind.numeric) RequireCalculated(table);
  return std::move(table);
}

Table Table::Parse(std::string_view bytes, const TableKind& wanted, const TableOptions& options) {
  // Each code page and each delimiter that is tried asks about much the same cells.
  std::map<std::string, bool, std::less<>> answers;
  const auto is_known = [&](std::string_view key) {
    const auto [answer, is_new] = answers.try_emplace(std::string(key));
    if (is_new) answer->second = wanted.is_known(key);
    return answer->second;
  };
  const TableKind kind{is_known, wanted.numeric};
  if (bytes.starts_with("PK\x03\x04")) return FromWorkbook(bytes, kind, options.sheet);
  if (bytes.starts_with("\x93NUMPY")) {
    Records records = ArrayRecords(bytes);
    const TableLayout layout{.end_row = records.size()};
    return {std::move(records), layout};
  }
  const std::string text = DecodeText(bytes, FindCodePage(bytes, kind), options.skip_bad_rows);
  if (!LooksLikeJson(text)) return {text, kind};
  Records records = JsonRecords(text, kind);
  const TableLayout layout{.header = 0, .first_row = 1, .end_row = records.size()};
  return {std::move(records), layout};
}

Table Table::Read(const Path& path, const TableKind& kind, const TableOptions& options) {
  return Parse(ReadFile(path, limits::kTableBytes), kind, options);
}

}  // namespace smartphox
