#pragma once

#include <string>

namespace smartphox {

// Log time = recording time + offset, each counted from its own first sample.
struct OffsetRequest {
  enum class Kind { kGiven, kAuto, kClock, kAudio };
  Kind kind = Kind::kGiven;
  double seconds = 0;
};

// Reads a number, "auto", "clock" or "audio". Empty means 0.
OffsetRequest ParseOffset(const std::string& text);

}  // namespace smartphox
