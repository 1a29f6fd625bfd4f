#pragma once

// What can be said of one recording without a reference.

#include <optional>

#include "smartphox/custom.h"
#include "smartphox/recording.h"

namespace smartphox {

struct MeasureOptions {
  std::filesystem::path model;  // From smartphox-calibrate. Without one there is no SpO2.
  std::optional<double> fps;    // For colour means without times.
  int jobs = 0;                 // 0 for every core.
  Settings settings = {};       // Any of smartphox-measure's.
  Monitor monitor = {};
  std::optional<CustomModel> custom_model = {};  // In place of `model`.
};

// For the whole recording. What could not be measured is empty.
struct Measurement {
  std::optional<double> heart_rate_bpm;
  std::optional<double> breathing_rate_bpm;
  std::optional<double> rmssd_ms;
  std::optional<double> sdnn_ms;
  std::optional<double> ratio;
  std::optional<double> spo2;
  std::vector<std::string> warnings;
  std::string json;  // All that smartphox-measure --json prints.
  // Why the model does not fit this recording. If there is any, do not rely on the SpO2.
  std::vector<std::string> spo2_doubts = {};
  std::vector<double> beats_s = {};
  std::vector<double> heart_rate_by_second = {};
  std::vector<double> spo2_by_second = {};
  std::string text = {};                   // What smartphox-measure prints.
  std::function<std::string()> html = {};  // Draws its page.
  // `spo2` is the median of the seconds that are not in doubt, and this is their lowest.
  std::optional<double> spo2_min = {};
  std::vector<bool> unreliable_by_second = {};
  // Why no calibration could get SpO2 from a clip that was filmed like this. It needs no model.
  std::vector<std::string> unusable_because = {};
};

// Measures a video, a trace or a table of colour means.
SMARTPHOX_PUBLIC Measurement Measure(const std::filesystem::path& recording,
                                     const MeasureOptions& options = {});
SMARTPHOX_PUBLIC Measurement MeasureRecording(const Recording& recording,
                                              const MeasureOptions& options = {});

}  // namespace smartphox
