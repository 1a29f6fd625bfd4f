#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/evaluation/evaluation.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/scoring/fda.h"
#include "smartphox/scoring/verdict.h"
#include "smartphox/statistics/controls.h"
#include "smartphox/statistics/errors.h"
#include "smartphox/statistics/screening.h"
#include "smartphox/statistics/tracking.h"

// Every figure of one run, and its verdict. The report only shows them.

namespace smartphox {

struct ScoringOptions {
  std::string fda_profile = "2013-reflectance";
  std::string skin_scale = "auto";
  bool brief = false;  // The report has only its main files.
};

// A share of readings, among all subjects and then in each band of skin tone.
struct ShareByTone {
  Share all{0};
  std::vector<std::pair<std::string, Share>> by_tone;
};

// The statistics that only SpO2 has.
struct OxygenScore {
  FdaVerdict fda;
  double interval_held = kMissing;  // The share of references within the estimates' 95 % intervals.
  double interval_width = kMissing;
  Parts by_range;
  Parts by_floor;
  ShareByTone missed;
  ShareByTone occult;
  std::vector<DifferentialBias> differential_bias;  // Empty without skin tones.
  std::vector<Screening> screening;
  // Of the seconds that measure would leave unmarked, of those that it would mark, and of each mark
  // that occurs. Empty unless a model made the estimates.
  Parts by_mark;
};

struct MethodScore {
  const MethodRun* run = nullptr;
  Errors errors;
  Tracking tracking;
  std::vector<ControlComparison> against_controls;  // Against each control.
  std::optional<OxygenScore> oxygen;

  const std::string& name() const { return run->name; }
  const Agreement& agreement() const { return errors.agreement; }
};

struct ControlScore {
  Control control;
  Agreement agreement;
  PairedComparison against_constant;
  bool is_informed = false;        // It has a lower RMSE than the constant, at some reach.
  bool gives_answer_away = false;  // It is clearly better.
};

// The MAE of `a` minus that of `b`, paired by subject.
struct MethodComparison {
  std::string a;
  std::string b;
  MeanTest test;
};

struct QuantityScore {
  const QuantityRun* run = nullptr;
  std::vector<ControlScore> controls;  // As ControlsOf gives them.
  std::vector<MethodScore> methods;
  std::vector<MethodComparison> comparisons;
  size_t headline_index = 0;
  std::optional<MethodComparison> planned;  // Of the primary method with the one named against it.

  const Quantity& quantity() const { return run->quantity(); }
  const Pairs& pairs() const { return run->pairs; }
  const MethodScore& headline() const { return methods[headline_index]; }
  // The constant unless a method stands for it, the stopwatch, and the groups' that are informed.
  std::vector<const ControlScore*> ControlsBesideMethods() const;
};

// How SpO2 stands against one of the FDA's profiles, whatever the method.
struct FdaStudy {
  const FdaProfile* profile = nullptr;
  std::optional<SkinTones> tones;
  std::vector<StudyCheck> checks;
  bool constant_is_below = false;
};

// The rows that the study leaves out, in whole or in part.
struct Exclusions {
  size_t recordings = 0;
  size_t subjects = 0;  // Who have no other row.
  size_t trimmed = 0;
  size_t unaligned = 0;  // Recordings that could not be paired with their logs.
};

// How one of kPlainSignals follows the reference within one recording.
struct SignalTrend {
  double r = kMissing;
  double slope = kMissing;  // Its change for one point of SpO2.
};

// It points into itself, and so cannot be copied.
struct Results {
  Results(Evaluation run, const ScoringOptions& options, Provenance origin);
  Results(const Results&) = delete;
  Results& operator=(const Results&) = delete;

  const QuantityScore& main() const { return quantities[0]; }
  bool IsVoid() const { return verdict.status == Verdict::Status::kVoid; }
  // The median correlation of a signal over the recordings.
  double TypicalR(size_t signal) const;

  Evaluation evaluation;
  Provenance provenance;
  std::vector<QuantityScore> quantities;  // As in the evaluation.
  std::optional<FdaStudy> fda;            // If the main quantity is SpO2.
  std::vector<Parts> personal;            // For each personal protocol, by method.
  Exclusions exclusions;
  bool brief = false;
  // By signal and then by recording. Empty without recordings and SpO2.
  std::vector<std::vector<SignalTrend>> signals;
  Verdict verdict;
};

}  // namespace smartphox
