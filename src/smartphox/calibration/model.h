#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/capture_settings.h"
#include "smartphox/calibration/method_table.h"
#include "smartphox/calibration/training_distribution.h"
#include "smartphox/core/problem.h"
#include "smartphox/statistics/roc.h"

namespace smartphox {

// Estimates are kept within this range.
inline constexpr double kLowestSpo2 = 50;
inline constexpr double kHighestSpo2 = 100;

// The start of a recording, during which a person's one reference reading may be taken.
inline constexpr double kPersonalReadingS = 20;

// From training subjects that the estimator in question had not seen. All is missing if there was
// only one training subject.
struct Validation {
  double rmse = kMissing;  // A declined window counts with the error of the training mean.
  // The 2.5th and 97.5th percentiles of reference minus estimate.
  double interval_low = kMissing;
  double interval_high = kMissing;
  // The estimate below which to call each screening level.
  PerLevel boundaries{kMissing, kMissing, kMissing};
  double constant_rmse = kMissing;  // Of the training mean, on the same windows as `rmse`.
};

// A fitted method, with all that is needed to apply it and to know when not to.
struct Model {
  MethodChoice choice;
  EstimatorPointer estimator;  // Null if the method declined every training window.
  Validation validation;
  Series feature_low;  // The range of each feature in training.
  Series feature_high;
  size_t windows = 0;
  // The mean SpO2 of the windows that it was trained on, before any thinning. Missing if there were
  // none, or if its file does not say.
  double training_mean = kMissing;
  TrainingDistribution light;

  FeatureOptions features;
  std::optional<PixelSize> cell;  // If not the default.
  std::vector<std::string> subjects;
  std::vector<std::string> recording_checksums;
  std::vector<Series> frame_marks;  // Runs of the sums of a frame's three channels.
  CaptureSettings settings;
  // The fewest and the most bits a pixel among its videos.
  double least_bits = kMissing;
  double most_bits = kMissing;
  // How many points its estimates move if every channel is a tenth darker. Missing if that was
  // not measured.
  double gain_shift = kMissing;
  bool synthetic = false;
  Problems problems;  // Of its study.

  // Missing where it cannot answer.
  double Estimate(SeriesView row) const;
  Series EstimateAll(const std::vector<SeriesView>& rows) const;
  // Whether it needs the exposure to be locked. Its method tells if nothing was measured.
  bool ReadsLevels() const;
  // The 95 % interval around an estimate.
  std::pair<double, double> Interval(double estimate) const;
  // Whether each feature is in the range of the training, or as near as a new subject would be.
  bool IsWithinTraining(SeriesView row) const;
};

// Missing stays missing.
double ClampSpo2(double spo2);

}  // namespace smartphox
