#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/times.h"

namespace smartphox {
namespace {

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
      "line {}: {} advances by {:g} a row, which could be seconds or milliseconds; "
      "say which with --time-unit s or --time-unit ms",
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

}  // namespace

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

}  // namespace smartphox
