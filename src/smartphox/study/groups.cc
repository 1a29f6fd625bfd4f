#include "smartphox/study/groups.h"

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/io/tables/number.h"

namespace smartphox {
namespace {

constexpr size_t kMostUnbanded = 8;
constexpr int kMostBands = 5;

// "Monk", "Fitzpatrick" or empty.
std::string_view ScaleIn(const std::string& header) {
  return IsAbout(Topic::kMonk, header)          ? "Monk"
         : IsAbout(Topic::kFitzpatrick, header) ? "Fitzpatrick"
                                                : "";
}

std::string WithScale(const std::string& tone, std::string_view scale) {
  const std::string plain = Lower(tone);
  if (scale == "Monk" && plain.size() == 1 && plain[0] >= 'a' && plain[0] <= 'j')
    return fmt::format("Monk {}", plain[0] - 'a' + 1);  // The scale's other notation.
  const auto number = ParseNumber(plain.starts_with("type") ? plain.substr(4) : plain);
  const bool lacks_scale = !plain.empty() && !ContainsAny(plain, {"monk", "mst", "fitz"}) &&
                           std::ranges::any_of(plain, IsDigit);
  if (!number) return lacks_scale ? fmt::format("{} {}", scale, tone) : tone;
  if (*number < 1 || *number > (scale == "Monk" ? 10 : 6))
    Fail("{} is not on the {} scale", Quoted(tone), scale);
  return fmt::format("{} {:g}", scale, *number);
}

// The width of the bands for a column's numbers, or 0 if they name things and measure nothing.
double BandWidth(const std::string& header, const Series& numbers) {
  if (IsAbout(Topic::kAge, header)) return Max(numbers) > 12 ? 10 : 2;
  const size_t distinct = std::set(numbers.begin(), numbers.end()).size();
  if (IsAbout(Topic::kIdentifier, header) || IsSkinToneKey(header) ||
      distinct <= (IsAbout(Topic::kBodyMeasure, header) ? 2 : kMostUnbanded))
    return 0;
  const double least = (Max(numbers) - Min(numbers)) / (kMostBands - 1);
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

// What the spellings of one group share. It is empty for a missing value.
class GroupKeys {
 public:
  GroupKeys(const Table& table, size_t column)
      : has_initials_(IsAbout(Topic::kSex, table.Key(column)) ||
                      IsAbout(Topic::kSide, table.Key(column))) {
    bool has_words = false;
    for (const size_t row : SampledRows(table.rows(), kMissing)) {
      const std::string_view cell = table.Cell(row, column);
      has_signs_ = has_signs_ || cell == "+";
      has_words = has_words || !(ParseNumber(cell) || table.IsBlank(row, column));
    }
    // Nail polish may be "none", but a phone, a sex or a number cannot.
    may_be_none_ = has_words && !has_initials_ && ScaleIn(table.Name(column)).empty() &&
                   !IsSkinToneKey(table.Key(column)) &&
                   !IsAbout(Topic::kIdentifier, table.Key(column));
  }

  std::string Of(std::string_view label) const {
    std::string key = LabelKey(label);
    if ((has_signs_ && key == "-") || (may_be_none_ && IsOneOf(key, {"none", "nil"}))) return key;
    if (IsMissingLabel(label)) return "";
    if (has_initials_ && IsOneOf(key, {"female", "male", "left", "right"})) return key.substr(0, 1);
    return key.empty() ? std::string(label) : key;
  }

 private:
  bool has_initials_;
  bool has_signs_ = false;
  bool may_be_none_ = false;
};

bool IsEmptyColumn(const Table& table, size_t column) {
  size_t row = 0;
  while (row < table.rows() && table.IsBlank(row, column) && table.Cell(row, column) != "+") ++row;
  return row == table.rows();
}

// Marks the rows that have the value.
void MarkRows(const Table& table, size_t column, const std::string& value,
              std::vector<bool>& marked) {
  const RowGroups groups = ReadGroups(table, column);
  const GroupKeys keys(table, column);
  const std::string wanted = keys.Of(value);
  std::map<std::string_view, bool> fits;  // By the cell.
  for (size_t row = 0; row < table.rows(); ++row) {
    const auto [entry, is_new] = fits.try_emplace(table.Cell(row, column));
    if (is_new)
      entry->second = IsOneOf(wanted, {keys.Of(entry->first), keys.Of(groups.values[row]),
                                       keys.Of(groups.labels[row])});
    if (entry->second) marked[row] = true;
  }
  std::vector<std::string> found;
  for (const auto& [cell, is_wanted] : fits) {
    if (is_wanted) return;
    if (found.size() < 12) found.push_back(Quoted(cell));
  }
  Fail("no row has {} in {}, which holds {}", Quoted(value), table.Describe(column),
       Join(found, ", "));
}

}  // namespace

double AgeIn(const Table& table, size_t row) {
  const auto columns =
      table.FindAll([](std::string_view key) { return IsAbout(Topic::kAge, key); });
  const double age =
      columns.empty() ? kMissing : ParseNumber(table.Cell(row, columns[0])).value_or(kMissing);
  return age >= 0 && age <= 125 ? age : kMissing;
}

std::map<std::string, size_t> GroupColumns(const Table& table, const std::vector<size_t>& known) {
  // Of two scales, the FDA's draft asks for Monk's.
  std::optional<size_t> tones;
  for (const std::string_view scale : {"Fitzpatrick", "Monk"}) {
    for (size_t column = table.columns(); column-- > 0;) {
      if (ScaleIn(table.Name(column)) == scale) tones = column;
    }
  }
  if (!table.FindAll([](std::string_view key) { return key == "skintone"; }).empty()) tones.reset();
  std::map<std::string, size_t> columns;
  for (size_t column = 0; column < table.columns(); ++column) {
    const std::string& key = table.Key(column);
    const std::string& header = table.Name(column);
    if (IsAmong(known, column) || key.empty() || IsAbout(Topic::kNote, key) ||
        header.ends_with(kBandsEnding) || IsEmptyColumn(table, column))
      continue;
    const bool is_tone = column == tones || (key == "skintone" && ScaleIn(header).empty());
    const std::string name = is_tone ? "skin_tone" : header;
    if (!columns.emplace(name, column).second) Fail("has the column {} twice", Quoted(name));
  }
  return columns;
}

RowGroups ReadGroups(const Table& table, size_t column) {
  const std::string& header = table.Name(column);
  const std::string_view scale = table.Key(column) == "skintone" ? "" : ScaleIn(header);
  const GroupKeys keys(table, column);
  std::map<std::string, std::string> first_spellings{{"", ""}};
  std::map<std::string_view, std::string> values;  // By the cell.
  std::vector<std::string> joined;
  RowGroups groups;
  for (size_t row = 0; row < table.rows(); ++row) {
    const auto [value, is_new] = values.try_emplace(table.Cell(row, column));
    if (is_new) {
      std::string label(value->first);
      if (!scale.empty() && !IsMissingLabel(label))
        label = WithContext(fmt::format("line {}", table.Line(row)),
                            [&] { return WithScale(label, scale); });
      value->second = first_spellings.emplace(keys.Of(label), label).first->second;
      if (value->second != label && !value->second.empty() && joined.size() <= kMostUnbanded)
        joined.push_back(joined.size() < kMostUnbanded
                             ? Quoted(label) + " with " + Quoted(value->second)
                             : "...");
    }
    groups.values.push_back(value->second);
  }
  groups.labels = InBands(header, groups.values);
  for (size_t bands = 0; bands < table.columns(); ++bands) {
    if (table.Name(bands) == header + kBandsEnding) groups.labels = ReadGroups(table, bands).values;
  }
  if (!joined.empty())
    groups.joined = fmt::format("in {}, spellings of one group were joined: {}",
                                table.Describe(column), Join(joined, ", "));
  return groups;
}

std::vector<std::string> InBands(const std::string& header, std::vector<std::string> values) {
  Series numbers;
  for (const std::string& value : values) {
    numbers.push_back(ParseNumber(value).value_or(kMissing));
    if (!value.empty() && !(std::abs(numbers.back()) <= 1e6)) return values;
  }
  const Series known = Present(numbers);
  const double width = known.empty() ? 0 : BandWidth(header, known);
  const bool whole = width > 1 && std::ranges::all_of(
                                      known, [](double n) { return n >= 0 && n == std::floor(n); });
  for (size_t row = 0; row < values.size() && width > 0; ++row) {
    const double low = std::floor(numbers[row] / width + 1e-9) * width;
    values[row] = IsMissing(low) ? ""
                  : whole        ? fmt::format("{:g}-{:g}", low, low + width - 1)
                                 : fmt::format("{:g} to under {:g}", low, low + width);
  }
  return values;
}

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
    const std::map<std::string, size_t> groups = GroupColumns(table, {});
    for (const auto& [name, value] : where) {
      const size_t column = groups.contains(name) ? groups.at(name) : table.Select(name);
      MarkRows(table, column, value, by_column.try_emplace(column, table.rows()).first->second);
    }
    table.KeepRows([&](size_t row) {
      return std::ranges::all_of(by_column, [&](const auto& marks) { return marks.second[row]; });
    });
    if (table.rows() == 0) Fail("in no row {}", DescribeWhere(where));
  });
}

}  // namespace smartphox
