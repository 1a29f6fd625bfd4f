#include "smartphox/io/times/times.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/units.h"
#include "smartphox/io/tables/words.h"
#include "smartphox/io/times/clock_change.h"
#include "smartphox/io/times/date.h"
#include "smartphox/io/times/date_words.h"

namespace smartphox {

std::string StartTime::Describe() const {
  if (!has_date) return FormatTimeOfDay(wall_clock_s) + " (no date)";
  std::string text = FormatDateTime(wall_clock_s);
  if (utc_offset_s) text += " UTC" + (*utc_offset_s == 0 ? "" : FormatUtcOffset(*utc_offset_s));
  if (other_reading_s) text += " or " + FormatDateTime(*other_reading_s);
  return text;
}

int SecondsInClockPart(std::string_view key) {
  if (IsOneOf(key, {"hour", "hours", "hh", "h"})) return 3600;
  if (IsOneOf(key, {"minute", "minutes", "min", "mm", "m"})) return 60;
  return IsOneOf(key, {"second", "seconds", "sec", "ss", "s"}) ? 1 : 0;
}

std::optional<double> StatedClockUnit(std::string_view header) {
  static const Words kHours("h hh hr hrs hour hours hhmm day uhrzeit");
  static const Words kMinutes("m mm min mins minutes stopwatch");
  static const Words kSeconds("s ss sec secs seconds mmss");
  const std::vector<std::string> words = WordsOf(header);
  if (kHours.HasAny(words)) return kSeconds.HasAny(words) ? std::nullopt : std::optional(60);
  if (kMinutes.HasAny(words) || kSeconds.HasAny(words)) return 1;
  return std::nullopt;
}

std::string TimeText(const Table& table, size_t row, const std::vector<size_t>& columns) {
  // The last column has the time of day, even where "10.03.24" could be a date.
  const auto cell = [&](size_t i) {
    const std::string part(table.Cell(row, columns[i]));
    return i + 1 == columns.size() && IsDottedTriple(part) && !Contains(part, " ")
               ? WithColons(part)
               : part;
  };
  std::string text = cell(0);
  for (size_t i = 1; i < columns.size(); ++i) {
    const bool in_clock = SecondsInClockPart(table.Key(columns[i - 1])) > 1;
    if (in_clock && text.ends_with(".0")) text.resize(text.size() - 2);  // As pandas writes it.
    text.append(in_clock ? ":" : " ");
    text.append(cell(i));
  }
  return text;
}

void SettleOrder(const Table& table, const TableOptions& options, Times& times) {
  const auto jump = times.start ? UndoClockChanges(times.elapsed_s, *times.start, options.time_zone)
                                : std::nullopt;
  if (jump) times.warning = fmt::format("line {}: {}", table.Line(jump->row), jump->message);
  if (jump && jump->back) throw Error(times.warning);
  const Series& t = times.elapsed_s;
  if (std::is_sorted(t.rbegin(), t.rend())) return;
  const auto row = static_cast<size_t>(std::is_sorted_until(t.begin(), t.end()) - t.begin());
  if (row == t.size()) return;
  Fail(
      "line {}: the time goes back by {:g} s, to {}; if the clock wraps there, save the times with "
      "24 hours, minutes and seconds; else sort the rows, or split the file",
      table.Line(row), t[row - 1] - t[row], Quoted(TimeText(table, row, times.columns)));
}

}  // namespace smartphox
