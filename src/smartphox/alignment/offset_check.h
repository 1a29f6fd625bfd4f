#pragma once

#include <string>

#include "smartphox/alignment/alignment.h"
#include "smartphox/alignment/offset_change.h"
#include "smartphox/vitals/pulse.h"

// The wrong log, or the wrong offset, still pairs; only the pulse can tell.

namespace smartphox {

struct OffsetCheck {
  enum class Outcome { kUnchecked, kConfirmed, kContradicted };
  static constexpr int kMostShiftS = 60;

  Outcome outcome = Outcome::kUnchecked;
  double pulse_offset_s = kMissing;  // Where the pulses match, if one offset stands out.
  std::string finding;               // What contradicts the offset.
  // The mean difference of the two pulses, with the offset changed by each whole second from
  // -kMostShiftS to kMostShiftS. Empty if the pulse gave the offset.
  Series misfit_bpm;
  size_t compared_s = 0;
  std::vector<OffsetChange> changes;  // They contradict any one offset.

  const char* Name() const;
  // The finding, with its remedy.
  std::string Describe() const;
};

// `rates_bpm` is the camera's heart rate each second, missing where the log cannot be trusted.
OffsetCheck CheckOffset(const Pulse& camera, SeriesView rates_bpm, const OximeterLog& log,
                        const Alignment& alignment);

// Whether pulses that match at this shift from the offset bear it out. An oximeter shows them late.
inline bool IsWithinLag(double shift_s) { return shift_s >= -6 && shift_s <= 20; }

// Whether one misfit exceeds another by more than chance would make it in so many seconds.
bool IsClearlyWorse(double misfit_bpm, double best_bpm, double compared_s);

}  // namespace smartphox
