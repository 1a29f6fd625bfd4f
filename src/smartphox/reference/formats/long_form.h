#pragma once

#include <optional>

#include "smartphox/reference/oximeter_log.h"

// Logs with a row for each parameter, as patient monitors and health apps export them:
//
//   time,parameter,value        time,SpO2,Pulse
//   0,SpO2,98             ->    0,98,72
//   0,Pulse,72

namespace smartphox {

struct WideLog {
  Table table;
  LogOptions options;  // Those given, but for one that named the column of values.
  std::string description;
  size_t other_rows = 0;  // Of parameters that are not read.
};

// The table with a column for each parameter, or nothing if it is not in the long form.
std::optional<WideLog> Widen(const Table& table, const LogOptions& options);

}  // namespace smartphox
