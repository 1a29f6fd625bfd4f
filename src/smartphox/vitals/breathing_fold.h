#pragma once

#include <vector>

#include "smartphox/dsp/spectrum.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

inline constexpr Band kBreathingBand{0.12, 0.6};

enum class Fold {
  kNone,
  kOfFaster,   // A faster rhythm is far stronger.
  kOfTooFast,  // The strongest rhythm is over the band, or over half the heart's rate.
};

// Beats sample the breathing, so a fast rate shows in them as its distance from the heart's, and so
// does its overtone. Between the beats, the waveform still moves at the true rate.
class BreathingFold {
 public:
  // How much of the waveform a rhythm at each rate explains. The timing of separate beats favours
  // the slower rate, so one spectrum takes their times as given.
  struct Spectra {
    Spectrum with_timing;
    Spectrum without;
  };

  // With the pulse's frequency for each sample at kSpectrumRateHz.
  BreathingFold(const Pulse& pulse, const Series& frequency_hz);

  // In a window on the waveform's clock.
  Spectra SpectraOf(double centre_s, double window_s) const;

  // Whether the breathing that the beats show is only the trace of another rhythm.
  Fold Find(const Spectra& spectra, double breathing_hz, double heart_hz) const;

 private:
  std::vector<Series> with_timing_;
  std::vector<Series> without_;
  double margin_ = 1;  // By which a rhythm that is too fast must win without the timing.
};

}  // namespace smartphox
