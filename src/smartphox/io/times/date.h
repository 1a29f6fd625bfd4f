#pragma once

#include <optional>
#include <string>
#include <string_view>

// Dates and times as devices and spreadsheets write them. Nothing here looks at the machine's
// time zone or locale: "wall-clock seconds" count from 1970-01-01 00:00 on the clock as written.
namespace smartphox {

inline constexpr double kSecondsPerDay = 86400;

// How to read 01/02/2024. Dates with dots are day first, whatever is asked.
enum class DateOrder { kDayFirst, kMonthFirst };

struct DateTime {
  std::optional<int> day;  // Days since 1970-01-01.
  std::optional<double> time_of_day_s;
  std::optional<int> utc_offset_s;

  double WallClockSeconds() const {
    return day.value_or(0) * kSecondsPerDay + time_of_day_s.value_or(0);
  }
};

// Reads a date, a time or both, in either order: ISO 8601, numeric or month-name dates in many
// languages, AM/PM, fractions, a zone. A bare "12:34" is minutes and seconds, and pandas' "1 days
// 00:00:02" and ISO 8601's "PT14M" are times without a date.
std::optional<DateTime> ParseDateTime(std::string_view text, DateOrder order);
// The same in whichever order fits, the day first if both do.
std::optional<DateTime> ParseAnyDateTime(std::string_view text);

// "2024-05-01 10:00:00", and the time alone.
std::string FormatDateTime(double wall_clock_s);
std::string FormatTimeOfDay(double wall_clock_s);

// Reads "Z", "UTC", "+02:00", "-0530" or "UTC+2".
std::optional<int> ParseUtcOffset(std::string_view text);
std::string FormatUtcOffset(int offset_s);

// Whether a text is like "10.00.58", which may be a time or a date.
bool IsDottedTriple(std::string_view text);
// Such a text with colons.
std::string WithColons(std::string dotted);

}  // namespace smartphox
