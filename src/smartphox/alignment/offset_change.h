#pragma once

#include <string>
#include <vector>

#include "smartphox/reference/oximeter_log.h"

// A phone that is paused writes one video without a gap, so no one offset fits all of it.

namespace smartphox {

struct OffsetChange {
  double at_s = 0;  // Of the recording, to within some seconds.
  double before_s = 0;
  double after_s = 0;
};

// `camera_bpm` has a value a second. Offsets far from `near_s` are not tried in a very long log.
std::vector<OffsetChange> FindOffsetChanges(SeriesView camera_bpm, const OximeterLog& log,
                                            double near_s);

// Where it changes, and how to split the study's row there.
std::string DescribeChanges(const std::vector<OffsetChange>& changes);

}  // namespace smartphox
