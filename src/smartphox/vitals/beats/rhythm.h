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

// From each beat's `since_last_s`, sets `interval_s` and `counted`. The rhythm is irregular if the
// intervals between distinct beats leap back and forth, which neither movement nor the smooth
// swing of breathing does. It is unknown if too few beats are sound to tell.
Rhythm JudgeIntervals(std::vector<Beat>& beats);

}  // namespace smartphox
