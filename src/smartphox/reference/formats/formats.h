#pragma once

#include <optional>
#include <string_view>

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

}  // namespace smartphox
