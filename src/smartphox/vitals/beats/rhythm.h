#pragma once

#include <vector>

#include "smartphox/vitals/beats/beats.h"

namespace smartphox {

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

}  // namespace smartphox
