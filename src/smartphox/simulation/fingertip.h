#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "smartphox/core/random.h"
#include "smartphox/simulation/physiology.h"
#include "smartphox/trace/pixel_size.h"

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

// The light that reaches the camera through a fingertip, on a grid of tiles, by Beer and Lambert.
// The torch is at the left, where red clips; the path grows longer towards the right; the picture
// darkens towards its corners; and some patches may be in unsteady contact.
//
// PhO2's add-on passes 680 nm on the left half and 724 nm on the right. As its paper says, it also
// spreads the torch's light and steadies the finger.
class Fingertip {
 public:
  Fingertip(const Physiology& person, PixelSize tiles, const Optics& optics, Random& random);

  // R, G and B of each tile, row by row, before noise and clipping.
  void Light(double time_s, std::span<float> tiles) const;

 private:
  // A sum of sines with random frequencies and phases.
  struct Swing {
    Swing(double lowest_hz, double highest_hz, double size, Random& random);
    double At(double time_s) const;

    double amplitude;
    Series frequencies_hz;
    Series phases;
  };
  struct Patch {
    double x, y, radius;
    Swing wobble;
  };
  struct Tile {
    double x, y;
    double path;
    std::array<double, 3> gain;
    std::array<size_t, 3> band;  // What each channel sees.
    Series looseness;            // By patch.
    // Red light scatters furthest, so how much of its path pulses depends on the contact.
    double red_pulse = 1;
    size_t zone = 0;
  };

  Tile MakeTile(double x, double y, bool add_on) const;
  void AddSpread(Random& random);
  void AddZones(Random& random);
  void AddCommonDrift(Random& random);

  const Physiology& person_;
  double stray_light_;
  std::vector<Patch> patches_;
  std::vector<Swing>
      drifts_;  // Of the logarithm of red's pulse, in zones 1 and up. Zone 0 has none.
  std::vector<Tile> tiles_;
};

}  // namespace smartphox
