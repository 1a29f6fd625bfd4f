#pragma once

#include "smartphox/alignment/alignment.h"
#include "smartphox/core/error.h"
#include "smartphox/reference/oximeter_log.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

// There is a best offset, and it cannot be trusted.
struct UnclearOffset : Error {
  UnclearOffset(const std::string& why, double offset_s) : Error(why), best_s(offset_s) {}
  double best_s;
};

// Finds the offset at which the ups and downs of the camera's heart rate match the log's. It uses
// the beats of the log's waveform if it can, and else the displayed pulse, whose lag then becomes
// part of the offset. It never reads SpO2. Throws, saying why, unless one offset clearly wins.
Alignment AlignByPulse(const Pulse& camera, const OximeterLog& log);

}  // namespace smartphox
