#pragma once

#include "smartphox/core/problem.h"
#include "smartphox/evaluation/pairs_columns.h"

namespace smartphox {

// The numbers of a pairs table, by row.
struct PairsValues {
  Series references;
  Series estimates;
  Problems problems;  // If they are not saturations at all.
};

// Throws for a few values that cannot be this quantity among others that can, naming their lines.
PairsValues ReadPairsValues(const Table& table, const PairsColumns& columns,
                            const Quantity& quantity);

}  // namespace smartphox
