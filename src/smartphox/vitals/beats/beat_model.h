#pragma once

#include <vector>

#include "smartphox/vitals/beats/rise.h"

namespace smartphox {

// A band-passed waveform as copies of one shape, at any times and of any sizes, plus autoregressive
// noise. The copies add up, so a beat that rides on the one before is seen as well as any, and the
// reflected wave is part of the shape and no beat.
class BeatModel {
 public:
  // The shape's rise is `width` wide, and it may have any detail until `detail` after that. From
  // then on it only drains away, so that it cannot take in another beat.
  BeatModel(SeriesView wave, double width, double detail);

  // Learns the shape and the colour of the noise from these beats, by least squares.
  void Fit(const std::vector<Rise>& beats);
  // Starting from these: every copy of the shape that the waveform may hold, by matching pursuit.
  std::vector<Rise> Decompose(std::vector<Rise> rises);

 private:
  void FitShape(const std::vector<Rise>& beats);

  ptrdiff_t soonest_;  // From one copy to the next.
  std::vector<Series> basis_;
  Series shape_;
  // These are at kSpectrumRateHz, which is enough for the sums.
  Series sparse_;
  Series weights_;   // Movement counts for little.
  Series whitener_;  // A filter.
};

}  // namespace smartphox
