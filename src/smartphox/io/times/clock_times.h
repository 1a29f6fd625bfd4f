#pragma once

#include <vector>

#include "smartphox/io/times/times.h"

namespace smartphox {

// Times written as a clock shows them, with or without a date. They may cross midnight.
Times ReadClockTimes(const Table& table, const std::vector<size_t>& columns, RowPace pace,
                     const TableOptions& options);

}  // namespace smartphox
