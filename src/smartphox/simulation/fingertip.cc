#include "smartphox/simulation/fingertip.h"

#include <algorithm>
#include <array>

namespace smartphox {
namespace {

// The absorbance of the blood along a typical path, and of the skin for each Monk tone.
struct Absorbance {
  double oxygenated, deoxygenated, melanin;
};
// The camera's red, green and blue, then the add-on's two bands. Red light goes much further than
// green or blue, and is the one that the two haemoglobins absorb most differently.
constexpr std::array<Absorbance, 5> kBands = {{{0.2, 0.95, 0.012},
                                               {0.9, 0.8, 0.022},
                                               {0.75, 0.55, 0.03},
                                               {0.2, 1.73, 0.01},
                                               {0.26, 0.9, 0.008}}};
constexpr size_t kRedBand = 0;
constexpr size_t kBand680 = 3;
constexpr size_t kBand724 = 4;

constexpr std::array kExposure = {290.0, 230.0, 130.0};
constexpr std::array kExposure680 = {260.0, 30.0, 20.0};
constexpr std::array kExposure724 = {60.0, 140.0, 110.0};

// Enough that the whole frame's error stands clear of the oximeter's own.
constexpr double kWobble = 0.028;
constexpr double kHeldWobble = 0.005;
constexpr int kSines = 6;
constexpr double kSlowestDriftHz = 1.0 / 50;
constexpr double kFastestDriftHz = 1.0 / 12;

}  // namespace

// `size` is the standard deviation.
Fingertip::Swing::Swing(double lowest_hz, double highest_hz, double size, Random& random)
    : amplitude(size * std::sqrt(2.0 / kSines)) {
  for (int k = 0; k < kSines; ++k) {
    frequencies_hz.push_back(random.Uniform(lowest_hz, highest_hz));
    phases.push_back(random.Uniform(0, kTwoPi));
  }
}

double Fingertip::Swing::At(double time_s) const {
  double sum = 0;
  for (size_t k = 0; k < phases.size(); ++k)
    sum += std::sin(kTwoPi * frequencies_hz[k] * time_s + phases[k]);
  return amplitude * sum;
}

Fingertip::Fingertip(const Physiology& person, PixelSize tiles, const Optics& optics,
                     Random& random)
    : person_(person), stray_light_(optics.stray_light) {
  const bool is_loose =
      optics.scenario == Scenario::kPatches || optics.scenario == Scenario::kSpread;
  for (int i = 0; is_loose && i < 3; ++i) {
    patches_.push_back({random.Uniform(), random.Uniform(), random.Uniform(0.12, 0.22),
                        Swing(0.3, 2.2, optics.add_on ? kHeldWobble : kWobble, random)});
  }
  for (int row = 0; row < tiles.height; ++row) {
    for (int column = 0; column < tiles.width; ++column) {
      tiles_.push_back(
          MakeTile((column + 0.5) / tiles.width, (row + 0.5) / tiles.height, optics.add_on));
    }
  }
  if (optics.scenario == Scenario::kSpread) AddSpread(random);
  if (optics.scenario == Scenario::kZones) AddZones(random);
  if (optics.scenario == Scenario::kCommon) AddCommonDrift(random);
}

Fingertip::Tile Fingertip::MakeTile(double x, double y, bool add_on) const {
  Tile tile{.x = x, .y = y, .path = person_.thickness * (0.8 + 0.4 * x)};
  const double torch = add_on ? 1 : 1 + 0.45 * std::exp(-(Square(x) + Square(y - 0.5)) / 0.03);
  const double vignette = 1 - 0.6 * (Square(x - 0.5) + Square(y - 0.5));
  for (size_t c = 0; c < 3; ++c) {
    tile.band[c] = !add_on ? c : x < 0.5 ? kBand680 : kBand724;
    tile.gain[c] = (!add_on   ? kExposure
                    : x < 0.5 ? kExposure680
                              : kExposure724)[c] *
                   torch * vignette * std::exp(-kBands[tile.band[c]].melanin * person_.monk_tone);
  }
  for (const Patch& patch : patches_) {
    tile.looseness.push_back(
        std::max(0.0, 1 - Square(Square(std::hypot(x - patch.x, y - patch.y) / patch.radius))));
  }
  return tile;
}

// A smooth field of plane waves, centred so that it is a spread and not a person's offset.
void Fingertip::AddSpread(Random& random) {
  const double spread = std::exp(random.Uniform(std::log(0.05), std::log(0.24)));
  std::vector<Tile*> red;
  for (Tile& tile : tiles_) {
    if (tile.band[0] != kBand724) red.push_back(&tile);
  }
  Series field(red.size());
  for (int wave = 0; wave < 12; ++wave) {
    const double across = random.Uniform(-3, 3);
    const double down = random.Uniform(-3, 3);
    const double phase = random.Uniform();
    for (size_t i = 0; i < red.size(); ++i)
      field[i] += std::sin(kTwoPi * (across * red[i]->x + down * red[i]->y + phase));
  }
  const double mean = Mean(field);
  const double scale = spread / (PopulationSd(field) + 1e-9);
  for (size_t i = 0; i < red.size(); ++i) red[i]->red_pulse = std::exp(scale * (field[i] - mean));
}

// Each tile belongs to the nearest of five places.
void Fingertip::AddZones(Random& random) {
  Series nearest(tiles_.size(), HUGE_VAL);
  for (size_t zone = 1; zone <= 5; ++zone) {
    const double x = random.Uniform();
    const double y = random.Uniform();
    const double size = random.Uniform(0.03, 0.2);
    drifts_.emplace_back(kSlowestDriftHz, kFastestDriftHz, size, random);
    for (size_t i = 0; i < tiles_.size(); ++i) {
      const double distance = std::hypot(tiles_[i].x - x, tiles_[i].y - y);
      if (distance >= nearest[i]) continue;
      nearest[i] = distance;
      tiles_[i].zone = zone;
    }
  }
}

// The tiles on one side of a line.
void Fingertip::AddCommonDrift(Random& random) {
  const double angle = random.Uniform(0, kTwoPi);
  drifts_.emplace_back(kSlowestDriftHz, kFastestDriftHz, 0.18, random);
  Series along;
  for (const Tile& tile : tiles_)
    along.push_back(tile.x * std::cos(angle) + tile.y * std::sin(angle));
  const double line = Quantile(along, 0.3);
  for (size_t i = 0; i < tiles_.size(); ++i) tiles_[i].zone = along[i] > line ? 1 : 0;
}

void Fingertip::Light(double time_s, std::span<float> tiles) const {
  const double saturation = person_.Spo2(time_s) / 100;
  const double pulse = person_.perfusion * (person_.Volume(time_s) + 0.15 * person_.Breath(time_s));
  // A loose patch lets more or less light in, of every colour alike, in bursts.
  Series wobbles;
  for (const Patch& patch : patches_) {
    const double burst = std::max(0.0, std::sin(0.3 * time_s + patch.wobble.phases[0]));
    wobbles.push_back(patch.wobble.At(time_s) * (0.05 + Square(burst)));
  }
  Series drifts{1};
  for (const Swing& drift : drifts_) drifts.push_back(std::exp(drift.At(time_s)));
  for (size_t i = 0; i < tiles_.size(); ++i) {
    const Tile& tile = tiles_[i];
    double contact = 1;
    for (size_t k = 0; k < wobbles.size(); ++k) contact += wobbles[k] * tile.looseness[k];
    for (size_t c = 0; c < 3; ++c) {
      const Absorbance& band = kBands[tile.band[c]];
      const double absorbance = saturation * band.oxygenated + (1 - saturation) * band.deoxygenated;
      const bool is_red = tile.band[c] == kRedBand || tile.band[c] == kBand680;
      const double blood = 1 + pulse * (is_red ? tile.red_pulse * drifts[tile.zone] : 1);
      const double through = tile.gain[c] * contact * std::exp(-absorbance * tile.path * blood);
      tiles[3 * i + c] = static_cast<float>(through + 2 * tile.x * stray_light_);
    }
  }
}

}  // namespace smartphox
