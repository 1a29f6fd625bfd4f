#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/calibration/quantity.h"
#include "smartphox/io/tables/table.h"

// Which column of a table of pairs holds what.

namespace smartphox {

// Headers or numbers from 1. Empty means that the column is recognised.
struct PairsColumnNames {
  std::string subject, reference, estimate;
};

struct PairsColumns {
  size_t subject = 0, reference = 0, estimate = 0;
  std::vector<size_t> time;
  std::optional<size_t> recording, method, lower, upper, data;
  std::map<std::string, size_t> groups;
  std::string description;  // Names every column, used or not.
  std::vector<std::string> warnings;
};

bool IsPairsKey(std::string_view key);

PairsColumns FindPairsColumns(const Table& table, const Quantity& quantity,
                              const PairsColumnNames& given);

}  // namespace smartphox
