#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/io/columns/names.h"
#include "smartphox/io/tables/table.h"

// The columns of a study or of a table of pairs that results are broken down and chosen by.

namespace smartphox {

inline bool IsSkinToneKey(std::string_view key) { return IsAbout(Topic::kSkinTone, key); }
inline bool IsPhoneKey(std::string_view key) { return IsAbout(Topic::kPhone, key); }
inline bool IsOximeterKey(std::string_view key) { return IsAbout(Topic::kOximeter, key); }

// A row's age in years, which its group gives only as a band. Missing if the table has none.
double AgeIn(const Table& table, size_t row);

// The columns other than `known` ones, notes and empty ones, by the names that reports give them. A
// column of Fitzpatrick or Monk tones is "skin_tone".
std::map<std::string, size_t> GroupColumns(const Table& table, const std::vector<size_t>& known);

// One such column, with an element for each row.
struct RowGroups {
  // Each label in the first of its spellings, or empty if it is missing. A skin tone names its
  // column's scale.
  std::vector<std::string> values;
  std::vector<std::string> labels;  // What a report shows: the values, or their bands.
  std::string joined;               // Says which spellings were joined, or is empty.
};
RowGroups ReadGroups(const Table& table, size_t column);

// The bands of a quantity such as age. Any other values stay as they are.
std::vector<std::string> InBands(const std::string& header, std::vector<std::string> values);
// A shared study has codes for numbers, and so gives their bands under a header with this ending.
inline constexpr const char* kBandsEnding = " in shared bands";

struct RowCondition {
  std::string column;
  std::string value;
};
using Where = std::vector<RowCondition>;

// Adds "COLUMN=VALUE", or several with commas between. A value may hold a comma too.
void ParseWhere(const std::string& text, Where& where);

// "phone is A or B and hand is left".
std::string DescribeWhere(const Where& where);

// Keeps the rows that have one of the values given for each column, as the table has it or as a
// report groups it. Throws for a value that no row has.
void KeepRowsWhere(const Where& where, Table& table);

}  // namespace smartphox
