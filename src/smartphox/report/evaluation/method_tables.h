#pragma once

#include <vector>

#include "smartphox/report/evaluation/tables.h"

// One method's statistics as tables.

namespace smartphox {

// All of them. Those that do not apply have no rows.
std::vector<TextTable> MethodTables(const Results& results, const QuantityScore& score,
                                    const MethodScore& method);

// Those that a manuscript takes, whose captions stand alone.
TextTable RangeTable(const Results& results, const MethodScore& method);
std::vector<TextTable> GroupTables(const Results& results, const QuantityScore& score,
                                   const MethodScore& method);
TextTable ScreeningTable(const Results& results, const MethodScore& method);

}  // namespace smartphox
