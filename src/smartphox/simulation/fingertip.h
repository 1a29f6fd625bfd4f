#pragma once

#include <array>
#include <span>
#include <vector>

#include "smartphox/core/random.h"
#include "smartphox/simulation/physiology.h"
#include "smartphox/trace/pixel_size.h"

namespace smartphox {

// The light that reaches the camera through a fingertip, on a grid of tiles, by Beer and Lambert.
// The torch is at the left, where red clips; the picture darkens towards its corners; and some
// patches are in unsteady contact.
class Fingertip {
 public:
  // With `add_on`, a red filter covers the left half and a green one the right, as in PhO2.
  Fingertip(const Physiology& person, PixelSize tiles, bool add_on, Random& random);

  // R, G and B of each tile, row by row, before noise and clipping.
  void Light(double time_s, std::span<float> tiles) const;

 private:
  struct Patch {
    double x, y, radius;
    Series frequencies_hz;
    Series phases;
  };
  struct Tile {
    std::array<double, 3> gain;
    double path;
    Series looseness;  // By patch.
  };

  const Physiology& person_;
  std::vector<Patch> patches_;
  std::vector<Tile> tiles_;
};

}  // namespace smartphox
