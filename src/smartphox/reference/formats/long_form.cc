// Logs with a row for each parameter, as patient monitors and health apps export them:
//
//   time,parameter,value        time,SpO2,Pulse
//   0,SpO2,98             ->    0,98,72
//   0,Pulse,72
#include <algorithm>
#include <map>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

struct Parameter {
  std::string name;
  std::vector<size_t> rows;
  double step_s = HUGE_VAL;  // Between its rows, as a rule.
};

bool NamesReading(std::string_view name) {
  return !MentionsIn(name, {Role::kSaturation, Role::kPulse}).empty() && !FlagNamed(name);
}

bool NamesReadingPlainly(std::string_view name) {
  const std::vector<Mention> mentions = MentionsIn(name, {Role::kSaturation, Role::kPulse});
  return !mentions.empty() && mentions[0].wording != Wording::kVague;
}

bool IsGiven(std::string_view name, const LogOptions& options) {
  return std::ranges::any_of(
      std::array{&options.spo2_column, &options.pulse_column, &options.breathing_column},
      [&](const std::string* given) {
        return !given->empty() && HeaderKey(*given) == HeaderKey(name);
      });
}

// The column whose cells name the most kinds of reading. One that always says "Pulse Ox" names the
// device.
std::optional<size_t> FindParameterColumn(const Table& table, const LogOptions& options) {
  constexpr size_t kMostNames = 1000;
  std::optional<size_t> best;
  ptrdiff_t most = 0;
  for (size_t column = 0; column < table.columns(); ++column) {
    std::set<std::string_view> names;
    size_t filled = 0;
    const std::vector<size_t> rows = SampledRows(table.rows(), kMissing);
    for (size_t i = 0; i < rows.size() && names.size() < kMostNames; ++i) {
      const std::string_view cell = table.Cell(rows[i], column);
      // A number up to that of the columns chooses a column, and a larger one may be a code.
      if (!cell.empty() && !(ParseNumber(cell).value_or(HUGE_VAL) <= table.columns()))
        names.insert(cell);
      filled += cell.empty() ? 0 : 1;
    }
    const auto known = std::ranges::count_if(names, [&](std::string_view name) {
      return IsGiven(name, options) || (!ParseNumber(name) && NamesReading(name));
    });
    if (names.size() == 1 && !IsGiven(*names.begin(), options) &&
        !NamesReadingPlainly(*names.begin()))
      continue;
    if (known > most && 2 * filled > rows.size()) std::tie(best, most) = std::tuple(column, known);
  }
  return best;
}

size_t FindValueColumn(const Table& table, size_t parameter, LogOptions& options) {
  for (std::string* given : {&options.spo2_column, &options.pulse_column}) {
    size_t column = 0;
    if (given->empty() || !FaultOf([&] { column = table.Select(*given); }).empty()) continue;
    given->clear();
    return column;
  }
  std::vector<size_t> numeric, varying, named;
  for (size_t column = 0; column < table.columns(); ++column) {
    const ColumnSample sample = SampleColumn(table, column, kMissing);
    if (column == parameter || IsAmong(FindTimeColumns(table), column) ||
        IsTimeKey(table.Key(column)) || FlagNamed(table.Name(column)) || !sample.text.empty() ||
        sample.values.empty())
      continue;
    numeric.push_back(column);
    if (!sample.IsConstant() && Min(Differences(sample.values)) < 0) varying.push_back(column);
    if (IsAbout(Topic::kValue, table.Name(column))) named.push_back(column);
  }
  // A database may have each value both as text and as a number.
  if (named.size() == 1 ||
      (named.size() == 2 && table.Cell(0, named[0]) == table.Cell(0, named[1])))
    return named[0];
  if (varying.size() == 1) return varying[0];
  if (numeric.size() == 1) return numeric[0];
  Fail(
      "has a row for each parameter that {} names, but no one column of values among {}; name it "
      "with --spo2-column",
      table.Describe(parameter), table.DescribeAll());
}

// "PULSE" and "Pulse." are one parameter, but "Pulse (left)" and "Pulse (right)" are two.
std::string SpellingOf(std::string_view name) {
  return Folded(name.substr(0, name.find_last_not_of('.') + 1));
}

// Those that a log can use, in the order of their first rows. The names of some others go in
// `others`.
std::vector<Parameter> ListParameters(const Table& table, size_t column, const LogOptions& options,
                                      std::vector<std::string>& others) {
  constexpr size_t kMostNamed = 8;
  std::vector<Parameter> parameters;
  std::map<std::string, std::optional<size_t>> index;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string_view name = table.Cell(row, column);
    const auto [entry, is_new] = index.try_emplace(SpellingOf(name));
    if (is_new && (IsGiven(name, options) || FlagNamed(name) ||
                   !MentionsIn(name, {Role::kSaturation, Role::kPulse, Role::kBreathingRate,
                                      Role::kPerfusion})
                        .empty())) {
      if (parameters.size() == limits::kLogParameters)
        Fail("{} names more than the limit of {} kinds of reading", table.Describe(column),
             limits::kLogParameters);
      entry->second = parameters.size();
      parameters.push_back({std::string(name)});
    } else if (is_new && others.size() <= kMostNamed) {
      others.push_back(others.size() < kMostNamed ? Quoted(name) : "...");
    }
    if (entry->second) parameters[*entry->second].rows.push_back(row);
  }
  return parameters;
}

