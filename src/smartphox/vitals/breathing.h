#pragma once

#include <array>
#include <utility>

#include "smartphox/vitals/pulse.h"

namespace smartphox {

inline constexpr double kBreathingWindowS = 60;

// Breathing moves the pulse's amplitude, its intervals and its baseline. The strongest rhythm in
// them over a centred minute is the breathing rate. A recording of 30 to 60 s is one window.
struct Breathing {
  Rate fused;  // Declines unless two of the three agree.
  // From one modulation each, as VFCDM follows it (Scully 2012).
  Rate by_frequency;
  Rate by_amplitude;

  std::array<std::pair<const char*, const Rate*>, 3> ByName() const {
    return {{{"default", &fused}, {"vfcdm-fm", &by_frequency}, {"vfcdm-am", &by_amplitude}}};
  }
};

Breathing MeasureBreathing(const Pulse& pulse);

}  // namespace smartphox
