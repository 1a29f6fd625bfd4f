#pragma once

#include <array>
#include <vector>

#include "smartphox/oximetry/windowing.h"

namespace smartphox {

// What takes a ratio away from the blood's. A pulse has one shape in both of the ratio's channels.
enum Flaw : uint8_t {
  kNoiseFlaw,       // One minus their correlation.
  kRhythmFlaw,      // The share of the weaker one's power that is in one foreign rhythm.
  kSaturationFlaw,  // The share of the frame that is saturated in them.
  kFlawCount
};

// What the whole frame's light is like in the window around a second, whatever the method. All is
// missing where there is no window.
struct QualityIndices {
  // Logarithms: the mean level, green over red, blue over green, and the relative pulse of blue
  // over green's. Stray light and a tone curve each change them in another way than blood does.
  std::array<double, 4> colour{kMissing, kMissing, kMissing, kMissing};
  double log_ratio = kMissing;  // Of green over red, which SpO2 moves.
  // By Flaw.
  std::array<double, kFlawCount> flaws{kMissing, kMissing, kMissing};
  bool has_artefact = false;  // A glitch bears on it.
};

std::vector<QualityIndices> QualityIndicesOf(const Windowing& windowing);

}  // namespace smartphox
