#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"

namespace smartphox {

// Sets each rise's chance of being a beat, by the forward-backward algorithm. It goes by how far
// the rise stands above the noise, and by how common its size and the intervals that it would make
// are in this very waveform. So a faint rise counts where it fills a pause or repeats a pattern,
// and not where it would only split an ordinary interval. The noise is multiplied by `caution`.
void SetChances(std::vector<Rise>& rises, size_t samples, double caution);

}  // namespace smartphox
