#include "smartphox/evaluation/pairs_columns.h"

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/study/groups.h"
#include "smartphox/study/study_columns.h"

namespace smartphox {
namespace {

const Roles kPairsSides = {Role::kReference, Role::kEstimate};

// The quantity that a header names, or null.
const Quantity* QuantityNamed(const std::string& header) {
  for (const Quantity* quantity : {&kRmssd, &kSdnn}) {
    if (Contains(Lower(header), quantity->key)) return quantity;
  }
  const std::vector<Mention> mentions =
      MentionsIn(header, {Role::kSaturation, Role::kPulse, Role::kBreathingRate});
  if (mentions.empty()) return nullptr;
  return mentions[0].role == Role::kSaturation ? &kSpo2
         : mentions[0].role == Role::kPulse    ? &kHeartRate
                                               : &kBreathing;
}

// The columns that are left whose headers name the quantity, and that hold numbers.
std::vector<size_t> ColumnsOf(const Quantity& quantity, const Table& table,
                              const ColumnChooser& chooser) {
  std::vector<size_t> columns;
  for (size_t column = 0; column < table.columns(); ++column) {
    if (chooser.IsFree(column) && QuantityNamed(table.Name(column)) == &quantity &&
        chooser.Sample(column).text.empty())
      columns.push_back(column);
  }
  return columns;
}

// Whether a column's numbers only tell devices apart. They are whole and do not follow the
// reference; and either they are nowhere near it, or they are a few, well used, and apart or used
// equally often. An estimate that is merely bad is none of this, and must not be passed over.
bool NumbersDevices(const Series& values, const Series& references) {
  std::map<double, size_t> counts;
  for (const double value : values) ++counts[value];
  const auto is_whole = [](double value) { return value == std::floor(value); };
  if (values.size() < 3 * counts.size() || counts.empty() ||
      !std::ranges::all_of(values, is_whole) ||
      (values.size() == references.size() && Pearson(values, references) > 0.5))
    return false;
  const double share = Median(values) / Median(references);
  if (share < 0.6 || share > 1.5) return true;
  if (counts.size() == 1) return values[0] < Min(references);
  const auto [rarest, commonest] =
      std::ranges::minmax_element(counts, {}, [](const auto& count) { return count.second; });
  return 4 * rarest->second * counts.size() >= values.size() &&
         (Max(values) - Min(values) >= 2 * counts.size() || rarest->second == commonest->second);
}

// A "device" or a "phone" may hold the estimates, or say which one gave them.
std::vector<size_t> DeviceNumbers(const Table& table, ColumnChooser chooser) {
  chooser.ChooseByName();
  const ColumnChoice& estimate = chooser[Role::kEstimate];
  const std::optional<size_t> reference = chooser[Role::kReference].column;
  std::vector<size_t> columns = estimate.column ? std::vector{*estimate.column} : estimate.rivals;
  std::erase_if(columns, [&](size_t column) {
    return !reference || QuantityNamed(table.Name(column)) != nullptr ||
           ContainsAny(table.Key(column), {"estimat", "pred"}) ||
           !NumbersDevices(chooser.Sample(column).values, chooser.Sample(*reference).values);
  });
  return columns;
}

// "SpO2" is the estimate beside "SaO2", and the reference beside "phone". Returns the other columns
// that name the quantity.
std::vector<size_t> TakeSides(const Table& table, const Quantity& quantity, ColumnChooser chooser,
                              PairsColumns& found) {
  chooser.ChooseByName();
  for (const Role role : kPairsSides) {
    chooser.RequireNoRivals(role);
    const std::vector<size_t> left = ColumnsOf(quantity, table, chooser);
    const bool has_other =
        chooser[role == Role::kReference ? Role::kEstimate : Role::kReference].column.has_value();
    if (!chooser[role].column && has_other && left.size() == 1) chooser.Take(role, left[0]);
    if (chooser[role].column) continue;
    Fail("has no column '{0}', nor one that is plainly the {0} of {1}, among {2}; name it with {3}",
         FactsOf(role).name, quantity.noun, table.DescribeAll(), FactsOf(role).option);
  }
  found.reference = *chooser[Role::kReference].column;
  found.estimate = *chooser[Role::kEstimate].column;
  return ColumnsOf(quantity, table, chooser);
}

void FindSides(const Table& table, const Quantity& quantity, const PairsColumnNames& given,
               PairsColumns& found) {
  ColumnChooser chooser(table, kPairsSides, kMissing);
  chooser.Reserve(found.subject);
  chooser.Give(Role::kReference, given.reference);
  chooser.Give(Role::kEstimate, given.estimate);
  for (const Role role : kPairsSides) {  // The toolkit's own names come before any others.
    const std::optional<size_t> own = table.Find({FactsOf(role).name});
    if (own && chooser.IsFree(*own) && !chooser[role].column) chooser.Take(role, *own);
  }
  for (size_t column = 0; column < table.columns(); ++column) {
    const Quantity* named = QuantityNamed(table.Name(column));
    if ((named != nullptr && named != &quantity) || IsTimeKey(table.Key(column)))
      chooser.Reserve(column);
  }
  const auto devices =
      given.estimate.empty() ? DeviceNumbers(table, chooser) : std::vector<size_t>();
  ColumnChooser without_devices = chooser;
  for (const size_t column : devices) without_devices.Reserve(column);
  std::vector<size_t> left;
  const bool has_other =
      FaultOf([&] { left = TakeSides(table, quantity, without_devices, found); }).empty();
  if (!has_other) left = TakeSides(table, quantity, chooser, found);
  if (!devices.empty()) {
    found.warnings.push_back(
        fmt::format("by its values, {} only numbers the devices; {} was scored, and "
                    "--estimate-column chooses another",
                    table.Describe(devices), table.Describe(found.estimate)));
  }
  if (!left.empty() && given.reference.empty() && given.estimate.empty()) {
    found.warnings.push_back(
        fmt::format("{} may hold {} too, and was not scored; --reference-column and "
                    "--estimate-column choose the two that are",
                    table.Describe(left), quantity.noun));
  }
}

// A "time" of "morning" is a group, and so is one that is the same in all of a person's rows.
std::vector<size_t> FindPairsTime(const Table& table, size_t subject) {
  std::vector<size_t> time = FindTimeColumns(table);
  const std::optional<size_t> own = table.Find({"t"});
  if (own && !IsAmong(time, *own)) time = {*own};
  if (time.empty() || IsAmong(time, subject) || Contains(table.Key(time.back()), "point"))
    return {};
  size_t times = 0, texts = 0;
  bool varies = own.has_value();
  std::map<std::string_view, std::string> first;
  for (const size_t row : SampledRows(table.rows(), kMissing)) {
    if (table.IsBlank(row, time.back())) continue;
    const std::string text = TimeText(table, row, time);
    ++(IsTimeText(text) ? times : texts);
    varies = varies || first.emplace(table.Cell(row, subject), text).first->second != text;
  }
  return varies && times > texts ? time : std::vector<size_t>();
}

// A column with another value on most rows, such as a remark, is no group.
void FindGroups(const Table& table, std::vector<size_t> used, PairsColumns& found) {
  const size_t most_groups = std::clamp<size_t>(table.rows() / 16, 24, 200);
  // A report's predictions have these beside the pairs.
  Append(used, table.FindAll([](std::string_view key) {
    return IsOneOf(key, {"lower", "upper", "fold", "unreliable"});
  }));
  for (const auto& [name, column] : GroupColumns(table, used)) {
    const RowGroups groups = ReadGroups(table, column);
    const std::set<std::string_view> values(groups.labels.begin(), groups.labels.end());
    if (values.size() <= most_groups) {
      found.groups[name] = column;
      if (!groups.joined.empty()) found.warnings.push_back(groups.joined);
    } else {
      found.warnings.push_back(fmt::format(
          "{} was not used, since it has more than {} different values and so is no group",
          table.Describe(column), most_groups));
    }
  }
}

}  // namespace

bool IsPairsKey(std::string_view key) {
  return IsOneOf(key, {"t", "time", "method", "recording", "lower", "upper", "data"}) ||
         !MentionsIn(key, {Role::kSubject}).empty() ||
         !MentionsIn(key, {Role::kReference, Role::kEstimate, Role::kSaturation}).empty();
}

PairsColumns FindPairsColumns(const Table& table, const Quantity& quantity,
                              const PairsColumnNames& given) {
  const StudyColumns sheet =
      given.subject.empty() ? FindStudyColumns(table) : StudyColumns{table.Select(given.subject)};
  const std::optional<size_t> subject = sheet.subject;
  if (!subject)
    Fail("has no column 'subject' among {}; name it with --subject-column", table.DescribeAll());
  PairsColumns found{.subject = *subject,
                     .time = FindPairsTime(table, *subject),
                     .recording = table.Find({"recording"}),
                     .method = table.Find({"method"}),
                     .lower = table.Find({"lower"}),
                     .upper = table.Find({"upper"}),
                     .data = table.Find({"data"})};
  if (!found.lower || !found.upper) found.lower = found.upper = std::nullopt;
  if (!sheet.subject_doubt.empty()) found.warnings.push_back(sheet.subject_doubt);
  FindSides(table, quantity, given, found);
  std::vector<size_t> used;
  std::vector<std::string> parts;
  const auto tell = [&](const char* role, const std::vector<size_t>& columns) {
    if (!columns.empty()) parts.push_back(fmt::format("{} {}", role, table.Describe(columns)));
    Append(used, columns);
  };
  tell("subject", {found.subject});
  tell("reference", {found.reference});
  tell("estimate", {found.estimate});
  tell("time", found.time);
  std::vector<size_t> named, groups, unused;
  for (const auto column : {found.recording, found.method, found.lower, found.upper, found.data,
                            table.Find({"quantity"})}) {
    if (column) named.push_back(*column);
  }
  tell("by their names", named);
  FindGroups(table, used, found);
  for (const auto& group : found.groups) groups.push_back(group.second);
  tell("groups", groups);
  for (size_t column = 0; column < table.columns(); ++column) {
    if (!IsAmong(used, column) &&
        (!table.Name(column).empty() || !table.FilledRows(column).empty()))
      unused.push_back(column);
  }
  tell("not used", unused);
  found.description = Join(parts, "; ");
  return found;
}

}  // namespace smartphox
