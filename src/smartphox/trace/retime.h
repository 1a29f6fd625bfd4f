#pragma once

#include "smartphox/trace/trace.h"

// Slow motion and time-lapse are stamped at the rate at which they play. These put the times of
// the filming in their place, and say so in the capture's warnings.

namespace smartphox {

// What a file says of its own speed.
struct SpeedMarks {
  std::string kind;              // "slow motion" or "time-lapse", where it names one.
  double filmed_fps = kMissing;  // Ordinary videos give this too.
  bool has_sound = false;
};

// Uses the true rate if the marks give one, and sets `false_time` if they only name a kind.
void ApplySpeedMarks(const SpeedMarks& marks, Trace& trace);

// Notes that the times are false and that the true rate is unknown.
void MarkFalseTime(const std::string& kind, Capture& capture);

// What the user says of the rate of filming.
struct GivenRate {
  double fps = kMissing;       // Only for slow motion, time-lapse, and a video without times.
  double true_fps = kMissing;  // For any.

  // The one that applies, or missing.
  double For(const Capture& capture) const;
};

// The rate of a video that has no times, which is noted in `capture`. Throws if none was given.
double RateOfUntimed(const GivenRate& rate, Capture& capture);

void ApplyGivenRate(const GivenRate& rate, Trace& trace);

}  // namespace smartphox