// A row of the long table, and the parameter that it is of.
using Entry = std::pair<size_t, size_t>;

// In the order of time, unless one parameter's own times go back, which is then reported later.
std::vector<Entry> InOrderOfTime(const Series& t, std::vector<Parameter>& parameters) {
  std::vector<Entry> entries;
  bool are_in_order = true;
  for (size_t k = 0; k < parameters.size(); ++k) {
    Series own;
    for (const size_t row : parameters[k].rows) {
      entries.emplace_back(row, k);
      own.push_back(t[row]);
    }
    are_in_order =
        are_in_order && (std::ranges::is_sorted(own) || std::is_sorted(own.rbegin(), own.rend()));
    if (own.size() > 1) parameters[k].step_s = Median(Absolute(Differences(own)));
  }
  std::ranges::sort(entries);
  if (are_in_order)
    std::ranges::stable_sort(entries, {}, [&](const Entry& entry) { return t[entry.first]; });
  return entries;
}

// Rows that come within one step of the fastest parameter make a record. A slower parameter's
// reading stands until its next is due, as a slower signal's does in an EDF file.
void AddWideRows(const Table& table, const Series& t, const std::vector<size_t>& time,
                 const std::vector<size_t>& carried, std::vector<Parameter> parameters,
                 Records& records) {
  constexpr double kLongestHeldS = 5;
  const std::vector<Entry> entries = InOrderOfTime(t, parameters);
  const double step_s = std::ranges::min(parameters, {}, &Parameter::step_s).step_s;
  std::vector<std::optional<size_t>> latest(parameters.size());
  for (size_t next = 0; next < entries.size();) {
    const size_t first = entries[next].first;
    std::vector<bool> is_new(parameters.size());
    for (; next < entries.size(); ++next) {
      const auto [row, k] = entries[next];
      if (is_new[k] || std::abs(t[row] - t[first]) > std::min(0.75 * step_s, kLongestHeldS)) break;
      is_new[k] = true;
      latest[k] = row;
    }
    std::vector<std::string> cells;
    for (const size_t column : time) cells.emplace_back(table.Cell(first, column));
    for (size_t k = 0; k < parameters.size(); ++k) {
      const double due_s = std::min(parameters[k].step_s - step_s / 2, kLongestHeldS);
      const bool stands = is_new[k] || (latest[k] && std::abs(t[first] - t[*latest[k]]) < due_s);
      for (const size_t column : carried)
        cells.emplace_back(stands ? table.Cell(*latest[k], column) : "-");
    }
    records.Add(table.Line(first), cells);
  }
}

}  // namespace

std::optional<WideLog> Widen(const Table& table, const LogOptions& options) {
  for (size_t column = 0; column < table.columns(); ++column) {
    if (NamesReading(table.Name(column)) && SampleColumn(table, column, kMissing).text.empty())
      return std::nullopt;
  }
  const auto is_column = [&](const std::string& given) {
    return !given.empty() && FaultOf([&] { table.Select(given); }).empty();
  };
  if (is_column(options.spo2_column) && is_column(options.pulse_column)) return std::nullopt;
  const std::optional<size_t> parameter = FindParameterColumn(table, options);
  if (!parameter) return std::nullopt;
  LogOptions own = options;
  std::vector<size_t> carried = {FindValueColumn(table, *parameter, own)};
  for (size_t column = 0; column < table.columns(); ++column) {
    if (FlagNamed(table.Name(column))) carried.push_back(column);
  }
  std::vector<std::string> others;
  const std::vector<Parameter> parameters = ListParameters(table, *parameter, own, others);
  if (parameters.empty()) return std::nullopt;
  std::vector<size_t> time = FindTimeColumns(table);
  if (time.empty() && *parameter != 0 && carried[0] != 0 && !table.has_header()) time = {0};
  Series t(table.rows());
  if (!time.empty()) t = ReadTimesFrom(table, time, RowPace::kScattered, options.table).elapsed_s;
  const std::vector<size_t> units = table.FindAll([](std::string_view key) {
    return ContainsAny(key, {"unit", "uom"});
  });
  std::vector<std::string> header;
  for (const size_t column : time)
    header.push_back(table.has_header() ? table.Name(column) : "time");
  size_t other_rows = table.rows();
  for (const Parameter& one : parameters) {
    const std::string_view unit = units.empty() ? "" : table.Cell(one.rows[0], units[0]);
    header.push_back(UnitIn(unit) == Unit::kNone ? one.name
                                                 : fmt::format("{} ({})", one.name, unit));
    for (size_t i = 1; i < carried.size(); ++i)
      header.push_back(one.name + " " + table.Name(carried[i]));
    other_rows -= one.rows.size();
  }
  if (header.size() * table.rows() > limits::kTableCells)
    Fail("has more than the limit of {} cells once each parameter has a column",
         limits::kTableCells);
  Records records;
  records.Add(0, header);
  AddWideRows(table, t, time, carried, parameters, records);
  const TableLayout layout{.header = 0, .first_row = 1, .end_row = records.size()};
  return WideLog{{std::move(records), layout},
                 own,
                 fmt::format("the values in {} were split into columns by {}{}",
                             table.Describe(carried[0]), table.Describe(*parameter),
                             others.empty() ? "" : ", without " + Join(others, ", ")),
                 other_rows};
}

}  // namespace smartphox
