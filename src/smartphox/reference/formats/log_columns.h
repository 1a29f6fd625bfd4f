#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/reference/formats/reading_flags.h"

// Which column of a log, or which signal of an EDF file, holds what.

namespace smartphox {

inline const Roles kLogRoles = {Role::kSaturation,    Role::kPulse,     Role::kInterval,
                                Role::kBreathingRate, Role::kPerfusion, Role::kWave};

struct LogColumns {
  std::string format = "table";
  std::string device;
  std::optional<size_t> time;  // Only where the layout fixes it; else the table is searched.
  std::string time_unit;
  std::optional<size_t> spo2;
  double spo2_scale = 1;  // 100 for a share.
  std::optional<size_t> pulse;
  std::optional<size_t> breathing;
  std::optional<size_t> perfusion;
  std::optional<size_t> waveform;
  std::vector<ReadingFlag> flags;
  std::string description;  // Of all but the time, for the user to check.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  // In percent.
  double Spo2(double value) const;
};

bool IsLogKey(std::string_view key);

// The column of beat intervals, in a table that has no SpO2.
std::optional<size_t> FindIntervalColumn(const Table& table, const LogOptions& options);

// `chooser` is new, and has kLogRoles or some of them. Throws, listing the candidates, where
// several columns could be SpO2, and where none holds a reading.
LogColumns FindLogColumns(const Table& table, ColumnChooser chooser, const LogOptions& options);

}  // namespace smartphox
