#include "smartphox/study/where.h"

#include <map>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/study/groups.h"

namespace smartphox {
namespace {

size_t ColumnNamed(const Table& table, const std::string& name) {
  const auto groups = GroupColumns(table, [](size_t) { return false; });
  return groups.contains(name) ? groups.at(name) : table.Select(name);
}

// Marks the rows that have the value. A number may be spelt otherwise, unless some row spells it
// so.
void MarkRows(const Table& table, size_t column, const std::string& value,
              std::vector<bool>& marked) {
  const std::vector<std::string> labels = GroupLabels(table, column);
  std::set<std::string> found;
  for (const bool by_number : {false, true}) {
    bool any = false;
    for (size_t row = 0; row < table.rows(); ++row) {
      const std::string_view cell = table.Cell(row, column);
      const bool fits = by_number ? ParseNumber(value) && ParseNumber(value) == ParseNumber(cell)
                                  : IsOneOf(Folded(value), {Folded(cell), Folded(labels[row])});
      if (fits) any = marked[row] = true;
      if (found.size() < 12) found.insert(Quoted(cell));
    }
    if (any) return;
  }
  Fail("no row has {} in {}, which holds {}", Quoted(value), table.Describe(column),
       fmt::join(found, ", "));
}

}  // namespace

void ParseWhere(const std::string& text, Where& where) {
  const size_t before = where.size();
  for (const std::string& part : Split(text, ',')) {
    const size_t equals = part.find('=');
    if (equals != std::string::npos && equals > 0)
      where.push_back(
          {std::string(Trim(part.substr(0, equals))), std::string(Trim(part.substr(equals + 1)))});
    else if (where.size() > before)
      where.back().value += "," + part;
    else
      Fail("{} is not COLUMN=VALUE, such as phone=A", Quoted(text));
  }
}

std::string DescribeWhere(const Where& where) {
  std::map<std::string, std::vector<std::string>> values;
  for (const auto& [column, value] : where) values[column].push_back(value);
  std::vector<std::string> parts;
  for (const auto& [column, some] : values) parts.push_back(column + " is " + Join(some, " or "));
  return Join(parts, " and ");
}

void KeepRowsWhere(const Where& where, Table& table) {
  if (where.empty()) return;
  WithContext("--where", [&] {
    std::map<size_t, std::vector<bool>> by_column;
    for (const auto& [name, value] : where) {
      const size_t column = ColumnNamed(table, name);
      MarkRows(table, column, value, by_column.try_emplace(column, table.rows()).first->second);
    }
    table.KeepRows([&](size_t row) {
      return std::ranges::all_of(by_column, [&](const auto& marks) { return marks.second[row]; });
    });
    if (table.rows() == 0) Fail("in no row {}", DescribeWhere(where));
  });
}

}  // namespace smartphox
