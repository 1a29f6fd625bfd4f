#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/training.h"
#include "smartphox/dataset/audit_offsets.h"
#include "smartphox/dataset/references.h"
#include "smartphox/statistics/pairs.h"

namespace smartphox {

// One way to turn a trace into features. A sweep asks for many.
struct FeatureVariant {
  FeatureOptions options;
  std::optional<PixelSize> cell;  // Merge the trace's cells up to this size, meant for 1280 x 720.
  std::vector<const Method*> methods;
};

struct DatasetOptions {
  SessionOptions session;
  std::vector<FeatureVariant> variants;  // The first is the main one.
  std::vector<const Method*> vitals;
  int jobs = 0;
  bool quiet = false;  // The study was read before, and what was found has been said.
};

// A study with its features, which are computed once and serve every fold.
struct Dataset {
  Study study;
  std::vector<PairedRecording> recordings;
  std::vector<FeatureVariant> variants;
  bool synthetic = false;
  bool has_spo2 = true;  // Else it is a heart-rate study.
  CommonLag common_lag;
  Problems problems;  // From AuditStudy.
  std::vector<std::string> warnings;

  // Logs the warning and keeps it for the report.
  void Warn(const std::string& warning);

  Scope Spo2Scope(double floor, size_t variant = 0) const {
    return {&kSpo2, variants[variant].options.window_s, floor};
  }
  // The instants that are scored, in the order of the recordings. A pair for a whole recording has
  // no time.
  Pairs Instants(const Scope& scope) const;

  // Why not every recording supports the method, or empty.
  std::string Unsupported(const Method& method, size_t variant = 0) const;
  // Of some recordings of one subject. They point into this dataset.
  SubjectWindows WindowsOf(const std::vector<size_t>& some, const Method& method, double floor,
                           size_t variant = 0) const;
  // The same for each subject, with all their recordings.
  std::vector<SubjectWindows> Windows(const Method& method, double floor) const;
};

// A study's subjects and recordings, to add instants to.
Pairs RosterOf(const Study& study);

// Holds one trace for each thread at a time, logs what it understood of each log, and audits.
Dataset LoadDataset(const Study& study, const DatasetOptions& options);

// Throws, saying why, if no recording has an instant to score. Warns of those that have none.
void RequireInstants(Dataset& dataset, double floor);

// How far ahead of a second a method's features look. Missing if a probe could not tell.
double ReachOf(const Dataset& dataset, const Method& method);

// The notes of a method's features, each once.
std::vector<std::string> FeatureNotes(const Dataset& dataset, const Method& method);

}  // namespace smartphox
