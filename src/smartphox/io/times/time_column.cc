#include "smartphox/io/times/time_column.h"

#include <algorithm>
#include <array>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/words.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/time_zone.h"
#include "smartphox/io/times/times.h"

namespace smartphox {
namespace {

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

std::optional<DateTime> FirstDateTime(const Table& table, size_t column) {
  std::string text(FirstFilled(table, column));
  if (IsDottedClock(table, column)) text = WithColons(text);
  const auto day_first = ParseDateTime(text, DateOrder::kDayFirst);
  return day_first ? day_first : ParseDateTime(text, DateOrder::kMonthFirst);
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
  auto time = ParseDateTime(text, DateOrder::kDayFirst);
  if (!time) time = ParseDateTime(text, DateOrder::kMonthFirst);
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

}  // namespace

// Prefers Unix time, then a full date and time, then a clock, then its parts, then elapsed time.
std::vector<size_t> FindTimeColumns(const Table& table) {
  std::optional<size_t> unix_time, full, date, clock, elapsed;
  for (size_t column = table.columns(); column-- > 0;) {
    const bool named = IsTimeKey(table.Key(column));
    const std::optional<double> number = ParseNumber(FirstFilled(table, column));
    const std::optional<DateTime> time = FirstDateTime(table, column);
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

size_t CountMissing(const Table& table, size_t column) {
  size_t count = 0;
  for (size_t row = 0; row < table.rows(); ++row) count += table.IsBlank(row, column) ? 1 : 0;
  return count;
}

void DropUntimedRows(Table& table, const TableOptions& options) {
  std::vector<size_t> columns = FindTimeColumns(table);
  if (columns.empty() || 4 * CountMissing(table, columns.back()) > table.rows()) return;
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
