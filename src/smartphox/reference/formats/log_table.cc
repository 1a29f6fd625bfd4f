// Any log that is a table: the CMS50's CSVs, UBFC's gtdump, open loggers, MightySat, O2Ring.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

// The rate of the rows, which tells a waveform from a reading. A fault of the times comes up later.
double RowRate(const Table& table, const TableOptions& options) {
  std::optional<Times> times;
  std::vector<size_t> rows = SampledRows(table.rows(), kMissing);
  rows.resize(std::min<size_t>(rows.size(), 1000));
  FaultOf([&] { times = ReadTimes(table.WithRows(rows), RowPace::kOximeter, options); });
  return times && times->elapsed_s.back() != 0
             ? (rows.size() - 1) / std::abs(times->elapsed_s.back())
             : kMissing;
}

Times FindTimes(const Table& table, const LogColumns& columns, TableOptions options) {
  if (options.time_unit.empty()) options.time_unit = columns.time_unit;
  const std::vector<size_t> time =
      columns.time ? std::vector{*columns.time} : FindTimeColumns(table);
  if (time.empty()) return {};
  Times times = ReadTimesFrom(table, time, RowPace::kOximeter, options);
  const double span_s = std::abs(times.elapsed_s.back());
  if (span_s == 0 && table.rows() > 3) {
    Fail(
        "every row has the same time in {}; a spreadsheet may have rounded it, so export the log "
        "again",
        table.Describe(time));
  }
  if (span_s != 0 && (table.rows() - 1) / span_s > limits::kFastestLogHz) {
    Fail(
        "{} gives {:.0f} records a second, which is no oximeter's rate; check its unit and its "
        "separators",
        table.Describe(time), (table.rows() - 1) / span_s);
  }
  return times;
}

LogRecord ReadRecord(const Table& table, size_t row, const LogColumns& columns) {
  LogRecord record;
  for (const ReadingFlag& flag : columns.flags) {
    const std::string_view cell = table.Cell(row, flag.column);
    if (!flag.CanRead(cell)) {
      Fail(
          "line {}: {} in {} is neither true nor false; correct it, or leave such rows out with "
          "--skip-bad-rows",
          table.Line(row), Quoted(cell), table.Describe(flag.column));
    }
    flag.Apply(cell, record);
  }
  const auto value = [&](std::optional<size_t> column,
                         std::string& fault) -> std::optional<double> {
    if (!column) return std::nullopt;
    if (IsErrorMark(table.Cell(row, *column))) fault = "a calculation's error";
    return table.Number(row, *column);
  };
  record.spo2 = value(columns.spo2, record.spo2_fault);
  if (record.spo2) record.spo2 = InPercent(*record.spo2, columns.spo2_scale);
  record.pulse = value(columns.pulse, record.pulse_fault);
  record.breathing = value(columns.breathing, record.breathing_fault);
  if (columns.waveform) record.waveform = table.Number(row, *columns.waveform);
  // Nothing depends on the perfusion index, so text in it must not stop the reading.
  if (columns.perfusion) record.perfusion = ParseNumber(table.Cell(row, *columns.perfusion));
  return record;
}

void DropGarbledRecords(Table& table, const LogColumns& columns, const TableOptions& options) {
  if (!options.skip_bad_rows) return;
  std::vector<size_t> numbers;
  for (const auto column :
       {columns.time, columns.spo2, columns.pulse, columns.breathing, columns.waveform}) {
    if (column) numbers.push_back(*column);
  }
  table.DropGarbledRows(numbers, options);
  table.DropRows(kGarbled, [&](size_t row) {
    return std::ranges::any_of(columns.flags, [&](const ReadingFlag& flag) {
      return !flag.CanRead(table.Cell(row, flag.column));
    });
  });
}

// Without times, a row that was left out still took its turn.
Series TimesByOrder(const Table& table, const Table& whole, double rate_hz) {
  Series t;
  for (size_t turn = 0; t.size() < table.rows(); t.push_back(turn / rate_hz)) {
    while (turn + 1 < whole.rows() && whole.Line(turn) < table.Line(t.size())) ++turn;
  }
  return t;
}

// A record a second cannot show a pulse wave. It can alias one, but then the rate beside it does
// not stand for many records at a time.
void RequireNoWave(const Table& table, const LogColumns& columns) {
  const Series steps =
      Differences(SampleColumn(table, columns.pulse.value_or(columns.spo2.value_or(0)), 1).values);
  if (std::ranges::count(steps, 0.0) < 0.87 * steps.size()) return;
  for (size_t column = 0; column < table.columns(); ++column) {
    const bool is_other = column == columns.spo2 || column == columns.pulse ||
                          column == columns.perfusion || column == columns.breathing ||
                          IsAbout(Topic::kUnrelated, table.Key(column));
    if ((is_other && MentionsIn(table.Name(column), {Role::kWave}).empty()) ||
        !SampleColumn(table, column, kMissing).PulsesAtSomeRate())
      continue;
    Fail(
        "has no times, and {} is a pulse wave, so it has more than one record a second; give its "
        "rate with --log-rate, or in the study's log_rate column",
        table.Describe(column));
  }
}

