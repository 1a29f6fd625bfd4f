#pragma once

#include "smartphox/calibration/model.h"
#include "smartphox/vitals/pulse.h"

// The one way from a model and a recording to SpO2, for measure, eval and the library alike.

namespace smartphox {

// What a recording is like in each second, whatever the method.
struct Conditions {
  Conditions() = default;
  // Enough to screen features. Only a model needs the rest.
  explicit Conditions(const Pulse& pulse) : pulsing(pulse.present) {}
  Conditions(const Pulse& pulse, const Windowing& windowing);

  // Declines the seconds that no method may answer or be trained on.
  Features Screen(Features features) const;

  std::vector<bool> pulsing;
  std::vector<QualityIndices> light;
  Annotations annotations;
  double window_s = 0;
  CaptureSettings settings;
  double bits_a_pixel = kMissing;
};

// A model's answers, with an element for each second.
struct Track {
  Series value;
  Series lower;  // The 95 % interval.
  Series upper;
  Features answered;        // It has no columns, and says why a second has no value.
  std::vector<Mark> marks;  // Only where it has one.
  Annotations annotations;  // The recording's, with the model's added.
};

// How a recording was filmed otherwise than the model's training, with the remedy.
std::vector<Annotation> CompareCapture(const Model& model, const Conditions& conditions);

Track Apply(const Model& model, const Features& features, const Conditions& conditions);

}  // namespace smartphox
