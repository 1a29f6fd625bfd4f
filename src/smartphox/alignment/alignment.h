#pragma once

#include <algorithm>
#include <string>

#include "smartphox/core/series.h"

namespace smartphox {

struct Alignment {
  double offset_s = 0;
  std::string method;            // "given", "auto", "clock" or "audio".
  double confidence = kMissing;  // 0 to 1, for "auto".
  std::string detail;

  std::string Describe() const;
};

// Two pulses that differ by no more than this on average may be one.
inline constexpr double kSamePulseBpm = 3;

// Between a camera's pulse and an oximeter's. In bigeminy either may count only every other beat,
// so half is the same pulse.
inline double PulseDifference(double a_bpm, double b_bpm) {
  return std::min(
      {std::abs(a_bpm - b_bpm), std::abs(a_bpm - 2 * b_bpm), std::abs(2 * a_bpm - b_bpm)});
}

}  // namespace smartphox
