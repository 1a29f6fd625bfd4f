#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/columns/names.h"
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

// A row's time as one text, from the columns that hold its parts.
std::string TimeText(const Table& table, size_t row, const std::vector<size_t>& columns);

// Undoes or names a change of the clocks. Then throws, naming the line, unless the times never
// decrease or never increase.
void SettleOrder(const Table& table, const TableOptions& options, Times& times);

// Times written as a clock shows them, with or without a date. They may cross midnight.
Times ReadClockTimes(const Table& table, const std::vector<size_t>& columns, RowPace pace,
                     const TableOptions& options);

// Whether a text is a number or a time of day, with or without a date.
bool IsTimeText(const std::string& text);

// The column of a table's times, or those of their parts. Empty if it has none.
std::vector<size_t> FindTimeColumns(const Table& table);

// Leaves out the rows without a time, and with --skip-bad-rows those whose time is garbled. If more
// than a quarter have none, the column is of no use, and all stay.
void DropUntimedRows(Table& table, const TableOptions& options);

// The times of a table's rows, if it has any. They never decrease, unless the whole table is
// sorted newest first, in which case they never increase.
std::optional<Times> ReadTimes(const Table& table, RowPace pace, const TableOptions& options);

// The same from one column, or from a date column and a time column.
Times ReadTimesFrom(const Table& table, const std::vector<size_t>& columns, RowPace pace,
                    const TableOptions& options);

}  // namespace smartphox
