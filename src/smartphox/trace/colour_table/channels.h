#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/trace/colour_table/row_times.h"
#include "smartphox/trace/trace.h"

// Which columns of a table become a trace's red, green and blue.

namespace smartphox {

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
