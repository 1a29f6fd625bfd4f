#pragma once

#include "smartphox/trace/trace.h"

// A camera films evenly, but an app that stamps each frame when it arrives may get several at once.
// Such stamps move every beat, by up to the length of a burst, and look like dropped frames.

namespace smartphox {

// If the frames were stamped in bursts, gives them the times of an even clock, from 0, with a gap
// wherever frames were truly lost, and says so in the capture's warnings. Other times stay as they
// are, however uneven. Stamps may be equal, and the trace need not be valid. Returns whether it
// changed them.
bool RestoreBurstTimes(Trace& trace);

// It sets `rough_times`, with this warning, if no even clock fits the bursts, or two do, or too
// many frames were lost at unknown places within them.
inline constexpr std::string_view kRoughTimesWarning =
    "its frames were stamped on arrival, in bursts, and their even times could be restored only "
    "roughly, which gives no HRV; store the camera's own timestamps";

}  // namespace smartphox
