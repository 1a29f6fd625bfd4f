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

// The breathing of one window, per minute. A rate is missing where no rhythm is clear enough.
struct Breaths {
  double fused = kMissing;
  double by_frequency = kMissing;
  double by_amplitude = kMissing;
  bool out_of_range = false;
};

// From the sum of the spectra of the amplitude, the intervals and the baseline, each scaled to one
// power. The window is on the waveform's clock.
Breaths ReadBreaths(const Modulations& modulations, double centre_s, double window_s);

// For an irregular pulse, whose amplitude and intervals say nothing of breathing.
Breaths ReadBreathsFromBaseline(const Modulations& modulations, double centre_s, double window_s);

}  // namespace smartphox