OximeterLog ReadLogRows(Table& table, const Table& whole, const LogOptions& options) {
  if (const auto column = FindIntervalColumn(table, options)) {
    Table beats = table;
    beats.DropGarbledRows({*column}, options.table);
    if (auto log = ReadIntervalColumn(beats, *column, options.table)) {
      table = beats;
      return std::move(*log);
    }
  }
  const double own_hz = RowRate(table, options.table);
  const LogColumns columns = FindLogColumns(
      table, ColumnChooser(table, kLogRoles, IsMissing(own_hz) ? options.rate_hz : own_hz),
      options);
  DropGarbledRecords(table, columns, options.table);
  Times times = FindTimes(table, columns, options.table);
  const bool is_assumed = times.columns.empty() && IsMissing(options.rate_hz);
  if (is_assumed) RequireNoWave(table, columns);
  if (times.columns.empty())
    times.elapsed_s = TimesByOrder(table, whole, is_assumed ? 1 : options.rate_hz);
  const double span_s = times.elapsed_s.back();
  RequireSpanWithinLimit(std::abs(span_s));
  OximeterLog log{
      .format = columns.format,
      .columns = (times.columns.empty() ? "" : "time " + table.Describe(times.columns) + ", ") +
                 columns.description,
      .start = times.start,
      .has_own_times = !times.columns.empty(),
      .notes = columns.notes,
      .warnings = columns.warnings,
      .device = columns.device};
  if (!times.warning.empty()) log.warnings.push_back(times.warning);
  if (is_assumed) {
    const bool has_holes = whole.Line(whole.rows() - 1) - whole.Line(0) >= whole.rows();
    log.warnings.push_back(fmt::format(
        "it has no times; one record a second was assumed{}; --log-rate gives another rate",
        has_holes ? ", and its empty rows were not counted as seconds" : ""));
  } else if (std::abs(own_hz / options.rate_hz - 1) > 0.1) {
    log.warnings.push_back(
        fmt::format("its own times were used, not the {:g} Hz given", options.rate_hz));
  }
  const double first_s = std::min(span_s, 0.0);  // Not 0 if the newest row is first.
  if (log.start) log.start->wall_clock_s += first_s;
  if (log.start && log.start->other_reading_s) *log.start->other_reading_s += first_s;
  for (size_t i = 0; i < table.rows(); ++i) {
    const size_t row = span_s < 0 ? table.rows() - 1 - i : i;
    LogRecord record = ReadRecord(table, row, columns);
    record.time_s = times.elapsed_s[row] - first_s;
    AddRecord(record, log);
  }
  if (!columns.flags.empty() && Present(log.spo2).empty() && columns.spo2)
    log.notes.emplace_back("--valid-when always passes over its flags");
  return log;
}

void CountLeftOut(const Table& table, OximeterLog& log) {
  for (const auto& [reason, count] : table.dropped())
    log.dropped[fmt::format("row ({})", reason)] += count;
  if (const auto untimed = table.dropped().find(kUntimed); untimed != table.dropped().end())
    log.warnings.push_back("left out " + Counted(untimed->second, "record") + " without a time");
  if (!table.footer_note().empty()) log.notes.push_back(table.footer_note());
}

}  // namespace

OximeterLog ReadLogTable(std::string_view bytes, const LogOptions& given) {
  LogOptions options = given;
  if (!options.time_zone.empty()) options.table.time_zone = options.time_zone;
  Table table = Table::Parse(bytes, {IsLogKey, true}, options.table);
  if (table.HeaderMisfitsEveryRow() &&
      (ParseNumber(options.spo2_column) || ParseNumber(options.pulse_column)))
    table.ForgetHeader();
  const Table whole = table;
  table.RequireFittingRows(options.table,
                           ", or give the columns by number with --spo2-column and --pulse-column");
  DropUntimedRows(table, options.table);
  std::optional<WideLog> wide = Widen(table, options);
  OximeterLog log = wide ? ReadLogRows(wide->table, Table(wide->table), wide->options)
                         : ReadLogRows(table, whole, options);
  CountLeftOut(table, log);
  if (wide) {
    CountLeftOut(wide->table, log);
    log.format = "table with a row for each parameter";
    log.notes.push_back(wide->description);
    if (wide->other_rows > 0) log.dropped["row (of another parameter)"] = wide->other_rows;
  }
  if (!table.sheet().empty()) log.format += ", sheet " + Quoted(table.sheet());
  return log;
}

}  // namespace smartphox
