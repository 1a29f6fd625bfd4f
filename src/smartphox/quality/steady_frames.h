#pragma once

#include <array>
#include <vector>

#include "smartphox/trace/trace.h"

namespace smartphox {

// A stretch in which some channel jumps by far more than a pulse moves it: a black or flashed
// frame, a step in exposure or white balance, or a slip of the finger.
struct Artefact {
  double from_s = 0;
  double to_s = 0;
  bool mended = false;  // Else it is too long or too large, and a filter will ring around it.
};

// A trace's frames as a steady camera would have taken them. The last good frame stands in for
// those of a short artefact, and a step is undone in all that follows it.
class SteadyFrames {
 public:
  SteadyFrames() = default;  // It mends nothing.
  explicit SteadyFrames(const Trace& trace);

  struct StandIn {
    size_t frame = 0;
    std::array<double, 3> gain{1, 1, 1};  // By channel.
  };
  StandIn For(size_t frame) const {
    return stand_ins_.empty() ? StandIn{frame} : stand_ins_[frame];
  }

  const std::vector<Artefact>& artefacts() const { return artefacts_; }
  // The frames whose brightness jumps by more than any pulse moves it, in order.
  const std::vector<size_t>& large_jumps() const { return large_jumps_; }

 private:
  // `first` is the first frame that has changed, and `last` the first that is steady again.
  bool Mend(const Trace& trace, size_t first, size_t last);

  std::vector<size_t> large_jumps_;
  std::vector<Artefact> artefacts_;
  std::vector<StandIn> stand_ins_;  // Empty without an artefact.
};

// Stretches of seconds in which the brightness swings far more than in the rest, once mended.
std::vector<Artefact> FindDisturbances(const Trace& trace, const SteadyFrames& steady);

}  // namespace smartphox
