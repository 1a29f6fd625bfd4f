#pragma once

#include "smartphox/calibration/method.h"

// How far ahead of a second a user's features look, found by cutting the recording short.

namespace smartphox {

// Features that look further know how the recording ends.
inline constexpr double kFairReachS = 60;

struct Reach {
  double seconds = kMissing;  // At least this far.
  bool failed = false;        // The features could not be had of a cut recording.

  bool IsWholeRecording() const { return failed || seconds > kFairReachS; }
};

// `whole` holds the method's features of the uncut trace.
Reach ProbeReach(const Method& method, const Trace& trace, const FeatureOptions& options,
                 const Features& whole);

}  // namespace smartphox
