#pragma once

#include "smartphox/evaluation/pairs_columns.h"

namespace smartphox {

// Each row's time in seconds, or missing. Times by a clock count from the first of their recording.
Series ReadPairsTimes(const Table& table, const PairsColumns& columns, const TableOptions& options,
                      std::vector<std::string>& warnings);

}  // namespace smartphox
