#pragma once

#include <array>
#include <vector>

#include "smartphox/dataset/paired_recording.h"

// What a recording's log says of each quantity, and which seconds are scored against it.

namespace smartphox {

struct Reference {
  Series per_second;
  // A chest strap, or one reading for a clip, gives one pair for the whole recording.
  double overall = kMissing;

  bool IsEmpty() const { return IsMissing(overall) && Present(per_second).empty(); }
};

Reference ReferenceOf(const PairedRecording& recording, const Quantity& quantity);

// The rule for which seconds of a quantity are scored.
struct Scope {
  const Quantity* quantity = nullptr;
  double window_s = 0;
  double floor = -HUGE_VAL;  // Lower references are left out.
};

// Why no method is scored in a second. The first that applies counts.
enum class Loss { kTrimmed, kAtEnds, kNoReference, kBelowFloor, kNone };
inline constexpr std::array kLossWords = {"trimmed", "the window does not fit", "no reference",
                                          "reference below the floor"};

// For each whole second of the recording.
std::vector<Loss> LossesOf(const PairedRecording& recording, const Reference& reference,
                           const Scope& scope);

}  // namespace smartphox
