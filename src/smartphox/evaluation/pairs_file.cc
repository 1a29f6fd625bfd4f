#include "smartphox/evaluation/pairs_file.h"

#include <algorithm>
#include <array>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/evaluation/pairs_columns.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/statistics/pairs.h"
#include "smartphox/study/groups.h"

namespace smartphox {
namespace {

// The numbers of a pairs table, by row.
struct PairsValues {
  Series references;
  Series estimates;
  Problems problems;  // If they are not saturations at all.
};

// A slipped decimal point lands at 10 or below. A device that does not cap itself may pass 100.
constexpr double kAboveAnySlip = 10;
constexpr double kHighestEstimate = 110;

// An oximeter's marks for no reading are missing values, if the others are saturations.
Series Saturations(const Table& table, size_t column, double scale) {
  Series values = table.Numbers(column);
  for (double& value : values) value = InPercent(value, scale);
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

// Throws for a few values that cannot be this quantity among others that can, naming their lines.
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

// Each row's time in seconds, or missing. Times by a clock count from the first of their recording.
Series ReadPairsTimes(const Table& table, const PairsColumns& columns, const TableOptions& options,
                      std::vector<std::string>& warnings) {
  const auto rows =
      columns.time.empty() ? std::vector<size_t>() : table.FilledRows(columns.time.back());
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

class PairsReader {
 public:
  PairsReader(const Table& table, const PairsColumns& columns)
      : table_(table), subject_(columns.subject), recording_(columns.recording) {
    for (const auto& [name, column] : columns.groups)
      groups_[name] = ReadGroups(table, column).labels;
  }

  // Rows with one subject, recording and set of groups count as one recording.
  size_t RecordingOf(size_t row, Pairs& pairs) {
    if (!last_row_ || !AreAlike(row, *last_row_)) last_recording_ = Find(row, pairs);
    last_row_ = row;
    return last_recording_;
  }

 private:
  bool AreAlike(size_t row, size_t other) const {
    const auto same = [&](size_t column) {
      return table_.Cell(row, column) == table_.Cell(other, column);
    };
    return same(subject_) && same(recording_.value_or(subject_)) &&
           std::all_of(groups_.begin(), groups_.end(),
                       [&](const auto& group) { return group.second[row] == group.second[other]; });
  }

  size_t Find(size_t row, Pairs& pairs) {
    const std::string subject(table_.Cell(row, subject_));
    if (IsMissingLabel(subject))
      Fail("line {} has no subject{}", table_.Line(row),
           subject.empty() ? "" : ", only " + Quoted(subject));
    const auto [known, is_new] = subjects_.emplace(subject, pairs.subjects.size());
    if (is_new) pairs.subjects.push_back(subject);
    Pairs::Recording recording{std::string(recording_ ? table_.Cell(row, *recording_) : ""),
                               known->second};
    std::vector<std::string> key{subject, recording.name};
    for (const auto& [name, labels] : groups_) key.push_back(recording.groups[name] = labels[row]);
    const auto [entry, is_first] = recordings_.emplace(key, pairs.recordings.size());
    if (is_first) pairs.recordings.push_back(recording);
    return entry->second;
  }

  const Table& table_;
  size_t subject_;
  std::optional<size_t> recording_;
  std::map<std::string, std::vector<std::string>> groups_;  // Each row's label.
  std::map<std::string, size_t> subjects_;
  std::map<std::vector<std::string>, size_t> recordings_;
  std::optional<size_t> last_row_;
  size_t last_recording_ = 0;
};

// Gives the rows of several methods their common instants. Rows are one instant if they agree in
// recording, time and reference; rows that repeat all three are matched in their order.
class InstantFinder {
 public:
  size_t Find(size_t method, size_t recording, double time_s, double reference, size_t next) {
    const Key key(recording, IsMissing(time_s) ? -HUGE_VAL : time_s, reference);
    Alike& alike = instants_[key];
    alike.taken.resize(std::max(alike.taken.size(), method + 1));
    if (alike.taken[method] == alike.instants.size()) alike.instants.push_back(next);
    return alike.instants[alike.taken[method]++];
  }

 private:
  using Key = std::tuple<size_t, double, double>;
  struct Alike {
    std::vector<size_t> instants;
    std::vector<size_t> taken;  // By each method.
  };
  std::map<Key, Alike> instants_;
};

// The index of each row's method among `methods`, which this fills.
std::vector<uint8_t> ReadMethods(const Table& table, std::optional<size_t> column,
                                 std::vector<MethodRun>& methods) {
  std::vector<uint8_t> of_row(table.rows());
  for (size_t row = 0; column && row < table.rows(); ++row) {
    const std::string_view name = table.Cell(row, *column);
    const auto known = std::find_if(methods.begin(), methods.end(),
                                    [&](const Estimates& method) { return method.name == name; });
    of_row[row] = known - methods.begin();
    if (known != methods.end()) continue;
    for (const Estimates& other : methods) {
      if (name.empty() || other.name.empty())
        Fail("line {} or one before has no method", table.Line(row));
      if (Folded(other.name) == Folded(name))
        Fail("line {} spells the method {} as {}", table.Line(row), Quoted(other.name),
             Quoted(name));
    }
    if (methods.size() == limits::kPairsMethods)
      Fail("has more than the limit of {} methods", limits::kPairsMethods);
    methods.emplace_back(std::string(name), 0);
  }
  if (methods.size() < 2) methods = {MethodRun("pairs", 0)};
  return of_row;
}

void Store(double value, size_t instant, Series& values) {
  if (values.size() <= instant) values.resize(instant + 1, kMissing);
  values[instant] = value;
}

void DropGarbledPairs(Table& table, const PairsColumns& columns, const TableOptions& options) {
  table.DropGarbledRows({columns.reference, columns.estimate}, options);
  if (!options.skip_bad_rows || columns.time.empty()) return;
  table.DropRows(kGarbled, [&](size_t row) {
    return !table.IsBlank(row, columns.time.back()) &&
           !IsTimeText(TimeText(table, row, columns.time));
  });
}

DevicePairs ReadRows(const Table& table, const PairsColumns& columns, const Series& times,
                     const Scope& scope) {
  PairsReader reader(table, columns);
  const PairsValues values = ReadPairsValues(table, columns, *scope.quantity);
  DevicePairs read{{scope, {.timed = !columns.time.empty()}}, values.problems};
  QuantityRun& run = read.run;
  std::set<std::string, std::less<>> floored;
  const std::vector<uint8_t> method_of_row = ReadMethods(table, columns.method, run.methods);
  InstantFinder finder;
  Series counts;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double truth = values.references[row];
    read.synthetic =
        read.synthetic || (columns.data && Lower(table.Cell(row, *columns.data)) == "synthetic");
    if (!(truth >= scope.floor)) {
      if (method_of_row[row] > 0) continue;
      if (IsMissing(truth)) {
        ++run.without_reference;
      } else {
        run.below_floor.Add(truth);
        floored.emplace(table.Cell(row, columns.subject));
      }
      continue;
    }
    const size_t recording = reader.RecordingOf(row, run.pairs);
    const double time_s = times[row];
    const size_t next = run.pairs.size();
    const size_t instant = run.methods.size() == 1
                               ? next
                               : finder.Find(method_of_row[row], recording, time_s, truth, next);
    if (recording == counts.size() && !IsMissing(AgeIn(table, row)))
      read.ages.emplace(table.Cell(row, columns.subject), AgeIn(table, row));
    counts.resize(run.pairs.recordings.size());
    if (instant == next)
      run.pairs.Add(recording, run.pairs.timed ? time_s : counts[recording]++, truth);
    Estimates& method = run.methods[method_of_row[row]];
    Store(values.estimates[row], instant, method.value);
    if (!columns.lower || IsMissing(values.estimates[row])) continue;
    Store(ParseNumber(table.Cell(row, *columns.lower)).value_or(kMissing), instant, method.lower);
    Store(ParseNumber(table.Cell(row, *columns.upper)).value_or(kMissing), instant, method.upper);
  }
  for (const std::string& scored : run.pairs.subjects) floored.erase(scored);
  run.below_floor.subjects = floored.size();
  for (Estimates& method : run.methods) {
    for (Series* series : {&method.value, &method.lower, &method.upper})
      series->resize(run.pairs.size(), kMissing);
    for (size_t i = 0; i < method.value.size(); ++i) {
      if (IsMissing(method.value[i]))
        method.declined_at["the device gave no estimate"].push_back(i);
    }
  }
  return read;
}

}  // namespace

DevicePairs ReadPairs(const Path& path, const Scope& scope, const TableOptions& options,
                      const Where& where, const PairsColumnNames& given) {
  return WithContext(path.string(), [&] {
    Table table = Table::Read(path, {IsPairsKey}, options);
    table.RequireFittingRows(options);
    KeepRowsWhere(where, table);
    // As in the toolkit's own predictions-vitals.csv.
    if (const auto column = table.Find({"quantity"})) {
      table.KeepRows([&](size_t row) {
        return HeaderKey(table.Cell(row, *column)) == HeaderKey(scope.quantity->key);
      });
      if (table.rows() == 0)
        Fail("no row has {} in {}; --quantity names another", scope.quantity->key,
             table.Describe(*column));
    }
    PairsColumns columns = FindPairsColumns(table, *scope.quantity, given);
    LogNote(path.string() + ": " + columns.description);
    DropGarbledPairs(table, columns, options);
    const Series times = ReadPairsTimes(table, columns, options, columns.warnings);
    DevicePairs read = ReadRows(table, columns, times, scope);
    Append(columns.warnings, table.notes());
    for (const std::string& warning : columns.warnings)
      read.warnings.push_back(path.string() + ": " + warning);
    const auto is_silent = [](const Estimates& method) { return Present(method.value).empty(); };
    if (std::ranges::all_of(read.run.methods, is_silent)) {
      Fail("has no row with an estimate and a reference{}",
           read.run.below_floor.pairs == 0
               ? ""
               : fmt::format(" of at least {:g}; lower that with --floor, or name what they are "
                             "with --quantity",
                             scope.floor));
    }
    return read;
  });
}

}  // namespace smartphox
