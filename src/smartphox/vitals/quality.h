#pragma once

#include <string>
#include <vector>

#include "smartphox/trace/trace.h"
#include "smartphox/vitals/accelerometer.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

enum class Pressure { kUnknown, kWeak, kAppropriate, kStrong };
const char* PressureName(Pressure pressure);

// Per second. Pressing flattens the fingertip and so lowers the variance of the Laplacian, which
// Bui 2020 reads in windows of 1 s at steps of 0.5 s. A second is weak or strong if two of the
// three windows over it are. The paper gives no thresholds, and codecs differ, so a window is
// compared with the recording's own median. Unknown on colour means.
std::vector<Pressure> JudgePressure(const Trace& trace);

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
