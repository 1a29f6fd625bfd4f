#pragma once

#include "smartphox/calibration/model.h"
#include "smartphox/vitals/pulse.h"

// The one way from a model and a recording to SpO2, for measure, eval and the library alike.

namespace smartphox {

// What a recording is like in each second, whatever the method.
struct Conditions {
  Conditions() = default;
  // Enough to screen features. Only a model needs the light.
  explicit Conditions(const Pulse& pulse) : pulsing(pulse.present) {}
  Conditions(const Pulse& pulse, const Windowing& windowing)
      : pulsing(pulse.present), light(QualityIndicesOf(windowing)) {}

  // Declines the seconds that no method may answer or be trained on.
  Features Screen(Features features) const;

  std::vector<bool> pulsing;
  std::vector<QualityIndices> light;
};

// Why a second's SpO2 is marked as unreliable. Of the faults of its light, the first that holds is
// given. kRange is a bit that may be added to any of them.
enum class Mark : uint8_t { kNone, kGlitch, kRhythm, kSaturated, kColour, kNoise, kRange = 8 };

// A few words, for a chart or a table.
const char* MarkName(Mark mark);
// For each mark that is on `least_share` of the answers or more: how often, and what to do.
std::vector<std::string> MarkWarnings(const std::vector<Mark>& marks, size_t answered,
                                      double least_share = 0);

// A model's answers, with an element for each second.
struct Track {
  Series value;
  Series lower;  // The 95 % interval.
  Series upper;
  Features answered;        // It has no columns, and says why a second has no value.
  std::vector<Mark> marks;  // Only where it has one.
};

Track Apply(const Model& model, const Features& features, const Conditions& conditions);

}  // namespace smartphox
