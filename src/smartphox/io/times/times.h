#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/io/tables/table.h"

// The times of a table's rows, however they were written.

namespace smartphox {

// What a file says of the moment of its first record.
struct StartTime {
  double wall_clock_s = 0;
  bool has_date = false;
  std::optional<int> utc_offset_s;
  // The start if day and month are the other way round, where the file allows both.
  std::optional<double> other_reading_s;

  std::string Describe() const;
};

struct Times {
  Series elapsed_s;    // From the first row.
  double first_s = 0;  // The first row's time, from the zero of the table's own clock.
  std::optional<StartTime> start;
  std::vector<size_t> columns;
  std::string warning;  // Of a reading that the file leaves open.
};

// How often rows come; it tells seconds from milliseconds where the header does not. Scattered
// rows, such as those of several people, may be in any order.
enum class RowPace { kOximeter, kCamera, kScattered };

// 3600, 60 or 1 if a header names the hour, minute or second of a clock; else 0.
int SecondsInClockPart(std::string_view key);

// Whether a header says that "1:30" is hours and minutes (60) or minutes and seconds (1).
std::optional<double> StatedClockUnit(std::string_view header);

// A row's time as one text, from the columns that hold its parts.
std::string TimeText(const Table& table, size_t row, const std::vector<size_t>& columns);

// Undoes or names a change of the clocks. Then throws, naming the line, unless the times never
// decrease or never increase.
void SettleOrder(const Table& table, const TableOptions& options, Times& times);

}  // namespace smartphox
