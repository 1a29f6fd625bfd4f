#pragma once

#include "smartphox/evaluation/evaluation.h"

// Protocols that use a person's own reference.

namespace smartphox {

// Shifts each recording's estimates by their mean error in its first 20 s, which are not scored.
PersonalRun CorrectOffsets(const Pairs& pairs, const std::vector<MethodRun>& methods);

// Scully's protocol: each recording is estimated by a fit to the same person's other recordings.
// Applies to the ratio methods and the mean.
PersonalRun FitEachPerson(const Dataset& dataset, const std::vector<MethodChoice>& choices,
                          const StudyOptions& options);

}  // namespace smartphox
