#pragma once

#include <optional>

#include "smartphox/reference/oximeter_log.h"

namespace smartphox {

// A log of the beat intervals in a chest strap's table. Its time is their running sum. Nothing if
// the column's values cannot be such intervals.
std::optional<OximeterLog> ReadIntervalColumn(const Table& table, size_t column,
                                              const TableOptions& options);

}  // namespace smartphox
