#pragma once

#include <string>
#include <vector>

#include "smartphox/statistics/pairs.h"

// Named subsets of the instants, to give results by.

namespace smartphox {

// One or two people are no finding about a group.
inline constexpr size_t kLeastGroupSubjects = 3;

struct Subset {
  std::string name;
  std::vector<size_t> indices;
};
using Breakdown = std::vector<Subset>;

// Empty subsets are left out.
Breakdown BySubject(const Pairs& pairs);
// "70-80", "80-90" and "90-100", which holds 100 too.
Breakdown ByRange(const Pairs& pairs);
// The references from 70, 75, 80, 85 and 90 up, as in Hoffman 2022.
Breakdown ByFloor(const Pairs& pairs, double floor);
// For each group column.
std::map<std::string, Breakdown> ByGroups(const Pairs& pairs);

}  // namespace smartphox
