#include "smartphox/evaluation/pairs_file.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/evaluation/pairs_values.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/statistics/pairs.h"
#include "smartphox/study/groups.h"
#include "smartphox/study/study_file.h"

namespace smartphox {
namespace {

bool IsPairsKey(std::string_view key) {
  return IsOneOf(key, {"subject", "reference", "estimate", "t", "time", "method", "recording",
                       "lower", "upper", "data", "fold", "quantity", "unreliable"});
}

class PairsReader {
 public:
  explicit PairsReader(const Table& table)
      : table_(table), subject_(table.Require({"subject"})), recording_(table.Find({"recording"})) {
    for (const auto& [name, column] : GroupColumns(table, IsPairsKey)) {
      std::vector<std::string> labels = GroupLabels(table, column);
      std::set<std::string_view> values;
      for (size_t row = 0; row < labels.size() && values.size() <= kMostGroups; ++row)
        values.insert(labels[row]);
      // A column with another value on most rows, such as a remark, is no group.
      if (values.size() <= kMostGroups) groups_[name] = std::move(labels);
    }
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
    if (subject.empty()) Fail("line {} has no subject", table_.Line(row));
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

  static constexpr size_t kMostGroups = 24;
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
std::vector<uint8_t> ReadMethods(const Table& table, std::vector<MethodRun>& methods) {
  constexpr size_t kMostMethods = 100;
  const auto column = table.Find({"method"});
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
    if (methods.size() == kMostMethods) Fail("has more than {} methods", kMostMethods);
    methods.emplace_back(std::string(name), 0);
  }
  if (methods.size() < 2) methods = {MethodRun("pairs", 0)};
  return of_row;
}

void Store(double value, size_t instant, Series& values) {
  if (values.size() <= instant) values.resize(instant + 1, kMissing);
  values[instant] = value;
}

DevicePairs ReadRows(const Table& table, const Scope& scope) {
  PairsReader reader(table);
  const PairsValues values = ReadPairsValues(table, *scope.quantity);
  auto time = table.Find({"t"});
  if (time && !ParseNumber(table.Cell(0, *time))) time.reset();
  const auto data = table.Find({"data"});
  const auto lower = table.Find({"lower"});
  const auto upper = table.Find({"upper"});
  DevicePairs read{{scope, {.timed = time.has_value()}}, values.problems};
  QuantityRun& run = read.run;
  const size_t subject = table.Require({"subject"});
  std::set<std::string, std::less<>> floored;
  const std::vector<uint8_t> method_of_row = ReadMethods(table, run.methods);
  InstantFinder finder;
  Series counts;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double truth = values.references[row];
    read.synthetic = read.synthetic || (data && Lower(table.Cell(row, *data)) == "synthetic");
    if (!(truth >= scope.floor)) {
      if (method_of_row[row] > 0) continue;
      if (IsMissing(truth)) {
        ++run.without_reference;
      } else {
        run.below_floor.Add(truth);
        floored.emplace(table.Cell(row, subject));
      }
      continue;
    }
    const size_t recording = reader.RecordingOf(row, run.pairs);
    const double time_s = time ? table.Number(row, *time) : kMissing;
    const size_t next = run.pairs.size();
    const size_t instant = run.methods.size() == 1
                               ? next
                               : finder.Find(method_of_row[row], recording, time_s, truth, next);
    counts.resize(run.pairs.recordings.size());
    if (instant == next) run.pairs.Add(recording, time ? time_s : counts[recording]++, truth);
    Estimates& method = run.methods[method_of_row[row]];
    Store(values.estimates[row], instant, method.value);
    if (!lower || !upper || IsMissing(values.estimates[row])) continue;
    Store(ParseNumber(table.Cell(row, *lower)).value_or(kMissing), instant, method.lower);
    Store(ParseNumber(table.Cell(row, *upper)).value_or(kMissing), instant, method.upper);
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
                      const Where& where) {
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
    for (const std::string& note : table.notes()) LogWarning(path.string() + ": " + note);
    DevicePairs read = ReadRows(table, scope);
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
