// The columns of a log that say whether its readings are valid.
#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/words.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

using FlagKind = ReadingFlag::Kind;

// The words that headers and the cells of a status share. Earlier ones are looked for first.
const std::vector<std::pair<FlagKind, Words>>& FlagWords() {
  static const std::vector<std::pair<FlagKind, Words>> kWords = {
      {FlagKind::kValid, Words("noerror nofault noartifact noartefact")},
      {FlagKind::kFault,
       Words("invalid notvalid notok unreliable unusable artifact artefact error fault fail bad "
             "poor pulsesearch searching disconnect notconnected notdetected outoftrack nofinger "
             "nosignal nopulse nosensor noprobe nocontact fingerout fingeroff probeoff sensoroff "
             "lost interference nodata noisy")},
      {FlagKind::kCaution, Words("lowperfusion lowquality lowsignal marginal")},
      {FlagKind::kValid, Words("valid reliable usable good okay ok fingeron fingerin sensoron "
                               "probeon finger contact connected")},
      {FlagKind::kStatus, Words("status state stat flags flag quality exception sensor probe")}};
  return kWords;
}

std::optional<FlagKind> KindOfStatus(std::string_view cell) {
  const std::string key = HeaderKey(cell);
  if (IsOneOf(key, {"normal", "measuring", "stable", "high", "excellent", "on"}))
    return FlagKind::kValid;
  if (key == "off") return FlagKind::kFault;
  for (const auto& [kind, words] : FlagWords()) {
    if (kind != FlagKind::kStatus && words.AnyIn(key)) return kind;
  }
  // An alarm is about the patient, and its reading is as good as any.
  if (ContainsAny(key, {"alarm", "alert", "warning", "critical"}) ||
      !MentionsIn(cell, {Role::kSaturation, Role::kPulse}).empty())
    return FlagKind::kValid;
  return std::nullopt;
}

// A column's different values. For a column of numbers they come from the chooser, as an EDF
// signal's must.
std::set<std::string> StatesOf(const Table& table, size_t column, const ColumnSample& sample) {
  constexpr size_t kMostStates = 32;
  std::set<std::string> states;
  for (const double value : std::set(sample.values.begin(), sample.values.end())) {
    if (states.size() <= kMostStates) states.insert(fmt::format("{:g}", value));
  }
  for (size_t row = 0; !sample.text.empty() && row < table.rows() && states.size() <= kMostStates;
       ++row) {
    if (!table.IsBlank(row, column)) states.emplace(table.Cell(row, column));
  }
  return states;
}

ReadingFlag GivenFlag(const Table& table, const std::string& rule) {
  const size_t equals = rule.rfind('=');
  if (equals == std::string::npos) FailUsage("--valid-when takes COLUMN=VALUE, or 'always'");
  const size_t column = table.Select(Trim(std::string_view(rule).substr(0, equals)));
  return {column, table.Name(column).empty() ? table.Describe(column) : table.Name(column),
          FlagKind::kGiven, FlagNamed(table.Name(column)).value_or(ReadingFlag()).about,
          Split(rule.substr(equals + 1), ',')};
}

// Whether a column named for validity or for a fault holds truths. A fault may also be a code that
// is 0 as a rule. A few garbled cells among them do not matter.
bool HoldsTruths(const ReadingFlag& flag, const ColumnSample& sample) {
  if (flag.kind == FlagKind::kStatus) return false;
  if (!sample.text.empty()) return ParseTruth(sample.text).has_value();
  const bool are_codes = std::ranges::all_of(
      sample.values, [](double value) { return value >= 0 && value == std::floor(value); });
  return are_codes && (!(Max(sample.values) > 1) || flag.kind == FlagKind::kValid ||
                       (Median(sample.values) == 0 && !flag.about));
}

