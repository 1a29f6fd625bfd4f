#include "smartphox/io/times/time_column.h"

#include <algorithm>
#include <array>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/time_zone.h"

namespace smartphox {
namespace {

// A smaller number of seconds is no Unix time. It is in 1979.
constexpr double kEarliestUnixS = 3e8;
std::string_view FirstFilled(const Table& table, size_t column) {
  size_t row = 0;
  while (row + 1 < table.rows() && row < 100 && table.IsBlank(row, column)) ++row;
  return table.Cell(row, column);
}

// "10.03.24" is a time if it changes from row to row, as no log's date does.
bool IsDottedClock(const Table& table, size_t column) {
  const std::string_view first = FirstFilled(table, column);
  if (!IsDottedTriple(first) || Contains(first, " ") || IsAbout(Topic::kDate, table.Key(column)))
    return false;
  std::set<std::string_view> values;
  for (size_t row = 0; row < std::min<size_t>(table.rows(), 500); ++row)
    values.insert(table.Cell(row, column));
  return values.size() > 2 || IsTimeKey(table.Key(column));
}

// Columns for the minute and the second, after one for the hour if there is one. Empty unless the
// seconds stay below a minute, as they do on a clock and not in elapsed time.
std::vector<size_t> FindClockParts(const Table& table) {
  std::vector<size_t> parts;
  for (const int unit_s : {3600, 60, 1}) {
    const auto found =
        table.FindAll([&](std::string_view key) { return SecondsInClockPart(key) == unit_s; });
    if (!found.empty()) parts.push_back(found[0]);
    if (found.empty() && unit_s != 3600) return {};
  }
  for (size_t row = 0; row < table.rows(); ++row) {
    const double minute = ParseNumber(table.Cell(row, parts[parts.size() - 2])).value_or(0);
    if (ParseNumber(table.Cell(row, parts.back())) > 60 || minute != std::floor(minute)) return {};
  }
  return parts;
}

enum class TimeForm { kGarbled, kNumber, kClock, kDateAndClock };

TimeForm FormOfTime(const std::string& text) {
  if (ParseNumber(text)) return TimeForm::kNumber;
  const auto time = ParseAnyDateTime(text);
  if (!time || !time->time_of_day_s) return TimeForm::kGarbled;
  return time->day ? TimeForm::kDateAndClock : TimeForm::kClock;
}

// A time that lost or gained a digit may still be a time, but it is not between its neighbours'.
void DropStrayTimes(Table& table, const std::vector<size_t>& columns, TableOptions options) {
  if (options.time_unit.empty() && ParseNumber(table.Cell(0, columns[0]))) options.time_unit = "s";
  Series t;
  FaultOf([&] { t = ReadTimesFrom(table, columns, RowPace::kScattered, options).elapsed_s; });
  if (t.size() < 4) return;
  if (Median(Differences(t)) < 0) std::ranges::transform(t, t.begin(), std::negate());
  double last_s = -HUGE_VAL;
  table.DropRows("had a time out of order", [&](size_t row) {
    const double next_s = row + 1 < t.size() ? t[row + 1] : HUGE_VAL;
    const bool is_stray =
        last_s <= next_s && (t[row] < last_s || t[row] > next_s) && (row > 0 || t[0] > t[2]);
    if (!is_stray) last_s = t[row];
    return is_stray;
  });
}

constexpr double kLatestUnixS = 5e9;  // 2128.
constexpr double kSpreadsheetDayOf1970 = 25569;

// Whether the numbers are clock times without separators, which jump from 100059 to 100100.
bool IsCompactClock(const Series& values) {
  const auto fits = [](double value) {
    return value == std::floor(value) && std::fmod(value, 100) < 60 &&
           std::fmod(value, 10000) < 6000;
  };
  if (values[0] < 10000 || !std::all_of(values.begin(), values.end(), fits)) return false;
  const Series steps = Absolute(Differences(values));
  return (values[0] > 1.99e13 && values[0] < 2.1e13) || (Median(steps) < 10 && Max(steps) > 40);
}

double InferUnit(const Table& table, size_t column, const Series& values, RowPace pace) {
  Series steps = Absolute(Differences(values));
  std::erase(steps, 0.0);
  const double step = steps.empty() ? 1 : Median(steps);
  // The samples of a packet share its time.
  const double rows_a_step = std::round((values.size() - 1.0) / std::max<size_t>(steps.size(), 1));
  if (values[0] > 30000 && values[0] < 80000 && step < 1e-3) return kSecondsPerDay;
  // A spreadsheet's time of day. No camera or oximeter is this fast in seconds.
  if (values[0] >= 0 && values[0] < 1 && step < 2e-4) return kSecondsPerDay;
  if (IsCompactClock(values)) {
    Fail(
        "line {}: {} looks like a clock time without separators; write it as hh:mm:ss, or give "
        "--time-unit if it is not",
        table.Line(0), Quoted(table.Cell(0, column)));
  }
  for (const double unit : {1.0, 1e-3, 1e-6, 1e-9}) {
    const bool is_unix = values[0] * unit > kEarliestUnixS && values[0] * unit < kLatestUnixS;
    if (pace == RowPace::kCamera ? step * unit <= std::min(rows_a_step, 5.0) : is_unix) return unit;
  }
  if (step < 8) return 1;
  if (step >= 200) return 1e-3;
  Fail(
      "line {}: {} advances by {:g} a row, which could be seconds or milliseconds; say which with "
      "--time-unit s or --time-unit ms",
      table.Line(1), table.Describe(column), step);
}

// "1,000" and "2,000" milliseconds are no decimals, since nothing is recorded that fast.
void UndoThousandsMarks(const Table& table, size_t column, double unit_s, RowPace pace,
                        Series& values) {
  const double fastest_hz = pace == RowPace::kCamera ? limits::kHighestFps : limits::kFastestLogHz;
  if ((Max(values) - Min(values)) * unit_s * fastest_hz >= values.size() - 1) return;
  for (size_t row = 0; row < values.size(); ++row) {
    if (table.Cell(row, column) != "0" && !MayHaveThousandsMark(table.Cell(row, column))) return;
  }
  if (Max(values) >= 1000) return;  // The column's other cells have settled it.
  for (double& value : values) value = std::round(1000 * value);
}

// Elapsed times, Unix times, or a spreadsheet's days. Where neither the header nor the options give
// the unit, it follows from the steps, or the error asks for it.
Times ReadNumericTimes(const Table& table, size_t column, RowPace pace,
                       const TableOptions& options) {
  Series values = table.Numbers(column);
  for (size_t row = 0; row < values.size(); ++row) {
    if (IsMissing(values[row]) || std::abs(values[row]) > 1e20) {
      Fail("line {} has no time in {}", table.Line(row), table.Describe(column));
    }
  }
  std::optional<double> unit = StatedUnit(table.Name(column));
  if (!unit) unit = StatedUnit(options.time_unit);
  if (unit && *unit < 1) UndoThousandsMarks(table, column, *unit, pace, values);
  if (!unit) unit = InferUnit(table, column, values, pace);
  Times times{.first_s = values[0] * *unit, .columns = {column}};
  // Doubles hold Unix times to under a microsecond, and spreadsheets' days less exactly.
  const double ticks_per_s = *unit == kSecondsPerDay ? 1e3 : 1e6;
  const bool is_date = *unit == kSecondsPerDay || values[0] * *unit > kEarliestUnixS;
  for (const double value : values) {
    const double elapsed_s =
        *unit < 1 ? (value - values[0]) / std::round(1 / *unit) : (value - values[0]) * *unit;
    times.elapsed_s.push_back(is_date ? std::round(elapsed_s * ticks_per_s) / ticks_per_s
                                      : elapsed_s);
  }
  if (*unit == kSecondsPerDay && values[0] < 1) {
    times.start = {.wall_clock_s = std::round(values[0] * *unit)};
  } else if (*unit == kSecondsPerDay) {
    times.start = {.wall_clock_s = std::round((values[0] - kSpreadsheetDayOf1970) * *unit),
                   .has_date = true};
  } else if (is_date && values[0] * *unit < kLatestUnixS) {
    times.start = {.wall_clock_s = values[0] * *unit, .has_date = true, .utc_offset_s = 0};
  }
  if (pace != RowPace::kScattered) SettleOrder(table, options, times);
  return times;
}

}  // namespace

// Prefers Unix time, then a full date and time, then a clock, then its parts, then elapsed time.
std::vector<size_t> FindTimeColumns(const Table& table) {
  std::optional<size_t> unix_time, full, date, clock, elapsed;
  for (size_t column = table.columns(); column-- > 0;) {
    const bool named = IsTimeKey(table.Key(column));
    const std::string first(FirstFilled(table, column));
    const std::optional<double> number = ParseNumber(first);
    const auto time = ParseAnyDateTime(IsDottedClock(table, column) ? WithColons(first) : first);
    if (time && (!number || IsAbout(Topic::kDate, table.Key(column)))) {
      (time->time_of_day_s ? (time->day ? full : clock) : date) = column;
    } else if (number && *number > kEarliestUnixS && (named || !table.has_header())) {
      unix_time = column;
    } else if (named && !IsAbout(Topic::kDate, table.Key(column))) {
      elapsed = column;
    }
  }
  if (unix_time) return {*unix_time};
  if (full &&
      (!clock || TimeText(table, 0, {*full}) != TimeText(table, table.rows() - 1, {*full}))) {
    return {*full};
  }
  if (clock) return date ? std::vector{*date, *clock} : std::vector{*clock};
  if (std::vector<size_t> parts = FindClockParts(table); !parts.empty()) {
    if (date && parts.size() == 3) parts.insert(parts.begin(), *date);
    return parts;
  }
  if (elapsed) return {*elapsed};
  return {};
}

void DropUntimedRows(Table& table, const TableOptions& options) {
  std::vector<size_t> columns = FindTimeColumns(table);
  if (columns.empty() || 4 * table.FilledRows(columns.back()).size() < 3 * table.rows()) return;
  table.DropRows(kUntimed, [&](size_t row) { return table.IsBlank(row, columns.back()); });
  if (!options.skip_bad_rows) return;
  std::vector<TimeForm> forms;
  for (size_t row = 0; row < table.rows(); ++row)
    forms.push_back(FormOfTime(TimeText(table, row, columns)));
  std::array<size_t, 4> counts{};
  for (const TimeForm form : forms) ++counts.at(static_cast<size_t>(form));
  const auto usual = static_cast<TimeForm>(std::ranges::max_element(counts) - counts.begin());
  table.DropRows(kGarbled, [&](size_t row) { return forms[row] != usual; });
  DropStrayTimes(table, columns, options);
}

bool IsTimeText(const std::string& text) { return FormOfTime(text) != TimeForm::kGarbled; }

Times ReadTimesFrom(const Table& table, const std::vector<size_t>& columns, RowPace pace,
                    const TableOptions& options) {
  const bool is_number = columns.size() == 1 && ParseNumber(table.Cell(0, columns[0]));
  return is_number ? ReadNumericTimes(table, columns[0], pace, options)
                   : ReadClockTimes(table, columns, pace, options);
}

std::optional<Times> ReadTimes(const Table& table, RowPace pace, const TableOptions& options) {
  const std::vector<size_t> columns = FindTimeColumns(table);
  if (columns.empty()) return std::nullopt;
  return ReadTimesFrom(table, columns, pace, options);
}

std::string StartTime::Describe() const {
  if (!has_date) return FormatTimeOfDay(wall_clock_s) + " (no date)";
  std::string text = FormatDateTime(wall_clock_s);
  if (utc_offset_s) text += " UTC" + (*utc_offset_s == 0 ? "" : FormatUtcOffset(*utc_offset_s));
  if (other_reading_s) text += " or " + FormatDateTime(*other_reading_s);
  return text;
}

std::string TimeText(const Table& table, size_t row, const std::vector<size_t>& columns) {
  // The last column has the time of day, even where "10.03.24" could be a date.
  const auto cell = [&](size_t i) {
    const std::string part(table.Cell(row, columns[i]));
    return i + 1 == columns.size() && IsDottedTriple(part) && !Contains(part, " ")
               ? WithColons(part)
               : part;
  };
  std::string text = cell(0);
  for (size_t i = 1; i < columns.size(); ++i) {
    const bool in_clock = SecondsInClockPart(table.Key(columns[i - 1])) > 1;
    if (in_clock && text.ends_with(".0")) text.resize(text.size() - 2);  // As pandas writes it.
    text.append(in_clock ? ":" : " ");
    text.append(cell(i));
  }
  return text;
}

void SettleOrder(const Table& table, const TableOptions& options, Times& times) {
  const auto jump = times.start ? UndoClockChanges(times.elapsed_s, *times.start, options.time_zone)
                                : std::nullopt;
  if (jump) times.warning = fmt::format("line {}: {}", table.Line(jump->row), jump->message);
  if (jump && jump->back) throw Error(times.warning);
  const Series& t = times.elapsed_s;
  if (std::is_sorted(t.rbegin(), t.rend())) return;
  const auto row = static_cast<size_t>(std::is_sorted_until(t.begin(), t.end()) - t.begin());
  if (row == t.size()) return;
  Fail(
      "line {}: the time goes back by {:g} s, to {}; if the clock wraps there, save the times with "
      "24 hours, minutes and seconds; else sort the rows, or split the file",
      table.Line(row), t[row - 1] - t[row], Quoted(TimeText(table, row, times.columns)));
}

}  // namespace smartphox
