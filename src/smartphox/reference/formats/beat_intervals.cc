// Beat intervals as a bare list of numbers, or as a column of a table.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

constexpr double kShortestUsualMs = 260;  // Above any saturation, pulse or mark of no reading.
constexpr double kLongestUsualMs = 2500;
constexpr size_t kFewestIntervals = 5;

constexpr double kStrapTickMs = 1000.0 / 1024;  // Bluetooth's heart rate profile counts in these.

void RequireIntervalsWithinLimit(size_t count) {
  if (count > limits::kLogRecords)
    Fail("has more than the limit of {} beat intervals", limits::kLogRecords);
}

// A missing interval is taken to last as long as a usual one.
std::optional<OximeterLog> LogOfIntervals(const Series& all, bool in_ticks = false) {
  const Series intervals = Present(all);
  if (intervals.size() < kFewestIntervals || 2 * intervals.size() < all.size() ||
      Min(intervals) < 0)
    return std::nullopt;
  const double unit_ms = Median(intervals) < 3 ? 1000 : in_ticks ? kStrapTickMs : 1;
  const bool usual = Quantile(intervals, 0.1) * unit_ms >= kShortestUsualMs &&
                     Quantile(intervals, 0.9) * unit_ms <= kLongestUsualMs;
  // Saturations as fractions of 1 look like intervals in seconds, but seldom change.
  const Series steps = Differences(intervals);
  const bool fractions =
      Max(intervals) <= 1 && 2 * std::ranges::count(steps, 0.0) >= std::ssize(steps);
  // Times only rise.
  const bool rising = Min(steps) > 0 && intervals.back() > 2 * intervals.front();
  if (!usual || fractions || rising) return std::nullopt;
  RequireIntervalsWithinLimit(all.size());
  OximeterLog log{.format = "beat intervals",
                  .columns = unit_ms == 1  ? "intervals in ms"
                             : unit_ms > 1 ? "intervals in s"
                                           : "intervals in 1024ths of a second",
                  .has_own_times = false};
  double sum_ms = 0;
  const double usual_ms = Median(intervals) * unit_ms;
  for (const double interval : all) {
    const double interval_ms = interval * unit_ms;
    sum_ms += IsMissing(interval) ? usual_ms : interval_ms;
    AddRecord({.time_s = sum_ms / 1000, .pulse = interval_ms > 0 ? 60000 / interval_ms : 0}, log);
    log.intervals_ms.push_back(IsMissing(log.pulse.back()) ? kMissing : interval_ms);
  }
  return log;
}

Series Filled(Series intervals) {
  const double usual = Median(Present(intervals));
  std::ranges::replace_if(intervals, IsMissing, usual);
  return intervals;
}

// Whether the intervals are 1.024 times what the table's own clock or its own pulse rate implies.
bool SeemTicks(const Table& table, const Series& intervals, const std::optional<Times>& times) {
  constexpr double kPacketDelayS = 1.5;
  if (const double span_s = times ? times->elapsed_s.back() : 0;
      0.024 * span_s > 2 * kPacketDelayS) {
    const double excess_s = (Sum(intervals) - intervals[0]) / 1000 - span_s;
    return std::abs(excess_s - 0.024 * span_s) < kPacketDelayS + 0.001 * span_s;
  }
  ColumnChooser chooser(table, {Role::kPulse}, kMissing);
  chooser.ChooseByName();
  if (!chooser[Role::kPulse].column || intervals.size() < 30) return false;
  Series implied_ms = WithoutMarks(chooser.Sample(*chooser[Role::kPulse].column).values);
  for (double& value : implied_ms) value = 60000 / value;
  return std::abs(Mean(intervals) / Mean(implied_ms) - 1.024) < 0.006;
}

}  // namespace

// The table's own times are those at which packets arrived, so they only place the start, and the
// beats after a break in the link.
std::optional<OximeterLog> ReadIntervalColumn(const Table& table, size_t column,
                                              const TableOptions& options) {
  constexpr double kLongestDelayS = 5;
  Series intervals;
  std::optional<Times> times;
  const std::string fault = FaultOf([&] { intervals = table.Numbers(column); });
  if (!fault.empty() && table.columns() == 1 && table.has_header()) throw Error(fault);
  if (Present(intervals).empty()) return std::nullopt;
  FaultOf([&] { times = ReadTimes(table, RowPace::kOximeter, options); });
  const bool says_ticks = Contains(table.Name(column), "1024");
  const bool seem_ticks = !says_ticks && SeemTicks(table, Filled(intervals), times);
  const bool says_ms = StatedUnit(table.Name(column)) == 1e-3;
  std::optional<OximeterLog> log =
      LogOfIntervals(intervals, says_ticks || (seem_ticks && !says_ms));
  if (!log) return log;
  if (seem_ticks) {
    log->warnings.push_back(
        fmt::format("by the table's own times or pulse, {} is in 1024ths of a second, and it was "
                    "read {}; a header of 'RR (ms)' or 'RR (1/1024 s)' settles it",
                    table.Describe(column), says_ms ? "in ms all the same" : "so"));
  }
  log->columns += " from " + table.Describe(column);
  if (!times) return log;
  const double first_s = log->t[0];
  log->start = times->start;
  if (log->start) log->start->wall_clock_s -= first_s;
  double lost_s = 0;
  for (size_t row = 0; row < log->size(); ++row) {
    const double late_s = times->elapsed_s[row] + first_s - log->t[row];
    if (late_s - lost_s > kLongestDelayS) lost_s = late_s;
    log->t[row] += lost_s;
  }
  if (lost_s > 0)
    log->warnings.push_back(fmt::format("by its own times, {:.0f} s of beats are missing", lost_s));
  return log;
}

std::optional<OximeterLog> ReadIntervalList(std::string_view text, const LogOptions& options) {
  if (!(options.spo2_column + options.pulse_column).empty()) return std::nullopt;
  text = Trim(text);
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  // In a column a comma is a decimal mark, and in a row only if something else parts the numbers.
  const bool is_column = Contains(text, "\n");
  const bool has_commas =
      !is_column && (Contains(text, ", ") || !ContainsAny(text, {" ", ";", "\t"}));
  const char* separators = is_column ? "\n" : has_commas ? ", " : " ;\t";
  Series intervals;
  while (!text.empty()) {
    const std::string_view item = text.substr(0, text.find_first_of(separators));
    text.remove_prefix(std::min(item.size() + 1, text.size()));
    const std::string_view digits = Trim(item.substr(0, item.find_last_not_of(",;") + 1));
    if (digits.empty()) continue;
    const auto number = ParseNumber(digits);
    if (!number) return std::nullopt;
    RequireIntervalsWithinLimit(intervals.size() + 1);
    intervals.push_back(*number);
  }
  return LogOfIntervals(intervals);
}

}  // namespace smartphox
