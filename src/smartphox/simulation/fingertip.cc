#include "smartphox/simulation/fingertip.h"

#include <algorithm>
#include <array>

namespace smartphox {
namespace {

// The absorbance of the blood along a typical path, by channel. Red light goes much further than
// green or blue, and is the one that the two haemoglobins absorb most differently.
constexpr std::array kOxygenated = {0.2, 0.9, 0.75};
constexpr std::array kDeoxygenated = {0.95, 0.8, 0.55};
constexpr std::array kMelaninPerTone = {0.012, 0.022, 0.03};
constexpr std::array kExposure = {290.0, 230.0, 130.0};
constexpr std::array kRedFilter = {0.9, 0.2, 0.25};
constexpr std::array kGreenFilter = {0.2, 1.0, 0.8};

}  // namespace

Fingertip::Fingertip(const Physiology& person, PixelSize tiles, bool add_on, Random& random)
    : person_(person) {
  for (int i = 0; i < 3; ++i) {
    Patch patch{random.Uniform(), random.Uniform(), random.Uniform(0.12, 0.22)};
    for (int k = 0; k < 6; ++k) {
      patch.frequencies_hz.push_back(random.Uniform(0.3, 2.2));
      patch.phases.push_back(random.Uniform(0, kTwoPi));
    }
    patches_.push_back(patch);
  }
  for (int row = 0; row < tiles.height; ++row) {
    for (int column = 0; column < tiles.width; ++column) {
      const double x = (column + 0.5) / tiles.width;
      const double y = (row + 0.5) / tiles.height;
      Tile tile{.path = person.thickness * (0.8 + 0.4 * x)};
      const double torch = 1 + 0.45 * std::exp(-(Square(x) + Square(y - 0.5)) / 0.03);
      const double vignette = 1 - 0.6 * (Square(x - 0.5) + Square(y - 0.5));
      for (size_t c = 0; c < 3; ++c) {
        const double filter = !add_on ? 1 : x < 0.5 ? kRedFilter[c] : kGreenFilter[c];
        tile.gain[c] = kExposure[c] * torch * vignette * filter *
                       std::exp(-kMelaninPerTone[c] * person.monk_tone);
      }
      for (const Patch& patch : patches_) {
        tile.looseness.push_back(
            std::max(0.0, 1 - Square(Square(std::hypot(x - patch.x, y - patch.y) / patch.radius))));
      }
      tiles_.push_back(tile);
    }
  }
}

void Fingertip::Light(double time_s, std::span<float> tiles) const {
  const double saturation = person_.Spo2(time_s) / 100;
  const double blood =
      1 + person_.perfusion * (person_.Volume(time_s) + 0.15 * person_.Breath(time_s));
  // A loose patch lets more or less light in, of every colour alike, in bursts.
  Series wobbles;
  for (const Patch& patch : patches_) {
    double wobble = 0;
    for (size_t k = 0; k < patch.phases.size(); ++k)
      wobble += std::sin(kTwoPi * patch.frequencies_hz[k] * time_s + patch.phases[k]);
    wobbles.push_back(0.008 * wobble *
                      (0.05 + Square(std::max(0.0, std::sin(0.3 * time_s + patch.phases[0])))));
  }
  for (size_t i = 0; i < tiles_.size(); ++i) {
    const Tile& tile = tiles_[i];
    double contact = 1;
    for (size_t k = 0; k < wobbles.size(); ++k) contact += wobbles[k] * tile.looseness[k];
    for (size_t c = 0; c < 3; ++c) {
      const double absorbance = saturation * kOxygenated[c] + (1 - saturation) * kDeoxygenated[c];
      tiles[3 * i + c] =
          static_cast<float>(tile.gain[c] * contact * std::exp(-absorbance * tile.path * blood));
    }
  }
}

}  // namespace smartphox
