#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/columns/chooser.h"
#include "smartphox/reference/oximeter_log.h"

// One reader for each log format. A reader returns nothing if the content is not of its format,
// and throws if it is but cannot be read. read_log.cc has the table of them.

namespace smartphox {

// These get the file's bytes.
std::optional<OximeterLog> ReadContecBinary(std::string_view bytes, const LogOptions& options);
std::optional<OximeterLog> ReadEdf(std::string_view bytes, const LogOptions& options);

// These get its decoded text.
std::optional<OximeterLog> ReadMasimoText(std::string_view text, const LogOptions& options);
std::optional<OximeterLog> ReadIntervalList(std::string_view text, const LogOptions& options);

// This takes the bytes of anything else.
OximeterLog ReadLogTable(std::string_view bytes, const LogOptions& options);

// A log of the beat intervals in a chest strap's table. Its time is their running sum. Nothing if
// the column's values cannot be such intervals.
std::optional<OximeterLog> ReadIntervalColumn(const Table& table, size_t column,
                                              const TableOptions& options);

struct WideLog {
  Table table;
  LogOptions options;  // Those given, but for one that named the column of values.
  std::string description;
  size_t other_rows = 0;  // Of parameters that are not read.
};

// The table with a column for each parameter, or nothing if it is not in the long form.
std::optional<WideLog> Widen(const Table& table, const LogOptions& options);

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
};

bool IsLogKey(std::string_view key);

// The column of beat intervals, in a table that has no SpO2.
std::optional<size_t> FindIntervalColumn(const Table& table, const LogOptions& options);

// `chooser` is new, and has kLogRoles or some of them. Throws, listing the candidates, where
// several columns could be SpO2, and where none holds a reading.
LogColumns FindLogColumns(const Table& table, ColumnChooser chooser, const LogOptions& options);

}  // namespace smartphox
