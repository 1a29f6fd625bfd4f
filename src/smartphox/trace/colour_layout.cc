#include "smartphox/trace/colour_layout.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/io/columns/chooser.h"
#include "smartphox/io/columns/names.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/io/times/time_column.h"

namespace smartphox {
namespace {

bool IsCounterKey(std::string_view key) { return key.empty() || IsAbout(Topic::kCounter, key); }

// Tables that were pasted together may have no times that show it.
void RequireOneRecording(const Table& table, bool has_times) {
  constexpr double kMostFramesASecond = 240;
  for (const size_t column : table.FindAll(IsCounterKey)) {
    Series counts;
    FaultOf([&] { counts = table.Numbers(column); });
    const Series steps = Differences(counts);
    if (!table.has_header() || !(Median(Present(steps)) == 1)) continue;
    for (size_t row = 1; row < counts.size(); ++row) {
      const double last = counts[row - 1];
      // A counter may also run out of bits, or count the frames of each second.
      const bool wraps =
          has_times && (last == 255 || last == 65535 ||
                        (last <= kMostFramesASecond && counts.size() > 4 * (last + 1) &&
                         Max(Present(counts)) <= last + 2));
      if (!(counts[row] < last - 1) || counts[row] > counts[0] + 1 || wraps) continue;
      Fail(
          "line {}: {} restarts, from {:g} to {:g}, so the table holds several recordings; save "
          "each to a file of its own",
          table.Line(row), table.Describe(column), last, counts[row]);
    }
  }
}

struct Packet {
  double row;  // Its first.
  double time_s;
};

// A sensor samples evenly however its packets arrive, so their times lie about a line. If they
// stray from it, as a camera's do when its rate changes, each packet keeps its own time.
void TimeUnbroken(std::span<const Packet> packets, double step_s, double packet_s, size_t end,
                  Series& t) {
  Series rows, times;
  for (const Packet& packet : packets) {
    rows.push_back(packet.row);
    times.push_back(packet.time_s);
  }
  if (packets.size() > 2) step_s = Pearson(rows, times) * PopulationSd(times) / PopulationSd(rows);
  const double zero_s = Mean(times) - step_s * Mean(rows);
  const bool is_line = std::ranges::all_of(packets, [&](const Packet& packet) {
    return std::abs(zero_s + step_s * packet.row - packet.time_s) < std::max(packet_s, 0.1);
  });
  for (size_t k = 0; t.size() < end;) {
    const double row = t.size();
    if (k + 1 < packets.size() && row >= rows[k + 1]) ++k;
    const double own_s =
        k + 1 < packets.size() ? (times[k + 1] - times[k]) / (rows[k + 1] - rows[k]) : step_s;
    t.push_back(is_line ? zero_s + step_s * row : times[k] + own_s * (row - rows[k]));
  }
}

// Why these cannot be the times of frames, or empty.
std::string Implausible(const Series& t) {
  const double rate = 1 / Median(Absolute(Differences(t)));
  return rate < 4 || rate > 1.001 * limits::kHighestFps
             ? fmt::format("gives {:.4g} frames a second, which is no camera's rate", rate)
             : "";
}

bool AreCoarse(const Series& t) {
  const Series steps = Differences(t);
  return 4 * std::ranges::count(steps, 0.0) > std::ssize(steps);
}

// A row without a time is given that of the row before, as if it were of the same packet.
Times ReadFilledTimes(const Table& table, const std::vector<size_t>& columns,
                      const TableOptions& options) {
  const std::vector<size_t> timed = table.FilledRows(columns.back());
  if (timed.empty()) return {.elapsed_s = Series(table.rows())};
  Times times = ReadTimesFrom(table.WithRows(timed), columns, RowPace::kCamera, options);
  Series filled;
  for (size_t k = 0; k < timed.size(); ++k)
    filled.resize(k + 1 < timed.size() ? timed[k + 1] : table.rows(), times.elapsed_s[k]);
  times.elapsed_s = std::move(filled);
  return times;
}

void ReadOwnTimes(const Table& table, double fps, const TableOptions& options, RowTimes& found,
                  std::vector<std::string>& warnings) {
  Times times = ReadFilledTimes(table, found.columns, options);
  if (!times.warning.empty()) warnings.push_back(times.warning);
  const std::string column = table.Describe(found.columns);
  const bool are_packets = AreCoarse(times.elapsed_s);
  if (are_packets) times.elapsed_s = IsMissing(fps) ? SpreadPackets(times.elapsed_s) : Series();
  const size_t untimed = table.rows() - table.FilledRows(found.columns.back()).size();
  const std::string fault = !times.elapsed_s.empty() ? Implausible(times.elapsed_s)
                            : untimed > 0
                                ? fmt::format("is empty in {} of {} rows", untimed, table.rows())
                                : "is too coarse to tell the frames apart";
  if (fault.empty()) {
    found.t = std::move(times.elapsed_s);
    found.are_own = true;
    if (are_packets)
      warnings.push_back(column +
                         " has one time for each packet of samples, which were spread evenly; "
                         "--fps gives their rate instead");
    return;
  }
  const double step_s = Median(Absolute(Differences(times.elapsed_s)));
  found.are_overruled = step_s > 0.25 && (step_s != 1 || times.start);
  if (IsMissing(fps)) Fail("{} {}; give --fps, or state its unit with --time-unit", column, fault);
  warnings.push_back(fmt::format("{} {}, so the {:g} fps given were used", column, fault, fps));
}

// Under a header that is not known, or none, a first column that only rises is the time.
std::vector<size_t> TimeColumnsOfWave(const Table& table) {
  std::vector<size_t> columns = FindTimeColumns(table);
  if (!columns.empty() || table.columns() < 2 || (table.has_header() && IsCounterKey(table.Key(0))))
    return columns;
  const ColumnSample first = SampleColumn(table, 0, kMissing);
  const bool rises = std::ranges::is_sorted(first.values) &&
                     std::set(first.values.begin(), first.values.end()).size() > 4;
  return rises && first.text.empty() &&
                 MentionsIn(table.Name(0),
                            {Role::kRedLight, Role::kGreenLight, Role::kBlueLight, Role::kWave})
                     .empty()
             ? std::vector<size_t>{0}
             : columns;
}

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

Series EvenTimes(size_t frames, double fps) {
  if (IsMissing(fps))
    Fail("has no times; give its frame rate with --fps, or in the study's fps column");
  Series t(frames);
  for (size_t i = 0; i < frames; ++i) t[i] = i / fps;
  return t;
}

Series SpreadPackets(const Series& stamps) {
  // The first packet is passed over, since a clock's first second is seldom whole.
  std::vector<Packet> packets;
  for (size_t row = 1; row < stamps.size(); ++row) {
    if (stamps[row] != stamps[row - 1]) packets.push_back({static_cast<double>(row), stamps[row]});
  }
  if (packets.size() < 3 || stamps.back() < stamps.front()) return {};
  const size_t apart = std::clamp<size_t>(packets.size() / 8, 1, 8);
  Series steps;
  for (size_t k = apart; k < packets.size(); ++k)
    steps.push_back((packets[k].time_s - packets[k - apart].time_s) /
                    (packets[k].row - packets[k - apart].row));
  const double step_s = Quantile(steps, 0.4);  // A lost packet only ever lengthens them.
  const double packet_s = step_s * stamps.size() / (packets.size() + 1);
  // A late packet is made up for by the next ones, and a lost one never is.
  Series late_s;
  for (const Packet& packet : packets) late_s.push_back(packet.time_s - step_s * packet.row);
  Series t;
  for (ptrdiff_t begin = 0, k = 1; k <= std::ssize(packets); ++k) {
    const bool is_last = k == std::ssize(packets);
    if (!is_last && Min(Slice(late_s, k, k + 4)) - late_s[k - 1] < std::max(0.6 * packet_s, 0.05))
      continue;
    TimeUnbroken(std::span(packets).subspan(begin, k - begin), step_s, packet_s,
                 is_last ? stamps.size() : static_cast<size_t>(packets[k].row), t);
    begin = k;
  }
  for (size_t i = t.size(); i-- > 0;) t[i] -= t[0];
  return std::ranges::is_sorted(t) ? t : Series();
}

RowTimes TimeRows(Table& table, double fps, const TableOptions& options,
                  std::vector<std::string>& warnings) {
  DropUntimedRows(table, options);
  RowTimes found{.columns = TimeColumnsOfWave(table)};
  RequireOneRecording(table, !found.columns.empty());
  found.fault = FaultOf([&] {
    if (!found.columns.empty()) ReadOwnTimes(table, fps, options, found, warnings);
    if (!found.are_own) found.t = EvenTimes(table.rows(), fps);
    found.rate_hz = 1 / Median(Absolute(Differences(found.t)));
  });
  return found;
}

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
