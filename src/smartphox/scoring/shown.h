#pragma once

#include <string>

#include "smartphox/core/text.h"
#include "smartphox/statistics/intervals.h"

// Figures as text for people. A missing one is "n/a".

namespace smartphox {

inline std::string Shown(double number) { return Fixed(number, 2); }
inline std::string ShownPercent(double fraction) { return Fixed(100 * fraction, 1); }
inline std::string ShownSigned(double number) {
  return (number >= 0.05 ? "+" : "") + Fixed(number, 1);
}

inline std::string ShownRange(Interval range, std::string (*shown)(double) = Shown) {
  return IsMissing(range.low) ? "n/a" : shown(range.low) + " to " + shown(range.high);
}

// " (95 % CI 1.00 to 2.00)", or nothing.
inline std::string ShownInterval(Interval interval) {
  return IsMissing(interval.low) ? "" : " (95 % CI " + ShownRange(interval) + ")";
}

}  // namespace smartphox
