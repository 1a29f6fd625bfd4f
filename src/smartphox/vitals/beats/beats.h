#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"
#include "smartphox/vitals/pulse_wave.h"
#include "smartphox/vitals/rate_track.h"

namespace smartphox {

struct Beat {
  double time_s = 0;                // Of the steepest rise.
  double template_correlation = 0;  // Correlation with the recording's typical beat.
  // The time since the beat before, if both are sound and it fits its neighbours. A missed, extra
  // or early beat leaves it missing.
  double interval_s = kMissing;
  // The time since the beat before, whatever it is. Missing after a stretch without a pulse.
  double since_last_s = kMissing;
  bool distinct = false;       // It was found by its shape, whatever the rhythm.
  bool counted = false;        // `since_last_s` is the heart's own, and counts for the heart rate.
  double noise_s = 0;          // The standard error of its time.
  double size = 0;             // On a scale that holds for a minute, if it was found by its shape.
  Doubt doubt = Doubt::kNone;  // About the count of the stretch that it is in.
};

// Times each rise to a fraction of a frame by matching it against the typical beat. It fills in
// all but `interval_s` and `counted`, on the waveform's clock. A rise that is unlikely, or is cut
// off by an end, must match well.
std::vector<Beat> TimeBeats(const PulseWave& pulse, std::vector<Rise> rises);

// The beats with times in [from_s, to_s).
std::span<const Beat> BeatsIn(const std::vector<Beat>& beats, double from_s, double to_s);

Series TimesSinceLast(std::span<const Beat> beats);

// That of the first beat that has one.
Doubt DoubtAbout(std::span<const Beat> beats);

// PhO2's test for a distorted signal (Bui 2020): the standard deviation of the times between
// beats is over 2, which is read as tenths of a second.
bool IsDistorted(SeriesView beat_times_s);

// Noise of s in the beats' times adds 6 s^2 to the square of RMSSD. This moves each beat between
// normal intervals towards the time that its neighbours suggest, the noisier ones further, until
// that share is gone. A clean beat stays where it is.
void RemoveTimingNoise(std::vector<Beat>& beats);

// It describes the intervals between beats, and is no diagnosis.
enum class Rhythm { kUnknown, kRegular, kIrregular };

// Empty if unknown.
inline const char* RhythmName(Rhythm rhythm) {
  return rhythm == Rhythm::kRegular ? "regular" : rhythm == Rhythm::kIrregular ? "irregular" : "";
}

// How far two intervals in a row differ, as a share of the most that breathing can do. Over 1 is a
// leap, which an early beat, a pause or fibrillation makes. Breathing acts through the vagus, so it
// swings a slow heart widely and a fast one hardly at all.
double LeapShare(const Beat& before, const Beat& beat);

// From each beat's `since_last_s`, sets `interval_s` and `counted`. The rhythm is irregular if the
// intervals between distinct beats leap, and regular if they are sound and come nowhere near it.
Rhythm JudgeIntervals(std::vector<Beat>& beats);

struct Rises {
  std::vector<Rise> all;
  double width_s = kMissing;  // How long the typical one is over half as steep as it gets.
};

// Which rises of the waveform are beats. Where they are distinct, they are taken as they come.
// Elsewhere they are the strong rises that best fit the tracked rate. Where distinct beats show the
// track to be a multiple or a fraction of their rate, it is corrected.
Rises FindRises(const PulseWave& pulse, RateTrack& track);

}  // namespace smartphox
