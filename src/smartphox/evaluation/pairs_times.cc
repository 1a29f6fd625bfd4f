#include "smartphox/evaluation/pairs_times.h"

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

// In seconds on the table's own clock. A plain number is seconds, unless a unit is stated or it can
// only be a clock's.
Times ReadAbsoluteTimes(const Table& table, const std::vector<size_t>& time, TableOptions options) {
  Times times;
  const auto read = [&] { times = ReadTimesFrom(table, time, RowPace::kScattered, options); };
  const bool is_plain =
      time.size() == 1 && ParseNumber(table.Cell(0, time[0])) && options.time_unit.empty();
  if (!is_plain || !FaultOf(read).empty() || !times.start) {
    if (is_plain) options.time_unit = "s";
    read();
  }
  for (double& time_s : times.elapsed_s) time_s += times.first_s;
  return times;
}

Times ReadRecordingTimes(const Table& table, const PairsColumns& columns,
                         const TableOptions& options) {
  constexpr double kEarliestClockS = 3600;  // Earlier times are a stopwatch's.
  Times times = ReadAbsoluteTimes(table, columns.time, options);
  Series& t = times.elapsed_s;
  std::map<std::pair<std::string_view, std::string_view>, double> starts;
  const auto start_of = [&](size_t row) -> double& {
    const std::pair key(table.Cell(row, columns.subject),
                        table.Cell(row, columns.recording.value_or(columns.subject)));
    return starts.emplace(key, t[row]).first->second;
  };
  if (times.start && Min(t) >= kEarliestClockS) {
    for (size_t row = 0; row < t.size(); ++row) start_of(row) = std::min(start_of(row), t[row]);
    for (size_t row = 0; row < t.size(); ++row) t[row] -= start_of(row);
  }
  for (double& time_s : t) time_s = std::round(time_s * 1e6) / 1e6;
  return times;
}

}  // namespace

Series ReadPairsTimes(const Table& table, const PairsColumns& columns, const TableOptions& options,
                      std::vector<std::string>& warnings) {
  std::vector<size_t> rows;
  for (size_t row = 0; row < table.rows() && !columns.time.empty(); ++row) {
    if (!table.IsBlank(row, columns.time.back())) rows.push_back(row);
  }
  Series t(table.rows(), kMissing);
  if (rows.empty()) return t;
  const Table timed = table.WithRows(rows);
  // The order of day and month matters only where a recording runs past midnight.
  std::vector<Times> readings;
  for (const char* order : {"dmy", "mdy"}) {
    TableOptions ordered = options;
    ordered.date_order = order;
    if (options.date_order.empty() && !ParseNumber(timed.Cell(0, columns.time[0])))
      FaultOf([&] { readings.push_back(ReadRecordingTimes(timed, columns, ordered)); });
  }
  const bool is_settled =
      !readings.empty() && readings.front().elapsed_s == readings.back().elapsed_s;
  const Times times = is_settled ? readings[0] : ReadRecordingTimes(timed, columns, options);
  if (!times.warning.empty()) warnings.push_back(times.warning);
  for (size_t i = 0; i < rows.size(); ++i) t[rows[i]] = times.elapsed_s[i];
  if (rows.size() < table.rows())
    warnings.push_back(fmt::format("{} is empty in {}, scored without a time",
                                   table.Describe(columns.time),
                                   Counted(table.rows() - rows.size(), "row")));
  return t;
}

}  // namespace smartphox
