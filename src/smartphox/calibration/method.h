#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "smartphox/calibration/curve.h"
#include "smartphox/calibration/moments.h"
#include "smartphox/calibration/quantity.h"
#include "smartphox/oximetry/feature_source.h"

// What a method consists of. Those for SpO2 have a file each in methods/, and method_table.cc lists
// them. Those for the vital signs are in vital_methods.cc.

namespace smartphox {

// One training window. It holds no time, no name and no reference pulse, so no method can use them.
struct Sample {
  SeriesView features;
  double spo2 = 0;
  size_t subject = 0;
};
using Samples = std::vector<Sample>;

struct FitOptions {
  CurveOptions curve;  // Its seed serves every fit.
  int epochs = 40;
};

class Estimator {
 public:
  virtual ~Estimator() = default;

  // Missing where it cannot answer.
  virtual double Estimate(SeriesView features) const = 0;
  // One estimate for each row. For an estimator whose every call is costly.
  virtual Series EstimateAll(const std::vector<SeriesView>& rows) const {
    Series estimates;
    estimates.reserve(rows.size());
    for (const SeriesView row : rows) estimates.push_back(Estimate(row));
    return estimates;
  }
  // All that Method::load needs.
  virtual Json Parameters() const = 0;

  // A ratio method has a curve, and the ratio that goes into it.
  virtual const Curve* curve() const { return nullptr; }
  virtual double Ratio(SeriesView /*features*/) const { return kMissing; }
};
using EstimatorPointer = std::shared_ptr<const Estimator>;

// What a report says of a method.
struct About {
  std::string summary;              // What it estimates from, with its source.
  std::vector<std::string> papers;  // Their keys in report/assets/papers.bib.
  std::string caveat;               // A sentence on why its figures may flatter it.
  std::string if_no_better;         // What follows if it does not beat the constant baseline.
  bool from_user = false;
  std::string departures;  // Sentences on how this run of it differs from its paper.
};

struct VitalSource;

struct Method {
  std::string name;
  About about;
  const Quantity* quantity = &kSpo2;
  // A vital sign needs no calibration, so its method has these two and none of the rest.
  std::function<Rate(VitalSource& source)> measure;
  bool checks_pulse = false;  // It stays silent by itself where there is none.

  // The width of a stored model's rows. Training takes the width from the rows, so a method that
  // is never loaded need not say.
  size_t feature_count = 0;
  const char* default_fit = nullptr;  // Null unless it is a ratio method.
  // A slow method runs only when asked for, and is fitted once in a fold: one training subject is
  // kept aside, and is the only held-out one.
  bool slow = false;
  bool is_constant = false;   // It reads nothing from the recording.
  bool reads_levels = false;  // Its estimates move with a plain gain, as a ratio's do not.
  // How far beyond its window it looks ahead, for the filter's tail and its own smoothing.
  double beyond_window_s = 2;
  bool uses_cell_size = false;
  bool uses_depth = false;     // Z.
  bool uses_channels = false;  // Its ratio is that of the two which the options name.
  std::string (*departures)(const FeatureOptions& options) = nullptr;  // As in About.
  // What the trace lacks, or empty.
  std::function<std::string(const Trace& trace)> lacks = [](const Trace&) { return std::string(); };
  std::function<Features(FeatureSource& source)> extract;
  // `training` is not empty. `validation` is empty unless the method is slow.
  std::function<EstimatorPointer(const Samples& training, const Samples& validation,
                                 const FitOptions& options)>
      fit;
  // If there is one, it is tried first, and on every window. It may give null to leave it to `fit`.
  std::function<EstimatorPointer(const std::vector<const SubjectMoments*>& subjects,
                                 const FitOptions& options)>
      fit_moments;
  std::function<EstimatorPointer(const Json& parameters)> load;
  std::vector<std::string> feature_names;  // Of a built-in method.
  // If there is one, the columns that a whole study lacks are dropped, and it is told those that
  // stay. Until then `extract` may give rows with missing values.
  std::function<void(const std::vector<size_t>& columns)> keep_columns;

  // How far ahead of a second a built-in method looks.
  double ReachS(const FeatureOptions& options) const {
    return is_constant
               ? 0
               : options.window_s / 2 + beyond_window_s + (uses_depth ? options.depth / 2.0 : 0);
  }
};

}  // namespace smartphox
