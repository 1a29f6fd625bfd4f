#pragma once

#include "smartphox/vitals/pulse.h"

// Two ways to rebuild a waveform at kSpectrumRateHz with each cycle replaced by the usual one.

namespace smartphox {

struct BeatCycles {
  Series wave;
  bool stretched = false;
};

// Each starts at its beat, and is stretched to the next or cut short by it, whichever fits better.
BeatCycles CyclesAtBeats(const Series& wave, const Pulse& pulse);

struct EvenCycles {
  Series wave;
  Series slope;  // By the phase.
};

// They follow only the slow changes of `frequency_hz`, which is given for each sample.
EvenCycles CyclesAtEvenPace(const Series& wave, const Series& frequency_hz);

}  // namespace smartphox
