#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/columns/chooser.h"
#include "smartphox/reference/oximeter_log.h"

// The columns of a log that say whether its readings are valid.

namespace smartphox {

struct ReadingFlag {
  enum class Kind {
    kValid,    // "SpO2Valid" is true beside a good reading.
    kFault,    // "FingerOut" is true beside a bad one.
    kCaution,  // "LowPerfusion" is true beside one that the device still stands by.
    kStatus,   // "Status" holds words such as "OK" and "Sensor off", or a device's own codes.
    kGiven,    // The user said which values are good.
  };

  // Whether a cell is one that this flag can have.
  bool CanRead(std::string_view cell) const;
  // Notes in the record why its readings are invalid, if the cell says that they are.
  void Apply(std::string_view cell, LogRecord& record) const;

  size_t column = 0;
  std::string name;
  Kind kind = Kind::kStatus;
  std::optional<Role> about;  // Empty if it is about the whole record.
  std::vector<std::string> good_values;
};

// By its header alone.
std::optional<ReadingFlag> FlagNamed(std::string_view header);

// Finds a table's flags, and reserves their columns. Warns of a status whose codes are not known.
std::vector<ReadingFlag> FindFlags(const Table& table, const LogOptions& options,
                                   ColumnChooser& chooser, std::vector<std::string>& warnings);

}  // namespace smartphox
