#pragma once

#include <string>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/quality/assessment.h"
#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/pulse_wave.h"
#include "smartphox/vitals/rate_track.h"

namespace smartphox {

// A heart rate or a breathing rate, per minute.
struct Rate {
  Series per_second;
  double overall = kMissing;
  std::string reason;  // Why `overall` is missing.
};

// The toolkit's own reading of the pulse, which HRV, breathing and quality build on.
struct Pulse {
  // Annotates the recording if it shows too little pulse.
  explicit Pulse(Assessment& assessment);
  explicit Pulse(Assessment&& assessment) : Pulse(assessment) {}
  explicit Pulse(const Trace& trace) : Pulse(Assessment(trace)) {}

  double duration_s;
  // These two are on the waveform's own clock, and the others on the recording's.
  PulseWave waveform;
  RateTrack track;

  std::vector<Beat> beats;    // Only where there is a pulse.
  std::vector<bool> present;  // Per second: whether its window holds a pulse.
  Rate heart_rate;
  Rhythm rhythm = Rhythm::kUnknown;
  // Whether the heart rate is missing for the recording's time, and not for its picture: the time
  // is false, or the pulse is out of range. Such a pulse is still `present`.
  bool untimed = false;
  std::string doubt;     // Why the frame rate may be wrong, although there is a heart rate.
  std::string mistimed;  // Why the frames' times do not serve for the intervals between beats.

 private:
  // As if it had been filmed `speed` times as fast, and whatever the rate.
  Pulse(const Trace& trace, const std::vector<size_t>& jumps, double speed);
  double RateAtAnySpeed(const Assessment& assessment) const;
  void ReadBetweenDisturbances(const Assessment& assessment);
  void SetRates();
  void Withhold(std::string reason);

  bool has_beats_ = false;    // Even if they are the encoder's, or cannot be counted.
  double rise_s_ = kMissing;  // For how long the typical beat is over half as steep as it gets.
};

}  // namespace smartphox
