#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"

// Signs of early beats that are too faint to be counted. `clearance` is a beat's size over its
// standard error.

namespace smartphox {

// Whether many of the `rises` that are not among the `beats` come equally long after one, as early
// beats do. Movement and noise come at any time.
bool RisesRecur(const std::vector<Rise>& rises, const std::vector<Rise>& beats);

// Whether the median pause holds a rise that the median cycle lacks, such as a wide ventricular
// beat.
bool PausesHoldRise(const Series& slope, const std::vector<Rise>& beats, double clearance);

// How long after each beat a strong dicrotic wave peaks, or missing if the pulse has none. Every
// cycle of a regular pulse has it, within 0.43 s and lower than the beat. It follows a notch that
// falls nearly to the beat's foot, whereas an early beat rides on the run-off of the one before: in
// Liu 2022 the notch before a premature beat keeps 0.45 of the pulse.
double DicroticLag(SeriesView wave);

// Whether the median cycle of a slow pulse holds a faint rise that is too late for the reflected
// wave, as in bigeminy.
bool HasSecondRise(const Series& slope, const std::vector<Rise>& beats, double width,
                   double clearance);

}  // namespace smartphox
