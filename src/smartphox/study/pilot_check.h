#pragma once

#include <string>
#include <utility>
#include <vector>

#include "smartphox/trace/capture_check.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

// Whether a clip was filmed so that a calibration could get SpO2 from it. It needs no model.
struct PilotCheck {
  PilotCheck(const Trace& trace, const Pulse& pulse);

  bool IsUsable() const { return review.unusable.empty(); }
  // "usable for SpO2", or why not.
  std::string Verdict() const;
  // "level 193, headroom 33, ...".
  std::string DescribeChannel(int channel) const;

  CaptureReview review;  // With the pulse's faults among the unusable ones.
  CellGrid grid;
  std::array<double, 3> pulse_percent{};  // From trough to peak, as a share of the level.
};

// A row for each named clip, to choose a camera setting from.
std::string PilotTable(const std::vector<std::pair<std::string, PilotCheck>>& clips);

}  // namespace smartphox
