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

// Sets each rise's chance of being a beat, by the forward-backward algorithm. It goes by how far
// the rise stands above the noise, and by how common its size and the intervals that it would make
// are in this very waveform. So a faint rise counts where it fills a pause or repeats a pattern,
// and not where it would only split an ordinary interval. The noise is multiplied by `caution`.
void SetChances(std::vector<Rise>& rises, size_t samples, double caution);

// Signs of early beats that are too faint to be counted. `clearance` is a beat's size over its
// standard error.

// Whether many of the `rises` that are not among the `beats` come equally long after one, as early
// beats do. Movement and noise come at any time.
bool RisesRecur(const std::vector<Rise>& rises, const std::vector<Rise>& beats);

// Whether the median pause holds a rise that the median cycle lacks, such as a wide ventricular
// beat.
bool PausesHoldRise(const Series& slope, const std::vector<Rise>& beats, double clearance);

// How long after each beat a strong dicrotic wave peaks, or missing if the pulse has none. Every
// cycle of a regular pulse has it, within 0.43 s and lower than the beat. It follows a notch that
// falls nearly to the beat's foot, whereas an early beat rides on the run-off of the one before: in
// Liu 2022 the notch before a premature beat keeps 0.45 of the pulse.
double DicroticLag(SeriesView wave);

// Whether the median cycle of a slow pulse holds a faint rise that is too late for the reflected
// wave, as in bigeminy.
bool HasSecondRise(const Series& slope, const std::vector<Rise>& beats, double width,
                   double clearance);

struct ShapedBeats {
  std::vector<Rise> rises;
  double width = kMissing;  // For how long a rise is over half as steep as it gets.
  double clearance = 0;     // The usual size of a rise, over its standard error.
  Doubt doubt = Doubt::kNone;
};

// Finds beats by their shape, whatever their rhythm, in a minute or so of the waveform.
ShapedBeats FindByShape(SeriesView wave);

}  // namespace smartphox
