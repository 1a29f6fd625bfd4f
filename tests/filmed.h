#pragma once

#include <functional>

#include "smartphox/core/random.h"
#include "smartphox/trace/trace.h"

namespace smartphox {

// A fingertip at 30 fps and 72 bpm, whose ratio of ratios is 3. Red rises from 150 to 220 across
// the cells. `camera` may change each level.
inline Trace Filmed(double seconds, int side = 0,
                    const std::function<double(double t, int channel, double level)>& camera = {}) {
  Trace trace{.grid = {side, side}};
  Random random(7);
  const int cells = std::max(1, side * side);
  for (int frame = 0; frame <= 30 * seconds; ++frame) {
    const double t = trace.t.emplace_back(frame / 30.0);
    const double pulse = std::sin(kTwoPi * 1.2 * t) + 0.3 * std::sin(2 * kTwoPi * 1.2 * t);
    std::array<double, 3> mean{};
    for (int cell = 0; cell < cells; ++cell) {
      const std::array levels = {150 + 70 * (cell + 0.5) / cells, 70.0, 45.0};
      for (int c = 0; c < 3; ++c) {
        double level = levels[c] * (1 + (c == kRed ? 0.004 : 0.012) * pulse);
        level = (camera ? camera(t, c, level) : level) + random.Normal(0, 0.02);
        mean[c] += level / cells;
        if (side > 0) trace.cells.push_back(static_cast<float>(level));
      }
    }
    trace.rgb.insert(trace.rgb.end(), mean.begin(), mean.end());
  }
  return trace;
}

}  // namespace smartphox
