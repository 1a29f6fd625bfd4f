#pragma once

#include "smartphox/measurement/findings.h"

namespace smartphox {

// The methods whose one feature is a ratio, which so needs no model. The leading one is first.
std::vector<const Method*> PlainRatioMethods();

// The ratio, and SpO2 if there is a model; both only where there is a pulse. The model adds to
// `annotations`.
Oxygen MeasureOxygen(FeatureSource& source, const Pulse& pulse, const FindingsOptions& options,
                     Annotations& annotations);

}  // namespace smartphox
