#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/times/time_column.h"
#include "smartphox/trace/colour_table/steps.h"

namespace smartphox {
namespace {

const Roles kColourRoles = {Role::kRedLight, Role::kGreenLight, Role::kBlueLight};
// An app may write its own readings beside the wave.
const Roles kSignalRoles = {Role::kRedLight, Role::kGreenLight, Role::kBlueLight, Role::kInfrared,
                            Role::kWave,     Role::kSaturation, Role::kPulse};

SignalSource SourceOf(const ColumnChooser& chooser, const SignalColumns& found) {
  SignalSource source = SignalSource::kCamera;
  for (size_t channel = 0; channel < 3; ++channel) {
    const std::optional<size_t> column = found.channels[channel];
    if (!column) continue;
    if (chooser.WordingOf(*column, Role::kInfrared)) return SignalSource::kInfraredSensor;
    if (std::ranges::none_of(
            kColourRoles, [&](Role role) { return chooser.WordingOf(*column, role).has_value(); }))
      source = SignalSource::kUnknown;
  }
  return source;
}

// Columns that show one pulse, such as a raw and a filtered wave, give the same rates.
size_t FirstOfAlike(const Table& table, const ColumnChooser& chooser,
                    const std::vector<size_t>& columns, std::vector<std::string>& warnings) {
  const ColumnSample first = chooser.Sample(columns[0]);
  for (size_t i = 1; i < columns.size(); ++i) {
    if (!first.SharesPulseWith(chooser.Sample(columns[i])))
      Fail("several columns could be the pulse wave: {}; choose with --signal-columns",
           table.Describe(columns));
  }
  if (columns.size() > 1) {
    warnings.push_back(
        fmt::format("{} show the same pulse, and only the first was used; choose up to three with "
                    "--signal-columns",
                    table.Describe(columns)));
  }
  return columns[0];
}

// The columns that are left but for those that only count the rows or never change.
std::vector<size_t> VaryingColumns(const Table& table, const ColumnChooser& chooser) {
  std::vector<size_t> columns;
  for (size_t column = 0; column < table.columns(); ++column) {
    if (!chooser.IsFree(column)) continue;
    const ColumnSample sample = chooser.Sample(column);
    if (sample.text.empty() && !sample.IsConstant() && !sample.IsBinary() && !sample.Counts())
      columns.push_back(column);
  }
  return columns;
}

// Without a header, one column is a wave and three are a camera's.
bool FindByPlace(const Table& table, const ColumnChooser& chooser, const RowTimes& times,
                 SignalColumns& found, std::vector<std::string>& warnings) {
  std::vector<size_t> columns;
  for (size_t column = 0; column < table.columns(); ++column) {
    if (chooser.IsFree(column)) columns.push_back(column);
  }
  if (columns.size() > 3) columns = VaryingColumns(table, chooser);
  if (columns.size() == 1 && !times.are_overruled) found.channels = {columns[0]};
  if (columns.size() == 3 && !times.are_overruled && !chooser.CouldHave(Role::kWave).empty() &&
      std::ranges::none_of(columns, [&](size_t column) {
        const ColumnSample sample = chooser.Sample(column);
        return !sample.text.empty() || sample.IsBinary() || sample.Counts();
      })) {
    found = {{columns[0], columns[1], columns[2]}, SignalSource::kCamera};
    warnings.push_back(fmt::format(
        "it has no header, so {} were taken as red, green and blue; choose with --signal-columns",
        table.Describe(columns)));
  }
  return found.channels[kRed].has_value();
}

// The columns that could be the one wave of a table without colours, by name or else by values.
std::vector<size_t> WaveColumns(const Table& table, const ColumnChooser& chooser,
                                const RowTimes& times) {
  for (const Role role : {Role::kWave, Role::kInfrared}) {
    if (chooser[role].column) return {*chooser[role].column};
    if (!chooser[role].rivals.empty()) return chooser[role].rivals;
  }
  // At a rate that is not its own, an oximeter's log may seem to pulse.
  const bool may_be_log =
      times.are_overruled || (!times.are_own && (chooser[Role::kSaturation].column ||
                                                 !chooser[Role::kSaturation].rivals.empty()));
  std::vector<size_t> columns = chooser.CouldHave(Role::kWave);
  std::erase_if(columns, [&](size_t column) { return IsTimeKey(table.Key(column)) || may_be_log; });
  if (!columns.empty()) return columns;
  // A "signal" without a pulse is a recording of no finger, if the table holds nothing else.
  columns = VaryingColumns(table, chooser);
  if (columns.size() == 1 && chooser.WordingOf(columns[0], Role::kWave) &&
      !chooser[Role::kSaturation].column)
    return columns;
  Fail(
      "has no red column, nor another colour or a pulse wave, among {}; if one of them is, name it "
      "with --signal-columns",
      table.DescribeAll());
}

}  // namespace

bool IsSignalKey(std::string_view key) {
  return IsTimeKey(key) || !MentionsIn(key, {Role::kRedLight, Role::kGreenLight, Role::kBlueLight,
                                             Role::kInfrared, Role::kWave})
                                .empty();
}

SignalColumns FindSignalColumns(const Table& table, const RowTimes& times,
                                const std::vector<std::string>& given,
                                std::vector<std::string>& warnings) {
  if (given.size() > 3)
    FailUsage("--signal-columns takes up to three columns, as red, green and blue");
  ColumnChooser chooser(table, kSignalRoles, times.rate_hz);
  for (const size_t column : times.columns) chooser.Reserve(column);
  for (size_t channel = 0; channel < given.size(); ++channel)
    chooser.Give(kColourRoles[channel], given[channel]);
  if (given.empty()) chooser.ChooseByName();
  // A Bayer filter has two greens to each red.
  if (const std::vector<size_t> greens = chooser[Role::kGreenLight].rivals;
      greens.size() == 2 && chooser[Role::kRedLight].column)
    chooser.Take(Role::kGreenLight, FirstOfAlike(table, chooser, greens, warnings));
  SignalColumns found;
  for (size_t channel = 0; channel < 3; ++channel) {
    chooser.RequireNoRivals(kColourRoles[channel]);
    found.channels[channel] = chooser[kColourRoles[channel]].column;
  }
  const std::optional<size_t> infrared = chooser[Role::kInfrared].column;
  if (infrared && found.channels[kRed]) {
    warnings.push_back(fmt::format(
        "{} was not used; for a ratio of red to infrared, give --signal-columns '{},{}'",
        table.Describe(*infrared), table.Name(*found.channels[kRed]), table.Name(*infrared)));
  }
  if (found.channels == SignalColumns().channels) {
    if (table.has_header() || !FindByPlace(table, chooser, times, found, warnings))
      found.channels = {FirstOfAlike(table, chooser, WaveColumns(table, chooser, times), warnings)};
    if (found.source == SignalSource::kCamera) return found;
    warnings.push_back(table.Describe(*found.channels[kRed]) + " was taken as red");
  }
  found.source = infrared ? SignalSource::kInfraredSensor : SourceOf(chooser, found);
  return found;
}

}  // namespace smartphox
