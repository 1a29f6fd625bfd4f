#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "smartphox/io/tables/table.h"
#include "smartphox/io/times/times.h"

namespace smartphox {

// Whether a text is a number or a time of day, with or without a date.
bool IsTimeText(const std::string& text);

// The column of a table's times, or those of their parts. Empty if it has none.
std::vector<size_t> FindTimeColumns(const Table& table);

size_t CountMissing(const Table& table, size_t column);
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
