#pragma once

#include <string>
#include <utility>
#include <vector>

#include "smartphox/quality/assessment.h"

namespace smartphox {

// What a researcher chooses a camera setting by. It outlives the trace.
struct PilotCheck {
  explicit PilotCheck(const Assessment& assessment);

  // "level 193, headroom 33, ...".
  std::string DescribeChannel(int channel) const;

  bool usable;
  std::array<ChannelLevel, 3> channels;
  std::array<double, 3> pulse_percent{};  // From trough to peak, as a share of the level.
};

// A row for each named clip.
std::string PilotTable(const std::vector<std::pair<std::string, PilotCheck>>& clips);

}  // namespace smartphox
