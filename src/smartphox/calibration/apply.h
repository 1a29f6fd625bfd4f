#pragma once

#include "smartphox/calibration/model.h"
#include "smartphox/vitals/pulse.h"

// The one way from a model and a recording to SpO2, for measure, eval and the library alike.

namespace smartphox {

// What a recording is like in each second, whatever the method.
struct Conditions {
  Conditions() = default;
  explicit Conditions(const Pulse& pulse) : pulsing(pulse.present) {}

  // Declines the seconds that no method may answer or be trained on.
  Features Screen(Features features) const;

  std::vector<bool> pulsing;
};

// A model's answers, with an element for each second.
struct Track {
  Series value;
  Series lower;  // The 95 % interval.
  Series upper;
  Features answered;          // It has no columns, and says why a second has no value.
  std::vector<bool> outside;  // A feature is outside the range of the training.
};

Track Apply(const Model& model, const Features& features, const Conditions& conditions);

}  // namespace smartphox
