#pragma once

#include <vector>

#include "smartphox/vitals/beats/beats.h"

namespace smartphox {

// Noise of s in the beats' times adds 6 s^2 to the square of RMSSD. This moves each beat between
// normal intervals towards the time that its neighbours suggest, the noisier ones further, until
// that share is gone. A clean beat stays where it is.
void RemoveTimingNoise(std::vector<Beat>& beats);

}  // namespace smartphox