// Whether a status marks any reading as invalid. Warns if it has codes that may do so.
bool JudgeStatus(const Table& table, size_t column, const ColumnSample& sample,
                 std::vector<std::string>& warnings) {
  constexpr size_t kMostCodes = 6;  // More are a measure of quality, and no codes.
  const std::set<std::string> states = StatesOf(table, column, sample);
  const auto count = [&](FlagKind kind) {
    return static_cast<size_t>(std::ranges::count(states, kind, KindOfStatus));
  };
  const bool says_status = !IsOneOf(table.Key(column), {"sensor", "probe", "finger"});
  if (says_status && states.size() > 1 && states.size() <= kMostCodes &&
      count(FlagKind::kValid) + count(FlagKind::kFault) < states.size()) {
    warnings.push_back(
        fmt::format("{} has the values {}, which may mark readings as invalid; to keep only the "
                    "good ones, give --valid-when '{}=VALUE', and to keep all, --valid-when always",
                    table.Describe(column), fmt::join(states, ", "), table.Name(column)));
  }
  return count(FlagKind::kFault) > 0;
}

}  // namespace

bool ReadingFlag::CanRead(std::string_view cell) const {
  return kind == Kind::kStatus || kind == Kind::kGiven || ParseTruth(cell) || IsMissingMark(cell);
}

void ReadingFlag::Apply(std::string_view cell, LogRecord& record) const {
  std::string fault;
  if (kind == Kind::kGiven) {
    if (std::ranges::count(good_values, LabelKey(cell), LabelKey) == 0)
      fault = fmt::format("{} is not {}", name, Join(good_values, " or "));
  } else if (kind == Kind::kStatus) {
    if (KindOfStatus(cell) == Kind::kFault) fault = fmt::format("{} is {}", name, Quoted(cell));
  } else if (ParseTruth(cell) == (kind != Kind::kValid)) {
    fault = kind == Kind::kValid ? "not " + name : name;
  }
  std::string& noted = !about                       ? record.fault
                       : about == Role::kSaturation ? record.spo2_fault
                       : about == Role::kPulse      ? record.pulse_fault
                                                    : record.breathing_fault;
  if (noted.empty()) noted = std::move(fault);
}

std::optional<ReadingFlag> FlagNamed(std::string_view header) {
  static const Words kFillers(
      "is has signal data readings reading sensor probe device measurement sample record flag "
      "status code skin detected detect present quality motion ity ed");
  const std::string key = HeaderKey(header);
  for (const auto& [kind, words] : FlagWords()) {
    const std::string_view word = words.FirstIn(key);
    if (word.empty()) continue;
    const std::string rest = ReplaceAll(key, word, "");
    const std::string_view topic = kFillers.TakenOff(rest);
    const std::vector<Mention> mentions =
        MentionsIn(topic, {Role::kSaturation, Role::kPulse, Role::kBreathingRate, Role::kWave});
    // "ECG valid" says nothing of an oximeter's readings, and "Sleep state" nothing of validity.
    if (!topic.empty() && mentions.empty()) return std::nullopt;
    ReadingFlag flag{.name = std::string(header), .kind = kind};
    if (!mentions.empty() && mentions[0].role != Role::kWave) flag.about = mentions[0].role;
    return flag;
  }
  return std::nullopt;
}

std::vector<ReadingFlag> FindFlags(const Table& table, const LogOptions& options,
                                   ColumnChooser& chooser, std::vector<std::string>& warnings) {
  std::vector<ReadingFlag> flags;
  const bool is_off = options.valid_when == "always";
  if (!options.valid_when.empty() && !is_off) {
    flags.push_back(GivenFlag(table, options.valid_when));
    chooser.Reserve(flags[0].column);
  }
  for (size_t column = 0; column < table.columns(); ++column) {
    std::optional<ReadingFlag> flag = FlagNamed(table.Name(column));
    if (!flag || !chooser.IsFree(column)) continue;
    flag->column = column;
    const ColumnSample sample = chooser.Sample(column);
    if (Median(WithoutMarks(sample.values)) > 15) continue;  // "Valid SpO2" may hold the readings.
    chooser.Reserve(column);
    if (is_off) continue;
    if (!HoldsTruths(*flag, sample)) flag->kind = FlagKind::kStatus;
    std::vector<std::string> unheard;  // The user has said what counts.
    if (flag->kind == FlagKind::kStatus &&
        !JudgeStatus(table, column, sample, options.valid_when.empty() ? warnings : unheard))
      continue;
    if (flag->kind != FlagKind::kCaution || options.strict_flags) {
      flags.push_back(std::move(*flag));
    } else if (!sample.IsConstant()) {
      warnings.push_back(fmt::format("kept the readings that {} marks; --strict-flags drops them",
                                     table.Describe(column)));
    }
  }
  return flags;
}

}  // namespace smartphox
