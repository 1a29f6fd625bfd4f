#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/tables/table.h"
#include "smartphox/trace/trace.h"

// Recordings that are only a camera's colour means, or a sensor's pulse wave. `fps` is missing
// where the user gave none.

namespace smartphox {

// What a user may say of such a recording's columns.
struct SignalOptions {
  std::vector<std::string> columns;  // Headers or numbers, to take as red, green and blue.
  double full_scale = kMissing;      // The highest value that the device can give.
};

// Whether a camera's colours that reach this high run from 0 to 1. A darker picture is only black.
inline bool AreShares(double highest) { return highest > 0.1 && highest <= 1; }

// Any table with colours or a pulse wave, and perhaps times.
Trace ParseColourTable(std::string_view bytes, double fps, const TableOptions& options,
                       const SignalOptions& signal = {});

// An .npy with a row for each frame.
Trace ParseColourArray(std::string_view bytes, double fps, const TableOptions& options = {},
                       const SignalOptions& signal = {});

}  // namespace smartphox
