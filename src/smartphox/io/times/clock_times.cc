#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

// How to take times of two parts, such as "1:30", which may be hours and minutes or minutes and
// seconds. Text is parsed as the second, and a workbook stores the first.
struct ShortTimes {
  bool are_text = false;
  double factor = 1;  // On the times as they are parsed.
  std::string warning;
};

bool IsShortText(std::string_view text) {
  return std::ranges::count(text, ':') == 1 &&
         text.find_first_not_of("0123456789:") == std::string::npos;
}

ShortTimes SettleShortTimes(const Table& table, const std::vector<size_t>& columns,
                            const TableOptions& options) {
  constexpr double kEarliestClockS = 4 * 3600;  // A stopwatch is first read soon after 0:00.
  const size_t column = columns[0];
  if (columns.size() > 1) return {};
  std::optional<double> unit_s = StatedClockUnit(table.Name(column));
  if (IsOneOf(options.time_unit, {"s", "min"})) unit_s = options.time_unit == "s" ? 1 : 60;
  bool are_text = true, are_stored = true, are_whole = true;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.Cell(row, column);
    const bool is_whole = cell.size() <= 9 && cell.ends_with(":00") && !IsShortText(cell);
    are_text = are_text && IsShortText(cell);
    are_whole = are_whole && is_whole;
    are_stored =
        are_stored && is_whole && (table.ShowsHoursAndMinutes(row, column) || cell == "00:00:00");
  }
  if (IsShortText(table.Cell(0, column)))
    return {.are_text = true, .factor = are_text ? unit_s.value_or(1) : 1};
  if (are_stored && unit_s) return {.factor = *unit_s / 60};
  const std::string first = Quoted(table.Cell(0, column));
  const auto first_time = ParseDateTime(table.Cell(0, column), DateOrder::kDayFirst);
  if (!are_whole || !first_time || table.rows() < 2) return {};
  constexpr const char* kSettle =
      "say that they are minutes and seconds with --time-unit s, or hours and minutes with "
      "--time-unit min";
  // A spreadsheet may also show what it made of them with seconds, and then saves them so.
  const bool starts_late = first_time->time_of_day_s >= kEarliestClockS;
  if (unit_s == 1 && Contains(table.Name(column), ":") && !starts_late &&
      table.Cell(table.rows() - 1, column) >= "01:00:00") {
    return {
        .factor = 1.0 / 60,
        .warning =
            options.time_unit == "s"
                ? ""
                : fmt::format(
                      "times like {} were read as minutes and seconds, as their header says; {}",
                      Quoted(table.Cell(1, column)), kSettle)};
  }
  if (!are_stored) return {};
  if (starts_late)
    return {.warning = fmt::format("times like {} have no seconds, and were read as a clock's; {}",
                                   first, kSettle)};
  Fail(
      "line {}: a spreadsheet stores a typed 1:30 as an hour and a half, and nothing tells what "
      "the times in {} mean; {}",
      table.Line(0), table.Describe(column), kSettle);
}

// Times of day in any order: the day is taken to start after the longest pause among them.
void UnwrapMidnight(Times& times) {
  Series sorted = times.elapsed_s;
  std::ranges::sort(sorted);
  const Series pauses = Differences(sorted);
  const auto longest = std::ranges::max_element(pauses);
  const double span_s = sorted.back() - sorted.front();
  if (pauses.empty() || span_s >= kSecondsPerDay || *longest <= kSecondsPerDay - span_s) return;
  const double last_s = sorted[longest - pauses.begin()];
  const double first_s = last_s >= 0 ? kSecondsPerDay : 0;
  for (double& time_s : times.elapsed_s)
    time_s += (time_s <= last_s ? kSecondsPerDay : 0) - first_s;
  times.first_s += first_s;
}

struct ClockColumns {
  const Table& table;
  const std::vector<size_t>& columns;
  RowPace pace;
  const TableOptions& options;
  ShortTimes short_times;
};

