#pragma once

#include "smartphox/vitals/pulse.h"

namespace smartphox {

// What breathing moves in a pulse, on the waveform's clock.
struct Modulations {
  static constexpr double kRateHz = 4;
  static constexpr double kBetweenRateHz = 10;  // Of `between_beats`.

  Series heart_hz;  // Per second.

  // Relative changes, with the bursts that movement causes cut down. The first two are by VFCDM.
  Series frequency;
  Series amplitude;
  Series normal_intervals;
  Series baseline;  // What the usual cycle leaves of the waveform.

  // These keep their bursts, and with them the balance between their rhythms.
  Series between_beats;
  Series all_intervals;
};

Modulations FindModulations(const Pulse& pulse);

}  // namespace smartphox
