#pragma once

#include <optional>
#include <string>

#include "smartphox/io/columns/names.h"
#include "smartphox/io/columns/values.h"
#include "smartphox/io/tables/units.h"

// Whether a column's unit, rate and values bear out a role.

namespace smartphox {

struct RoleFacts {
  const char* name;
  const char* option;       // That names its column.
  Unit unit = Unit::kNone;  // Any will do if it has none.
  // Where most of a reading's values lie. Other roles have no range.
  double lowest = kMissing, highest = kMissing;
  double usual_step = kMissing;  // From one record to the next, at most.
  double other_scale = 1;        // As from a share to a percentage.
};

const RoleFacts& FactsOf(Role role);

// Both texts continue a sentence about the column: "is in uV".
struct Evidence {
  std::string objection;  // It cannot have the role.
  std::string doubt;      // It can, but the user should look.
  bool is_empty = false;
  bool is_hopeless = false;  // Not even the user's word makes it so.
  double scale = 1;          // That brings its values to the role's unit.
};

// The less a column's name says, the more its values must. `wording` is empty if it says nothing.
Evidence Weigh(const ColumnSample& sample, Role role, std::optional<Wording> wording);

}  // namespace smartphox
