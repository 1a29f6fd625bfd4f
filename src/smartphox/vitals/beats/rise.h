#pragma once

#include <cstddef>
#include <vector>

#include "smartphox/core/series.h"

// Times here are in samples of the waveform, at kWaveRateHz.

namespace smartphox {

inline constexpr ptrdiff_t kSoonestRise = 11;  // After the one before: 327 a minute.

// Why the beats of a stretch cannot be counted.
enum class Doubt {
  kNone,
  kFaintRises,  // Those between the beats may be early beats or noise.
  kSecondRise,  // Each slow cycle has one, which is either a late reflection or an early beat.
};

struct Rise {
  size_t at = 0;  // About its steepest point.
  double size = 0;
  double noise = 0;   // The standard error of its size.
  double chance = 1;  // That it is a beat.
  // It and its neighbours stand so clear of the noise that shape alone shows them to be beats.
  bool distinct = false;
  Doubt doubt = Doubt::kNone;

  bool IsLikely() const { return chance >= 0.5; }
};

// Whether an interval is long enough to hide a beat. Both are in any one unit.
inline bool IsPause(double interval, double usual) { return interval > 1.5 * usual; }

// From each to the next.
Series GapsOf(const std::vector<Rise>& rises);

// For each block of this many samples, which holds a beat: how high the blocks around it reach.
inline constexpr ptrdiff_t kBeatBlock = 132;
Series UsualPeaks(SeriesView signal);

// For each rise: the size of the strong ones around it.
Series UsualSizes(const std::vector<Rise>& rises);

// How long after a rise of this width its reflected wave has risen, at the latest.
double ReflectionLag(double width);

}  // namespace smartphox
