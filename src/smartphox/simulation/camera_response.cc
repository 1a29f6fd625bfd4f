#include "smartphox/simulation/camera_response.h"

#include <map>

namespace smartphox {
namespace {

constexpr double kKneeShare = 0.9;

bool IsStep(GlitchKind kind) {
  return kind == GlitchKind::kExposure || kind == GlitchKind::kWhiteBalance;
}

std::array<double, 3> DrawGain(GlitchKind kind, Random& random) {
  if (kind == GlitchKind::kBlack) return {0, 0, 0};
  if (kind == GlitchKind::kFlash) return {2, 2, 2};
  const double size = random.Uniform(1.05, 1.25);
  const double gain = random.Index(2) == 0 ? size : 1 / size;
  if (kind == GlitchKind::kExposure) return {gain, gain, gain};
  return {gain, 1, 1 / gain};
}

}  // namespace

const std::vector<std::string>& GlitchNames() {
  static const std::vector<std::string> kNames = {"black", "flash", "exposure", "white-balance"};
  return kNames;
}

std::vector<Glitch> DrawGlitches(size_t count, const std::vector<GlitchKind>& kinds, size_t frames,
                                 Random& random) {
  std::vector<Glitch> glitches;
  std::map<GlitchKind, std::array<double, 3>> to_undo;
  const size_t first_kind = random.Index(kinds.size());
  for (size_t i = 0; i < count; ++i) {
    const GlitchKind kind = kinds[(first_kind + i) % kinds.size()];
    const auto frame = static_cast<size_t>((i + random.Uniform(0.2, 0.8)) * frames / count);
    Glitch& glitch = glitches.emplace_back(Glitch{kind, frame, DrawGain(kind, random)});
    if (const auto earlier = to_undo.extract(kind)) {
      for (size_t c = 0; c < 3; ++c) glitch.gain[c] = 1 / earlier.mapped()[c];
    } else if (IsStep(kind)) {
      to_undo[kind] = glitch.gain;
    }
  }
  return glitches;
}

bool CameraResponse::Apply(size_t frame, double time_s, std::span<float> tiles) {
  bool is_kept = true;
  for (FaultyCamera& camera : faults) {
    std::array<double, 3> colour{};
    for (size_t i = 0; i < tiles.size(); ++i) colour[i % 3] += 3.0 * tiles[i] / tiles.size();
    is_kept = camera.Film(time_s, colour) && is_kept;
    for (size_t i = 0; i < tiles.size(); ++i)
      tiles[i] = static_cast<float>(camera.Level(static_cast<int>(i % 3), tiles[i]));
  }
  std::array<double, 3> gain{1, 1, 1};
  for (const Glitch& glitch : glitches) {
    if (IsStep(glitch.kind) ? frame < glitch.frame : frame != glitch.frame) continue;
    for (size_t c = 0; c < 3; ++c) gain[c] *= glitch.gain[c];
  }
  const double knee = kKneeShare * shoulder_level;
  const double room = shoulder_level - knee;
  for (size_t i = 0; i < tiles.size(); ++i) {
    const double light = gain[i % 3] * tiles[i];
    tiles[i] =
        static_cast<float>(light > knee ? knee + room * std::tanh((light - knee) / room) : light);
  }
  return is_kept;
}

}  // namespace smartphox
