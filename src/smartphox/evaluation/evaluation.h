#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/evaluation/calibrate.h"
#include "smartphox/simulation/faults.h"
#include "smartphox/statistics/agreement.h"
#include "smartphox/statistics/split.h"

// Every estimate of one run. scoring/ turns them into statistics and a verdict.

namespace smartphox {

// A ratio method's fit to the whole study, for a picture. No score comes from it.
struct CurvePicture {
  Series ratios;
  Series references;
  std::vector<size_t> subjects;
  Curve curve;
};

// The same for a method that adds up several features: points of SpO2 for a change of one of them.
struct FeatureWeight {
  std::string feature;
  double per_unit = 0;
  double per_sd = 0;
};

// The methods that were named in advance. Either may be empty.
struct AnalysisPlan {
  std::string primary;  // The verdict is about it.
  std::string against;  // It is compared with the primary one.
};

// One method's estimates, and how they came about.
struct MethodRun : Estimates {
  using Estimates::Estimates;

  About about;
  bool is_baseline = false;                   // It is the constant.
  double reach_s = kMissing;                  // How far ahead of a second its features look.
  std::map<std::string, std::string> chosen;  // By fold: the method that "auto" took.
  std::vector<Mark> marks;  // By instant. Empty unless a model made the estimates.
  std::vector<std::string> notes;
  std::optional<CurvePicture> curve;
  std::vector<FeatureWeight> weights;
  std::map<std::string, EstimatorPointer> fitted;  // By fold, for a user's method.
};

// What the floor took from a study.
struct FloorLoss {
  size_t pairs = 0;
  size_t subjects = 0;  // Who have no pair left.
  size_t from_70 = 0;   // Of those pairs, the ones within the FDA's range.

  void Add(double reference) {
    ++pairs;
    from_70 += reference >= 70 ? 1 : 0;
  }
};

// All methods for one quantity, on the same instants.
struct QuantityRun {
  Scope scope;
  Pairs pairs;
  std::vector<MethodRun> methods;
  AnalysisPlan plan;
  size_t without_reference = 0;
  FloorLoss below_floor;

  const Quantity& quantity() const { return *scope.quantity; }
  // Throws UsageError for a name that no method has. An empty plan changes nothing.
  void Follow(const AnalysisPlan& named);
  // The index of the method that the verdict is about.
  size_t Headline() const;
};

// Scores that use a person's own reference. They never mix with the others.
struct PersonalRun {
  std::string protocol;  // "offset" or "fit".
  std::string description;
  Pairs pairs;
  std::vector<Estimates> methods;
};

// The run repeated with one setting changed. It shows how much that matters; picking its best point
// would be tuning on the test subjects.
struct Sweep {
  enum class Kind { kCell, kDepth, kWindow, kFloor, kSubjects, kChannels };
  struct Point {
    double value = 0;  // Of a cell, its width; of a pair of channels, its place.
    std::string label;
    Agreement agreement;
  };

  Kind kind;
  std::string key;   // As --sweep takes it.
  std::string noun;  // What is changed, with its unit.
  std::vector<std::pair<std::string, std::vector<Point>>> methods;
};

// A fault that moves an estimate by more has made it wrong.
inline constexpr double kWrongPoints = 3;

// The SpO2 methods, tested again after one fault.
struct StressRun {
  struct Score {  // The shares are of all pairs.
    double rmse, coverage, marked_share, unmarked_wrong_share;
  };

  CameraFault fault;
  std::vector<Score> methods;
};

struct Evaluation {
  // Where the estimates come from. Without SpO2, nothing is trained.
  enum class Protocol { kCrossValidation, kModel, kPairs, kVitals };
  Protocol protocol = Protocol::kCrossValidation;
  Path file;  // The study or the table of pairs.
  StudyOptions options;
  DataSplit split;
  bool synthetic = false;
  bool trained_on_test = false;                  // A given model had seen some of these subjects.
  std::map<std::string, std::string> checksums;  // Of every input, by name.

  std::vector<QuantityRun> quantities;  // The one that the report is about comes first.
  std::vector<std::pair<std::string, std::string>> skipped;  // Methods, and why.
  std::vector<std::string> warnings;
  Problems problems;
  std::vector<StudyRow> excluded;
  std::map<std::string, double> ages;  // By subject, in their first row that has one.
  CommonLag common_lag;

  std::vector<PairedRecording> recordings;  // Without their features.
  std::vector<PersonalRun> personal;
  std::vector<Sweep> sweeps;
  std::vector<StressRun> stress;

  // Logs the warning and keeps it for the report.
  void Warn(const std::string& warning);
  // Keeps them for the verdict, and warns of each.
  void AddProblems(const Problems& found);
};

// The constant baseline, as the method "mean", where no model stands for it.
MethodRun BaselineOf(const Pairs& pairs, const DataSplit& split);

}  // namespace smartphox
