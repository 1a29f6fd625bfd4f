#include <algorithm>
#include <array>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/evaluation/pairs_columns.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

// A slipped decimal point lands at 10 or below. A device that does not cap itself may pass 100.
constexpr double kAboveAnySlip = 10;
constexpr double kHighestEstimate = 110;

// An oximeter's marks for no reading are missing values, if the others are saturations.
Series Saturations(const Table& table, size_t column, double scale) {
  Series values = table.Numbers(column);
  for (double& value : values)
    value = scale == 1 || IsNoReadingMark(value) ? value : std::round(value * scale * 1e6) / 1e6;
  const double usual = Median(WithoutMarks(values));
  const auto is_mark = [](double value) {
    return value < 0 ? IsAmong(std::array{-1, -9, -99, -999, -9999}, value)
                     : IsNoReadingMark(value);
  };
  if (usual >= 50 && usual <= kHighestEstimate)
    std::replace_if(values.begin(), values.end(), is_mark, kMissing);
  return values;
}

// A device writes 0 or less where it has no rate.
Series Rates(const Table& table, size_t column, const Quantity& quantity) {
  Series values = table.Numbers(column);
  for (size_t row = 0; row < values.size(); ++row) {
    if (values[row] <= 0) values[row] = kMissing;
    if (values[row] > quantity.highest) {
      Fail("line {} has {:g} in {}, which cannot be a {} in {}; correct it, or leave it empty",
           table.Line(row), values[row], table.Describe(column), quantity.noun, quantity.unit);
    }
  }
  return values;
}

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

PairsValues ReadPairsValues(const Table& table, const PairsColumns& columns,
                            const Quantity& quantity) {
  if (&quantity != &kSpo2)
    return {Rates(table, columns.reference, quantity), Rates(table, columns.estimate, quantity)};
  // Estimates alone from 0 to 1 may as well be a model's scores.
  const auto scale_of = [&](size_t column) {
    return Weigh(SampleColumn(table, column, kMissing), Role::kSaturation, Wording::kSure).scale;
  };
  const double scale = scale_of(columns.reference);
  PairsValues values{
      Saturations(table, columns.reference, scale),
      Saturations(table, columns.estimate, scale == 1 ? 1 : scale_of(columns.estimate))};
  if (Median(Present(values.references)) > 50 && Max(Present(values.estimates)) <= 1)
    Fail("its estimates run from 0 to 1; they must be in percent");
  std::vector<std::string> lines;
  size_t faulty = 0;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double reference = values.references[row];
    const double estimate = values.estimates[row];
    if (std::abs(reference) > 1e6 || std::abs(estimate) > 1e6)
      Fail("line {} has a value that is no measurement", table.Line(row));
    const bool by_reference = reference <= kAboveAnySlip || reference > kHighestBloodGas;
    if (!by_reference && !(estimate <= kAboveAnySlip || estimate > kHighestEstimate)) continue;
    if (++faulty <= 5) {
      lines.push_back(fmt::format("line {} has the {} {:g}", table.Line(row),
                                  by_reference ? "reference" : "estimate",
                                  by_reference ? reference : estimate));
    }
  }
  if (faulty == 0) return values;
  const std::string found =
      Join(lines, ", ") + ", which cannot be SpO2 in percent" +
      (faulty > lines.size() ? fmt::format(" ({} such lines in all)", faulty) : "");
  if (2 * faulty <= table.rows() && (faulty <= 5 || 10 * faulty <= table.rows()))
    Fail("{}; correct each, or leave it empty", found);
  values.problems.push_back(
      {"not-spo2", found, "if they are of another quantity, name it with --quantity", {}, true});
  return values;
}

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
