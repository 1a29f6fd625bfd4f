#pragma once

#include <string>
#include <vector>

#include "smartphox/io/tables/table.h"

// Choosing the rows of a study or of a table of pairs.

namespace smartphox {

struct RowCondition {
  std::string column;
  std::string value;
};
using Where = std::vector<RowCondition>;

// Adds "COLUMN=VALUE", or several with commas between. A value may hold a comma too.
void ParseWhere(const std::string& text, Where& where);

// "phone is A or B and hand is left".
std::string DescribeWhere(const Where& where);

// Keeps the rows that have one of the values given for each column, as the table spells it or as a
// report groups it. Throws for a value that no row has.
void KeepRowsWhere(const Where& where, Table& table);

}  // namespace smartphox
