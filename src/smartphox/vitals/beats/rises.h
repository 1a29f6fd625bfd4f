#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"
#include "smartphox/vitals/rate_track.h"

namespace smartphox {

struct Rises {
  std::vector<Rise> all;
  double width_s = kMissing;  // How long the typical one is over half as steep as it gets.
};

// Which rises of the waveform are beats. Where they are distinct, they are taken as they come.
// Elsewhere they are the strong rises that best fit the tracked rate. Where distinct beats show the
// track to be a multiple or a fraction of their rate, it is corrected.
Rises FindRises(const PulseWave& pulse, RateTrack& track);

}  // namespace smartphox
