#pragma once

#include <array>
#include <string>
#include <vector>

#include "smartphox/core/random.h"
#include "smartphox/trace/trace.h"

// Things that phones really do to a recording. The simulator films through them, and eval --stress
// applies them to real traces.

namespace smartphox {

struct CameraFault {
  const char* name;
  const char* description;
  double gain = 1;
  double dimming_a_minute = 0;
  double stray_levels = 0;
  // The time constants of the loops that hold the luma, and the colours, as they were at first.
  double exposure_s = kMissing;
  double white_balance_s = kMissing;
  double dropped_share = 0;
};

std::vector<std::string> FaultNames();
// Those that are named, in their own order. "all" names each.
std::vector<CameraFault> FaultsNamed(const std::vector<std::string>& names);

// One fault through one recording.
class FaultyCamera {
 public:
  FaultyCamera(const CameraFault& fault, const Random& random) : fault_(fault), random_(random) {}

  // Moves on to the frame of this time and mean colour. False if that frame is lost.
  bool Film(double time_s, const std::array<double, 3>& colour);
  // What becomes of a level in that frame, before the sensor clips it.
  double Level(int channel, double level) const {
    return gains_[channel] * level + fault_.stray_levels;
  }

 private:
  CameraFault fault_;
  Random random_;
  double start_s_ = kMissing;
  double last_s_ = kMissing;
  double opening_frames_ = 0;
  std::array<double, 3> opening_{};  // The mean colour of the first second.
  std::array<double, 3> metered_{};  // As the loop sees it, with a delay.
  std::array<double, 3> gains_{1, 1, 1};
};

// It keeps its first and last frames, and so its length.
Trace WithFault(const Trace& trace, const CameraFault& fault, const Random& random);

}  // namespace smartphox
