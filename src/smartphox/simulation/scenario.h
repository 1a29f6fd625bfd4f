#pragma once

#include <string>
#include <vector>

namespace smartphox {

// How the ratio of ratios differs over the picture.
enum class Scenario {
  kPatches,  // Three patches are in loose contact. Elsewhere it is the same.
  kSpread,   // Those, and a fixed spread of 5 to 24 %, as in real clips.
  kZones,    // Five zones drift, each in its own way.
  kCommon,   // 70 % of the picture drifts together, which is the effect that Kateu 2022 describes.
};

// In the order of the enumeration.
const std::vector<std::string>& ScenarioNames();
Scenario ParseScenario(const std::string& name);

// What lies between the blood and the sensor.
struct Optics {
  Scenario scenario = Scenario::kSpread;
  bool add_on = false;  // PhO2's (Bui 2020).
  // White light that passes the finger by, in levels of 255. This is its mean over the picture: it
  // grows from nothing beside the torch to twice as much at the far edge.
  double stray_light = 0;
};

}  // namespace smartphox
