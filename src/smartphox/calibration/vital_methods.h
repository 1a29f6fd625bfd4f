#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/papers.h"
#include "smartphox/calibration/quantity.h"
#include "smartphox/vitals/hrv.h"

// The methods for heart rate, breathing and HRV, which need no calibration.

namespace smartphox {

// One recording as they see it.
struct VitalSource {
  const Trace& trace;
  const Pulse& pulse;
  std::optional<Breathing> breathing;  // Its methods are measured together, once.
};

struct VitalMethod {
  std::string name;
  const Quantity* quantity = nullptr;
  About about;
  std::function<Rate(VitalSource& source)> measure;
  bool checks_pulse = false;  // It stays silent by itself where there is none.
};

// Those of one quantity. The toolkit's own, named "default", comes first.
std::vector<const VitalMethod*> VitalMethodsOf(const Quantity& quantity);
std::vector<std::string> VitalMethodNames(const Quantity& quantity);

// Its answers where there is a pulse, for every command alike.
Rate Apply(const VitalMethod& method, VitalSource& source);

// None where the frames' times are too rough to time a beat.
Hrv HrvOf(const Trace& trace, const Pulse& pulse);

}  // namespace smartphox
