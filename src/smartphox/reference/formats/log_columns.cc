
#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/reference/formats/formats.h"

namespace smartphox {
namespace {

constexpr const char* kInStudy = ", or in the study's spo2_column";

// The number that tells oximeters apart in "SpO2 5" and "Pulse 5".
std::string DeviceNumber(const Table& table, size_t column) {
  const std::string key = ReplaceAll(table.Key(column), "o2", "o");
  return key.substr(key.find_last_not_of("0123456789") + 1);
}

// Of several pulses, that of the oximeter whose SpO2 is read.
void SettlePulse(const Table& table, ColumnChooser& chooser) {
  const std::optional<size_t> spo2 = chooser[Role::kSaturation].column;
  std::vector<size_t> own = chooser[Role::kPulse].rivals;
  std::erase_if(own, [&](size_t column) {
    return !spo2 || DeviceNumber(table, column) != DeviceNumber(table, *spo2);
  });
  if (own.size() != 1) {  // Beside an ECG's heart rate, the oximeter's is called a pulse.
    own = chooser[Role::kPulse].rivals;
    std::erase_if(own, [&](size_t column) { return !table.Key(column).starts_with('p'); });
  }
  if (own.size() == 1) chooser.Take(Role::kPulse, own[0]);
}

// The columns that could have a role, under headers that name neither a time nor anything else.
std::vector<size_t> UnnamedColumns(const Table& table, const ColumnChooser& chooser, Role role) {
  Roles all = kLogRoles;
  Append(all, {Role::kRedLight, Role::kGreenLight, Role::kBlueLight, Role::kInfrared});
  std::vector<size_t> columns = chooser.CouldHave(role);
  std::erase_if(columns, [&](size_t column) {
    const std::vector<Mention> mentions = MentionsIn(table.Name(column), all);
    return IsTimeKey(table.Key(column)) || Contains(table.Key(column), "signal") ||
           (!mentions.empty() &&
            (mentions[0].role != Role::kWave || mentions[0].wording != Wording::kVague));
  });
  return columns;
}

// Takes the one unnamed column whose values are like saturations. A pulse can be so too, and so it
// must be the only one that comes near.
void FindSpo2ByValues(const Table& table, ColumnChooser& chooser, LogColumns& columns) {
  std::vector<size_t> possible;
  bool is_typical = false;
  for (const size_t column : UnnamedColumns(table, chooser, Role::kSaturation)) {
    const Series values = WithoutMarks(chooser.Sample(column).values);
    if (Max(values) > 100 || Median(values) < 70 || Quantile(values, 0.9) < 90) continue;
    possible.push_back(column);
    is_typical = Quantile(values, 0.9) >= 93 && Quantile(values, 0.05) >= 50;
  }
  if (possible.size() > 1) {
    Fail("by their values, several columns could be SpO2: {}; choose one with --spo2-column{}",
         table.Describe(possible), kInStudy);
  }
  if (!is_typical) return;
  chooser.Take(Role::kSaturation, possible[0]);
  columns.warnings.push_back(fmt::format(
      "no header names SpO2, so {} was taken for it by its values; check that, or choose with "
      "--spo2-column{}",
      table.Describe(possible[0]), chooser[Role::kPulse].column ? "" : " and --pulse-column"));
}

// Says what was in doubt or passed over, and where a quantity that was not read may be.
void Explain(const Table& table, const ColumnChooser& chooser, Role role, bool may_suggest,
             LogColumns& columns) {
  const ColumnChoice& choice = chooser[role];
  const RoleFacts& facts = FactsOf(role);
  const std::string objections = Join(choice.objections, " and ");
  if (!choice.doubt.empty()) columns.warnings.push_back(choice.doubt);
  if (choice.column) {
    if (!objections.empty())
      columns.notes.push_back(fmt::format("not taken for {}: {}", facts.name, objections));
  } else if (!choice.rivals.empty()) {
    columns.warnings.push_back(fmt::format("no {} was read, since it could be {}; choose with {}",
                                           facts.name, table.Describe(choice.rivals),
                                           facts.option));
  } else if (!objections.empty()) {
    columns.warnings.push_back(
        fmt::format("no {} was read, since {}; if the log has it, name its column with {}",
                    facts.name, objections, facts.option));
  } else if (may_suggest) {
    std::vector<size_t> possible = UnnamedColumns(table, chooser, role);
    std::erase_if(possible, [&](size_t column) {
      return Median(WithoutMarks(chooser.Sample(column).values)) < 40;
    });
    if (possible.empty()) return;
    columns.warnings.push_back(fmt::format("no {} was read; if it is in {}, say so with {}",
                                           facts.name, table.Describe(possible), facts.option));
  }
}

// A logger may write its names in one order and its values in another.
void WarnOfSwap(const Table& table, const ColumnChooser& chooser, LogColumns& columns) {
  const ColumnChoice& spo2 = chooser[Role::kSaturation];
  const ColumnChoice& pulse = chooser[Role::kPulse];
  if (!spo2.column || !pulse.column || spo2.scale != 1) return;
  const Series rates = WithoutMarks(chooser.Sample(*pulse.column).values);
  if (rates.size() < 10 || Max(rates) > 100 || Quantile(rates, 0.1) < 94 ||
      !(Quantile(WithoutMarks(chooser.Sample(*spo2.column).values), 0.9) < 85))
    return;
  columns.warnings.push_back(
      fmt::format("by their values, {} and {} may have changed places; if so, give their numbers "
                  "with --spo2-column and --pulse-column",
                  table.Describe(*spo2.column), table.Describe(*pulse.column)));
}

// The usual step of the first column, if it counts upwards as a time does; else missing.
double FirstColumnStep(const ColumnChooser& chooser) {
  const ColumnSample first = chooser.Sample(0);
  const Series steps = Differences(first.values);
  // A garbled line may break the order.
  return chooser.IsFree(0) && steps.size() > 1 && first.text.empty() && Quantile(steps, 0.1) >= 0 &&
                 (steps.size() > 10 || Min(steps) >= 0)
             ? Median(steps)
             : kMissing;
}

void FindByHeader(const Table& table, const LogOptions& options, ColumnChooser& chooser,
                  LogColumns& columns) {
  chooser.ChooseByName();
  chooser.RequireNoRivals(Role::kSaturation, kInStudy);
  SettlePulse(table, chooser);
  const ColumnChoice& spo2 = chooser[Role::kSaturation];
  const ColumnChoice& pulse = chooser[Role::kPulse];
  const bool wants_spo2 = !spo2.column && options.pulse_column.empty();
  if (wants_spo2 && !spo2.is_contradicted) FindSpo2ByValues(table, chooser, columns);
  if (wants_spo2 && !spo2.column && (spo2.is_contradicted || !pulse.column)) {
    std::vector<std::string> objections = spo2.objections;
    Append(objections, pulse.objections);
    Fail(
        "{}; name the column of SpO2 with --spo2-column, or give only --pulse-column if there is "
        "none",
        objections.empty() ? "no column is recognisably SpO2 among " + table.DescribeAll()
                           : Join(objections, " and "));
  }
  const bool is_spo2_named = !spo2.column || chooser.WordingOf(*spo2.column, Role::kSaturation);
  // A first column that counts upwards, under a name that is not known.
  if (FindTimeColumns(table).empty() && (StatedUnit(table.Name(0)) || !is_spo2_named) &&
      FirstColumnStep(chooser) > 0)
    columns.time = 0;
  if (columns.time) chooser.Reserve(0);
  const bool may_suggest = columns.warnings.empty();
  for (const Role role : {Role::kSaturation, Role::kPulse})
    Explain(table, chooser, role, may_suggest, columns);
  if (options.spo2_column.empty()) WarnOfSwap(table, chooser, columns);
  const auto has = [&](size_t column, std::string_view key) {
    return column < table.columns() && table.Key(column) == key;
  };
  if (has(0, "date") && has(1, "time") && has(2, "spo2") && has(3, "pulse"))
    columns.format = "CMS50 SpO2 Assistant CSV";
  if (has(0, "session") && has(5, "o2saturation")) {
    columns.format = "Masimo MightySat CSV";
    columns.device = "a Masimo MightySat";
  }
}

// Two layouts are known without a header.
void FindByShape(const Table& table, ColumnChooser& chooser, LogColumns& columns) {
  const auto could_be_spo2 = [&](size_t column) {
    const ColumnSample sample = chooser.Sample(column);
    const Series values = WithoutMarks(sample.values);
    return sample.text.empty() && (values.empty() || (Max(values) <= 100 && Median(values) >= 70));
  };
  const double step = FirstColumnStep(chooser);
  if (chooser[Role::kSaturation].column || chooser[Role::kPulse].column) {
    for (const Role role : {Role::kSaturation, Role::kPulse})
      Explain(table, chooser, role, false, columns);
  } else if (table.columns() == 4 && step >= 5 && step <= 100 && could_be_spo2(2)) {
    columns.format = "UBFC gtdump";
    columns.time_unit = "ms";
    chooser.Take(Role::kPulse, 1);
    chooser.Take(Role::kSaturation, 2);
    chooser.Take(Role::kWave, 3);
  } else if (table.columns() == 2 && FindTimeColumns(table).empty() && could_be_spo2(0)) {
    columns.format = "CMS50 CSV without a header";
    chooser.Take(Role::kSaturation, 0);
    chooser.Take(Role::kPulse, 1);
    columns.warnings.emplace_back(
        "it has no header; the columns were taken as SpO2 and pulse, in that order");
  } else {
    FindSpo2ByValues(table, chooser, columns);
    if (!chooser[Role::kSaturation].column)
      Fail(
          "has no header that names its columns; give their numbers with --spo2-column and "
          "--pulse-column");
  }
  if (step > 0 && chooser.IsFree(0)) columns.time = 0;
}

}  // namespace

bool IsLogKey(std::string_view key) {
  const std::vector<Mention> mentions = MentionsIn(key, kLogRoles);
  const auto flag = mentions.empty() ? FlagNamed(key) : std::nullopt;
  return IsTimeKey(key) || (!mentions.empty() && mentions[0].role != Role::kWave) ||
         (flag && flag->kind != ReadingFlag::Kind::kStatus && key.size() > 7);
}

std::optional<size_t> FindIntervalColumn(const Table& table, const LogOptions& options) {
  if (!(options.spo2_column + options.pulse_column).empty()) return std::nullopt;
  if (!table.has_header() && table.columns() == 1) return 0;
  ColumnChooser chooser(table, {Role::kSaturation, Role::kInterval}, kMissing);
  chooser.ChooseByName();
  const ColumnChoice& spo2 = chooser[Role::kSaturation];
  return spo2.column || !spo2.rivals.empty() ? std::nullopt : chooser[Role::kInterval].column;
}

LogColumns FindLogColumns(const Table& table, ColumnChooser chooser, const LogOptions& options) {
  LogColumns columns;
  chooser.Give(Role::kSaturation, options.spo2_column);
  chooser.Give(Role::kPulse, options.pulse_column);
  chooser.Give(Role::kBreathingRate, options.breathing_column);
  std::vector<std::string> of_flags;
  columns.flags = FindFlags(table, options, chooser, of_flags);
  if (table.has_header()) {
    FindByHeader(table, options, chooser, columns);
  } else {
    FindByShape(table, chooser, columns);
  }
  // Beside a rate that was given, a first column that counts by one only numbers the rows.
  if (columns.time && !IsMissing(options.rate_hz) && FindTimeColumns(table).empty() &&
      !StatedUnit(table.Name(0)) && Median(Differences(chooser.Sample(0).values)) == 1)
    columns.time.reset();
  Append(columns.warnings, of_flags);
  if (const std::string& doubt = chooser[Role::kBreathingRate].doubt; !doubt.empty())
    columns.warnings.push_back(doubt);
  columns.spo2 = chooser[Role::kSaturation].column;
  columns.spo2_scale = chooser[Role::kSaturation].scale;
  columns.pulse = chooser[Role::kPulse].column;
  columns.breathing = chooser[Role::kBreathingRate].column;
  columns.perfusion = chooser[Role::kPerfusion].column;
  columns.waveform = chooser[Role::kWave].column;
  columns.description =
      chooser.Describe({Role::kSaturation, Role::kPulse, Role::kBreathingRate, Role::kWave});
  std::vector<size_t> flagged;
  for (const ReadingFlag& flag : columns.flags) flagged.push_back(flag.column);
  if (!flagged.empty()) columns.description += ", validity " + table.Describe(flagged);
  return columns;
}

}  // namespace smartphox
