#pragma once

#include <algorithm>
#include <cstddef>

#include "smartphox/dsp/even_grid.h"

// Results come once a second, from a window centred on that second. A series "per second" has an
// element for each whole second of the recording, from 0.

namespace smartphox {

// The range of the toolkit's own heart rate.
inline constexpr double kSlowestPulseBpm = 30;
inline constexpr double kFastestPulseBpm = 240;
// That of the published methods.
inline constexpr double kLowestBpm = 40;
inline constexpr double kHighestBpm = 200;
inline constexpr double kRateWindowS = 10;
// Nothing is measured across a longer gap between frames.
inline constexpr double kLongestFrameGapS = 0.5;

inline size_t SecondCount(double duration_s) { return static_cast<size_t>(duration_s + 1e-6) + 1; }

// The last frame lasts a moment too, so 300 frames at 30 fps hold a window of 10 s.
inline bool WindowFits(double centre_s, double window_s, double duration_s) {
  return centre_s - window_s / 2 >= 0 && centre_s + window_s / 2 <= duration_s + 0.1;
}

// The samples of a centred window, moved inwards if it would pass an end.
inline SeriesView WindowOf(SeriesView signal, double rate_hz, double centre_s, double window_s) {
  const ptrdiff_t length = std::min<ptrdiff_t>(std::lround(window_s * rate_hz), std::ssize(signal));
  const ptrdiff_t begin = std::clamp<ptrdiff_t>(std::lround((centre_s - window_s / 2) * rate_hz), 0,
                                                std::ssize(signal) - length);
  return signal.subspan(begin, length);
}

// A per-second series at any time, interpolated.
inline double AtTime(SeriesView per_second, double time_s) {
  const double position = std::clamp<double>(time_s, 0, per_second.size() - 1);
  const auto before = static_cast<size_t>(position);
  const size_t after = std::min(before + 1, per_second.size() - 1);
  return per_second[before] + (per_second[after] - per_second[before]) * (position - before);
}

// The frames [first, second) of a centred window.
inline std::pair<size_t, size_t> FramesIn(SeriesView t, double centre_s, double window_s) {
  const auto index = [&](double time_s) -> size_t {
    return std::lower_bound(t.begin(), t.end(), time_s - 1e-6) - t.begin();
  };
  return {index(centre_s - window_s / 2), index(centre_s + window_s / 2)};
}

inline bool HasGap(const EvenGrid& grid, double centre_s, double window_s) {
  return grid.HasGap(grid.Index(centre_s - window_s / 2), grid.Index(centre_s + window_s / 2));
}

}  // namespace smartphox
