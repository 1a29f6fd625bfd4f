#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/model.h"
#include "smartphox/calibration/vital_methods.h"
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
  // Behind Oxygen::ratio. If empty it is the model's, else Meta-ROI, else the full frame.
  std::string ratio_method;
  std::optional<Model> model;
  Path accelerometer;
  double reference_spo2 = kMissing;  // An oximeter's reading during the first 20 s.
  int jobs = 0;
};

// The text and the page show this method's ratio before the chosen one.
inline constexpr const char* kLeadingRatioMethod = "weighted-cells";

struct Oxygen {
  std::string ratio_method;
  Rate ratio;  // The ratio of ratios, which needs no model.
  std::vector<std::pair<std::string, double>> ratio_by_method;  // All that the trace supports.
  Series leading_ratio;  // Per second, by kLeadingRatioMethod; empty without cells.
  std::string method;
  Rate spo2;
  std::vector<std::string> doubts;  // Why the model does not fit; the SpO2 is then unreliable.
  Series lower;                     // The 95 % interval, per second.
  Series upper;
  double personal_offset = kMissing;
  std::optional<MapPicture> picture;
};

struct Findings {
  std::string description;
  bool synthetic = false;
  Pulse pulse;
  Series wave_t;  // The pulse's waveform, where there are frames.
  Series wave_percent;
  Rate heart_rate;
  Rate breathing;
  std::vector<std::pair<std::string, double>> heart_rate_by_method;
  std::vector<std::pair<std::string, double>> breathing_by_method;
  Hrv hrv;
  std::vector<Quality> quality;
  Oxygen oxygen;
  std::vector<std::string> warnings;
};

std::vector<std::string> RatioMethodNames();

// With the model's cell size, unless the options give another.
Trace ReadForExamining(const Path& recording, const FindingsOptions& options);

// Throws UsageError for options that cannot work.
Findings Examine(const Trace& trace, const FindingsOptions& options);
Findings Examine(const Path& recording, const FindingsOptions& options);

}  // namespace smartphox