Times ReadInOrder(const ClockColumns& clock, DateOrder order) {
  const auto& [table, columns, pace, options, short_times] = clock;
  Times times{.columns = columns, .warning = short_times.warning};
  DateTime first;
  double midnights_s = 0;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string text = TimeText(table, row, columns);
    std::optional<DateTime> time = ParseDateTime(text, order);
    if (!time || !time->time_of_day_s ||
        (row > 0 && time->day.has_value() != first.day.has_value())) {
      Fail("line {}: {} is not {} in {}; correct it, or leave such rows out with --skip-bad-rows",
           table.Line(row), Quoted(text),
           row == 0 ? "a number or a time such as 10:00:58" : "a time like the others",
           table.Describe(columns));
    }
    double& of_day_s = *time->time_of_day_s;
    // After a typed 23:59, a spreadsheet saves 24:00 as 24:00:00.
    if (short_times.are_text && row > 0 && of_day_s >= kSecondsPerDay &&
        times.elapsed_s.back() < kSecondsPerDay / 4)
      of_day_s /= 60;
    of_day_s *= short_times.factor;
    if (row == 0) first = *time;
    double elapsed_s = (time->day.value_or(0) - first.day.value_or(0)) * kSecondsPerDay +
                       (of_day_s - *first.time_of_day_s) + midnights_s -
                       (time->utc_offset_s.value_or(0) - first.utc_offset_s.value_or(0));
    if (row > 0 && !time->day && pace != RowPace::kScattered &&
        times.elapsed_s.back() - elapsed_s > kSecondsPerDay / 2) {
      midnights_s += kSecondsPerDay;
      elapsed_s += kSecondsPerDay;
    }
    times.elapsed_s.push_back(std::round(elapsed_s * 1e6) / 1e6);
  }
  times.first_s = first.WallClockSeconds();
  if (first.day || first.time_of_day_s > 1) {  // Times from 00:00:00 are elapsed, not a clock's.
    times.start = {first.WallClockSeconds(), first.day.has_value(), first.utc_offset_s};
  }
  if (pace != RowPace::kScattered) {
    SettleOrder(table, options, times);
  } else if (!first.day) {
    UnwrapMidnight(times);
  }
  return times;
}

// Reads both ways. They may differ in the start alone, which only alignment by clocks needs.
Times ReadInEitherOrder(const ClockColumns& clock) {
  const Table& table = clock.table;
  const std::vector<size_t>& columns = clock.columns;
  std::vector<Times> readings;
  std::vector<std::string> errors;
  for (const DateOrder order : {DateOrder::kMonthFirst, DateOrder::kDayFirst}) {
    if (!ParseDateTime(TimeText(table, 0, columns), order) && order == DateOrder::kMonthFirst)
      continue;
    try {
      readings.push_back(ReadInOrder(clock, order));
    } catch (const Error& error) {
      errors.emplace_back(error.what());
    }
  }
  if (readings.empty()) {
    const auto jump = std::ranges::find_if(
        errors, [](const std::string& error) { return Contains(error, "--time-zone"); });
    throw Error(jump == errors.end() ? errors.front() : *jump);
  }
  const auto is_too_long = [](const Times& times) {
    return std::abs(times.elapsed_s.back()) > limits::kLogSeconds;
  };
  if (!std::ranges::all_of(readings, is_too_long)) std::erase_if(readings, is_too_long);
  // An hour's jump that is a change of the clocks on only one of the two dates tells which it is.
  const auto has_jump = [](const Times& times) { return !times.warning.empty(); };
  if (!std::ranges::all_of(readings, has_jump)) std::erase_if(readings, has_jump);
  Times& times = readings.front();
  const Times& other = readings.back();
  for (size_t row = 1; row < table.rows(); ++row) {
    if (times.elapsed_s[row] == other.elapsed_s[row]) continue;
    Fail(
        "line {}: {} is {:.0f} s after the row before if the day comes first, and {:.0f} s if the "
        "month does; say which with --date-order dmy or --date-order mdy",
        table.Line(row), Quoted(TimeText(table, row, columns)),
        other.elapsed_s[row] - other.elapsed_s[row - 1],
        times.elapsed_s[row] - times.elapsed_s[row - 1]);
  }
  if (times.start && times.start->wall_clock_s != other.start->wall_clock_s) {
    times.start->other_reading_s = other.start->wall_clock_s;
  }
  return times;
}

// A spreadsheet that shows times to the minute saves them so, and 60 rows then share each.
void RequireSeconds(const Table& table, const Times& times) {
  const std::string first = TimeText(table, 0, times.columns);
  const Series steps = Differences(times.elapsed_s);
  if (std::count(first.begin(), first.end(), ':') == 1 && !steps.empty() && Median(steps) == 0) {
    Fail(
        "line {}: times like {} have lost their seconds; export the log again, or format the "
        "column as hh:mm:ss before saving",
        table.Line(0), Quoted(first));
  }
}

}  // namespace

Times ReadClockTimes(const Table& table, const std::vector<size_t>& columns, RowPace pace,
                     const TableOptions& options) {
  const ClockColumns clock{table, columns, pace, options,
                           SettleShortTimes(table, columns, options)};
  const DateOrder order =
      options.date_order == "dmy" ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  Times times = options.date_order.empty() ? ReadInEitherOrder(clock) : ReadInOrder(clock, order);
  if (pace != RowPace::kScattered) RequireSeconds(table, times);
  const bool is_open = clock.short_times.are_text && !StatedClockUnit(table.Name(columns[0])) &&
                       !IsOneOf(options.time_unit, {"s", "min"});
  // Times that start at 0 or pass 23:59 are hardly hours and minutes.
  if (is_open && times.start && times.start->wall_clock_s + times.elapsed_s.back() < 24 * 60) {
    times.warning = fmt::format(
        "times like {} were read as minutes and seconds; if they are hours and minutes, give "
        "--time-unit min",
        Quoted(table.Cell(0, columns[0])));
  }
  return times;
}

}  // namespace smartphox
