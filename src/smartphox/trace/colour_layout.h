#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/tables/table.h"
#include "smartphox/trace/trace.h"

// When each row of a recording's table was sampled, and which columns become red, green and blue.

namespace smartphox {

struct RowTimes {
  Series t;                     // From the first row, so they fall if the newest is first.
  std::vector<size_t> columns;  // The table's own times, whether or not they were used.
  double rate_hz = kMissing;
  bool are_own = false;        // Else they follow from the rate that the user gave.
  bool are_overruled = false;  // The table's own are those of a slow log, and not a count of rows.
  std::string fault;           // Why there are none. A table without a wave has that said first.
};

// Leaves out the rows without a time. Rows that share a time are the samples of a packet, and are
// spread evenly. Throws if the table holds several recordings.
RowTimes TimeRows(Table& table, double fps, const TableOptions& options,
                  std::vector<std::string>& warnings);

// Throws if `fps` is missing.
Series EvenTimes(size_t frames, double fps);

// The times of samples that were stamped a packet at a time. Empty if the packets are too few.
Series SpreadPackets(const Series& stamps);

// What the headers say of the device.
enum class SignalSource { kUnknown, kCamera, kInfraredSensor };

struct SignalColumns {
  std::array<std::optional<size_t>, 3> channels;
  SignalSource source = SignalSource::kUnknown;
};

bool IsSignalKey(std::string_view key);

// `given` are the user's. Adds to `warnings` what was guessed and what was left unused.
SignalColumns FindSignalColumns(const Table& table, const RowTimes& times,
                                const std::vector<std::string>& given,
                                std::vector<std::string>& warnings);

}  // namespace smartphox
