#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/method.h"
#include "smartphox/vitals/hrv.h"

// The methods for heart rate, breathing and HRV, which need no calibration.

namespace smartphox {

// One recording as they see it.
struct VitalSource {
  const Trace& trace;
  const Pulse& pulse;
  std::optional<Breathing> breathing;  // Its methods are measured together, once.
};

// Those of one quantity. The toolkit's own, named "default", comes first.
std::vector<const Method*> VitalMethodsOf(const Quantity& quantity);
std::vector<std::string> VitalMethodNames(const Quantity& quantity);

// Its answers where there is a pulse, for every command alike.
Rate Apply(const Method& method, VitalSource& source);

}  // namespace smartphox
