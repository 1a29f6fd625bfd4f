#pragma once

#include <string>
#include <vector>

#include "smartphox/vitals/accelerometer.h"
#include "smartphox/vitals/pressure.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

// Of the 10 s around one second.
struct Quality {
  // 0 to 1: the share of the window in sound beats, times their template correlation.
  double score = 0;
  double q_kurt = kMissing;
  double perfusion_percent = kMissing;  // Peak to peak, in the best channel.
  double clipped_percent = 0;           // Clipped or black pixels, in that channel.
  Pressure pressure = Pressure::kUnknown;
};

// SmartPhOx's Q_kurt (Kateu 2022): the kurtosis of the window's amplitude spectrum over that of a
// sine at the heart rate. It is near 1 for a clean pulse.
double QKurt(SeriesView window, double rate_hz, double heart_hz);

// Per second. Annotates the seconds in which the pulse is poor. `accelerometer` may be null.
std::vector<Quality> MeasureQuality(const Pulse& pulse, const Accelerometer* accelerometer,
                                    Assessment& assessment);

}  // namespace smartphox
