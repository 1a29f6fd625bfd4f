#pragma once

#include <vector>

#include "smartphox/vitals/beats/beat_model.h"

namespace smartphox {

// Whether many of the `rises` that are not among the `beats` come equally long after one, as early
// beats do. Movement and noise come at any time. In pauses, even the faintest are looked at.
bool RisesRecur(const std::vector<Rise>& rises, const std::vector<Rise>& beats);

// Whether cycles hold a rise that is too faint or too unlike the others to count, but may be a
// beat: one that only the pauses have, or one too late for the reflection in each cycle of a slow
// pulse. It shows in the median of many cycles. `clearance` is a beat's size over its error.
Doubt FindHiddenBeats(const Series& slope, const BeatModel& model, const std::vector<Rise>& beats,
                      double width, double clearance);

}  // namespace smartphox
