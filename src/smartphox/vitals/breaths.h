#pragma once

#include "smartphox/vitals/modulations.h"

namespace smartphox {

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
