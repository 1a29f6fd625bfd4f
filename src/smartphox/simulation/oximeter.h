#pragma once

#include <string>

#include "smartphox/core/random.h"
#include "smartphox/simulation/physiology.h"

namespace smartphox {

enum class OximeterModel { kCms50e, kMasimo };

// The log of an oximeter that is switched on `late_s` into the session. It shows whole numbers,
// averaged over a few seconds and with a bias of its own, and has no reading at first. Its SpO2
// trails the blood's by `lag_s`, and its pulse does not.
std::string SimulateLog(const Physiology& person, OximeterModel model, int late_s, double lag_s,
                        double seconds, Random& random);

}  // namespace smartphox
