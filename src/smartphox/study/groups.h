#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "smartphox/io/tables/table.h"

// The columns of a study or of a table of pairs that results are broken down by.

namespace smartphox {

// Whether a header that names no scale is that of skin tones.
bool IsSkinToneKey(std::string_view key);

// The same for ages, and for the models of the phone and of the reference oximeter.
bool IsAgeKey(std::string_view key);
bool IsPhoneKey(std::string_view key);
bool IsOximeterKey(std::string_view key);

// A row's age in years, which its group gives only as a band. Missing if the table has none.
double AgeIn(const Table& table, size_t row);

// The columns other than `known` ones, notes and empty ones, by the names that reports give them. A
// column of Fitzpatrick or Monk tones is "skin_tone".
std::map<std::string, size_t> GroupColumns(const Table& table,
                                           const std::function<bool(size_t column)>& known);

// Each row's group in one such column. Spellings that differ only in case or accents become the
// first of them, a quantity such as age is put in bands, and a skin tone names its column's scale.
std::vector<std::string> GroupLabels(const Table& table, size_t column);

}  // namespace smartphox
