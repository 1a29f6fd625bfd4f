#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "smartphox/simulation/faults.h"

// What a phone does to the light on its way to the picture: its tone curve, and its glitches.

namespace smartphox {

enum class GlitchKind { kBlack, kFlash, kExposure, kWhiteBalance };

// In the order of the enumeration.
const std::vector<std::string>& GlitchNames();

struct Glitch {
  GlitchKind kind;
  size_t frame;
  // Of red, green and blue. A black or flashed frame is over at once, and a step lasts.
  std::array<double, 3> gain;
};

// One glitch in each of `count` equal parts of a recording, away from the part's ends. The kinds
// take turns from a random one. Every second step of a kind undoes the one before it, so that the
// levels do not run away.
std::vector<Glitch> DrawGlitches(size_t count, const std::vector<GlitchKind>& kinds, size_t frames,
                                 Random& random);

struct CameraResponse {
  // Turns the light of a frame's tiles, as R, G and B, into levels. The frames come in order.
  // False if this one is lost.
  bool Apply(size_t frame, double time_s, std::span<float> tiles);

  // The level that the tone curve ends at. It is straight up to nine tenths of that, and then bends
  // as a hyperbolic tangent. If missing, it is straight throughout.
  double shoulder_level = kMissing;
  std::vector<Glitch> glitches;
  std::vector<FaultyCamera> faults;
};

}  // namespace smartphox
