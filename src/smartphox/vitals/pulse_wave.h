#pragma once

#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/dsp/butterworth.h"
#include "smartphox/dsp/even_grid.h"
#include "smartphox/trace/trace.h"

namespace smartphox {

// A recording's time with each long pause cut short by whole seconds, so that work on an even grid
// costs by the frames and not by the duration.
class FilmClock {
 public:
  explicit FilmClock(Series real_t);

  // The frames' times on this clock.
  const Series& t() const { return t_; }
  size_t seconds() const;
  // The time in stretches of a second or more without a gap between frames.
  double filmed_s() const { return filmed_s_; }

  double FromReal(double real_s) const;
  double ToReal(double film_s) const;
  // Whether a frame is within 1 s of this real time.
  bool HasFrames(double real_s) const;

 private:
  struct Cut {
    double film_s;
    double removed_s;  // By this cut and those before.
  };
  Series t_;
  std::vector<Cut> cuts_{{0, 0}};
  double filmed_s_ = 0;
};

inline constexpr double kWaveRateHz = 60;
// Spectra are taken from every third sample, which the band leaves enough.
inline constexpr double kSpectrumRateHz = 20;
inline constexpr auto kThinning = static_cast<size_t>(kWaveRateHz / kSpectrumRateHz);
inline constexpr Band kWaveBand{0.55, 8};

// One waveform from all of a trace's channels and regions, each weighted second by second by how
// purely it pulses. It rises with the blood volume. Exposure steps are taken out.
struct PulseWave {
  // With the trace's times divided by `speed`. `jumps` are the frames of the exposure steps.
  PulseWave(const Trace& trace, const std::vector<size_t>& jumps, double speed);

  FilmClock clock;  // All below is on its time.
  EvenGrid grid;
  EvenGrid sparse_grid;  // At kSpectrumRateHz.
  double fps;
  Series wave;      // Band-passed, in fractions of the brightness.
  Series levelled;  // With its amplitude evened out and any spikes removed, for finding the rate.
  // These two are at kSpectrumRateHz, and keep the slow changes: those of breathing, and those that
  // show the noise around the pulse.
  Series volume;
  Series levelled_slope;
  // Per second: whether the brightness swings by far more than blood can move it.
  std::vector<bool> moved;
  int best_channel = kRed;
  bool lit = false;  // Whether any channel is ever clear of both black and white.
};

// A signal at kWaveRateHz, through the filter that makes `PulseWave::wave`.
Series InWaveBand(SeriesView signal);

// From kWaveRateHz to kSpectrumRateHz.
Series ForSpectrum(SeriesView wave);

// From -1 to 1: how much faster a signal with this slope rises than it falls.
double Asymmetry(SeriesView slope);

}  // namespace smartphox
