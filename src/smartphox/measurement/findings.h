#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/apply.h"
#include "smartphox/calibration/vital_methods.h"
#include "smartphox/quality/pilot_check.h"
#include "smartphox/statistics/intervals.h"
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
  double start_s = kMissing;  // Only this part of the recording.
  double end_s = kMissing;
};

// The text shows this method's ratio before the chosen one.
inline constexpr const char* kLeadingRatioMethod = "weighted-cells";

// The RR Map of every second.
struct MapFilm {
  CellGrid grid;
  std::vector<float> ratios;  // By second and cell.
  MetaRoiChoices meta_roi;
};

struct Oxygen {
  std::string ratio_method;
  Rate ratio;  // The ratio of ratios, which needs no model.
  std::vector<std::pair<std::string, double>> ratio_by_method;  // All that the trace supports.
  std::string method;
  // Its summary is of the seconds that are not in doubt, or of all if too few of those are left.
  Rate spo2;
  double spo2_min = kMissing;       // Of the seconds that are not in doubt.
  Interval interval;                // Around the summary.
  std::vector<Mark> marks;          // Per second.
  std::vector<std::string> doubts;  // Why the summary is unreliable, if it is.
  Series lower;                     // The 95 % interval, per second.
  Series upper;
  double personal_offset = kMissing;
  std::optional<MapPicture> picture;
  // The model reads levels, and the recording is too short to show whether they were left alone.
  bool assumes_lock = false;
  MapFilm film;  // Empty without cells.

  bool IsInDoubt(size_t second) const { return marks[second] != Mark::kNone; }
};

struct Findings {
  std::string description;
  bool synthetic = false;
  Pulse pulse;
  PilotCheck capture;
  Series saturated_by_cell;  // As in Assessment.
  Annotations annotations;
  // The frames' times and colours, and the cells' mean colours as one frame.
  Trace colours;
  double start_s = 0;  // In the recording. All other times count from it.
  Series wave_t;       // The pulse's waveform, where there are frames.
  Series wave_percent;
  Rate heart_rate;
  Rate breathing;
  std::vector<std::pair<std::string, double>> heart_rate_by_method;
  std::vector<std::pair<std::string, double>> breathing_by_method;
  Hrv hrv;
  std::vector<Quality> quality;
  Oxygen oxygen;
  std::vector<std::string> caveats;   // Of the results, and not of the recording.
  std::vector<std::string> warnings;  // Those, the annotations', and why a method gave nothing.
  bool lacks_model = false;

  // `warnings`, and the one that `lacks_model` stands for.
  std::vector<std::string> AllWarnings() const;
  // Of a second, in the recording.
  double TimeOf(size_t second) const { return std::round(10 * start_s) / 10 + second; }
};

std::vector<std::string> RatioMethodNames();

// With the model's cell size, unless the options give another.
Trace ReadForExamining(const Path& recording, const FindingsOptions& options);

// Throws UsageError for options that cannot work.
Findings Examine(const Trace& trace, const FindingsOptions& options);
Findings Examine(const Path& recording, const FindingsOptions& options);

// The methods whose one feature is a ratio, which so needs no model. The leading one is first.
std::vector<const Method*> PlainRatioMethods();

// The ratio, and SpO2 if there is a model; both only where there is a pulse. The model adds to
// `annotations`.
Oxygen MeasureOxygen(FeatureSource& source, const Pulse& pulse, const FindingsOptions& options,
                     Annotations& annotations);

}  // namespace smartphox
