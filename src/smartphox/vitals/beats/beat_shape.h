#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"

namespace smartphox {

struct ShapedBeats {
  std::vector<Rise> rises;
  double width = kMissing;  // For how long a rise is over half as steep as it gets.
  double clearance = 0;     // The usual size of a rise, over its standard error.
  Doubt doubt = Doubt::kNone;
};

// Finds beats by their shape, whatever their rhythm, in a minute or so of the waveform.
ShapedBeats FindByShape(SeriesView wave);

}  // namespace smartphox
