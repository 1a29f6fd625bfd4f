#pragma once

#include <array>
#include <utility>

#include "smartphox/vitals/pulse.h"

namespace smartphox {

inline constexpr double kBreathingWindowS = 60;

// Breathing moves both the pulse's frequency and its amplitude. VFCDM follows each, and the
// strongest rhythm in it over a centred minute is the breathing rate (Scully 2012). A recording of
// 30 to 60 s is one window.
struct Breathing {
  Rate fused;  // Declines where the two disagree.
  Rate by_frequency;
  Rate by_amplitude;

  std::array<std::pair<const char*, const Rate*>, 3> ByName() const {
    return {{{"default", &fused}, {"vfcdm-fm", &by_frequency}, {"vfcdm-am", &by_amplitude}}};
  }
};

Breathing MeasureBreathing(const Pulse& pulse);

}  // namespace smartphox
