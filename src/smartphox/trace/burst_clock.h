#pragma once

#include <optional>
#include <vector>

#include "smartphox/core/series.h"

// The even clock that lies behind the times at which bursts of frames arrived.

namespace smartphox {

// One for each burst: the frame that waited least, and when it arrived.
struct Arrival {
  size_t frame;
  double time_s;
};

struct BurstClock {
  size_t Drops() const;

  double step_s = kMissing;
  // By arrival: how many frames were lost since the one before.
  std::vector<size_t> lost;
  // The arrivals' mean distance from it, in steps.
  double scatter = 0;
  // Whether a faster clock with more drops is as likely. Bursts of 7 and 8 frames in turn may come
  // from a timer, or from a camera that loses every 16th frame.
  bool has_rival = false;
};

// The clock with the fewest drops that fits, unless another keeps clearly better time. Nothing if
// none fits, as when the camera changes its rate.
std::optional<BurstClock> FitClock(const std::vector<Arrival>& arrivals);

}  // namespace smartphox
