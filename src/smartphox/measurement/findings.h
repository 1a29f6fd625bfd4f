#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/model.h"
#include "smartphox/study/recording.h"
#include "smartphox/vitals/hrv.h"
#include "smartphox/vitals/quality.h"

// Everything that can be said of one recording without a reference.

namespace smartphox {

struct FindingsOptions {
  RecordingOptions recording;
  FeatureOptions features;  // A model brings its own.
  std::string heart_rate_method = "default";
  std::string breathing_method = "default";
  std::optional<Model> model;
  Path accelerometer;
  double reference_spo2 = kMissing;  // An oximeter's reading during the first 20 s.
  int jobs = 0;
};

struct Oxygen {
  std::string ratio_method;
  Rate ratio;  // The ratio of ratios, which needs no model.
  std::string method;
  Rate spo2;
  Series lower;  // The 95 % interval, per second.
  Series upper;
  double personal_offset = kMissing;
  std::optional<MapPicture> picture;
};

struct Findings {
  std::string description;
  bool synthetic = false;
  Pulse pulse;
  Rate heart_rate;
  Rate breathing;
  std::vector<std::pair<std::string, double>> heart_rate_by_method;
  std::vector<std::pair<std::string, double>> breathing_by_method;
  Hrv hrv;
  std::vector<Quality> quality;
  Oxygen oxygen;
  std::vector<std::string> warnings;
};

Findings Examine(const Path& recording, const FindingsOptions& options);

}  // namespace smartphox
