#pragma once

#include "smartphox/dsp/spectrum.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

// Beats sample the breathing, so a rate over half the heart's shows in them as the difference of
// the two. Between the beats, the waveform's level or size still moves at the true rate.
class BreathingFold {
 public:
  explicit BreathingFold(const Pulse& pulse);

  // Of that movement, in a window on the waveform's clock.
  Spectrum SpectrumOf(double centre_s, double window_s) const;

  // Whether the breathing is rather at `heart_hz` less `breathing_hz`.
  bool IsFolded(const Spectrum& spectrum, double breathing_hz, double heart_hz) const;

 private:
  // What the usual cycle leaves of the waveform, and that times the usual cycle.
  Series level_;
  Series size_;
  double margin_ = 1;  // By which the faster reading must win.
};

}  // namespace smartphox
