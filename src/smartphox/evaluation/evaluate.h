#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/model_file.h"
#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

// At most one is given. With none, each subject is left out in turn.
struct SplitOptions {
  int folds = 0;
  std::string hold_out;  // A group column.
  std::string within;

  int Count() const {
    return (folds > 0 ? 1 : 0) + (hold_out.empty() ? 0 : 1) + (within.empty() ? 0 : 1);
  }
};

struct EvaluationOptions {
  StudyOptions study;
  SplitOptions split;
  std::vector<std::string> methods;  // Empty for every quick one; "all" adds the slow ones.
  AnalysisPlan plan;                 // Its methods run whether or not `methods` names them.
  std::optional<StoredModel> model;  // Score this model, and train nothing.
  std::vector<std::string> personal;
  std::vector<std::string> sweeps;
  std::vector<std::string> stress;  // The names of faults.
  bool vitals = true;
  // The caller's own. They run whether or not `methods` names them.
  std::vector<std::shared_ptr<const Method>> custom_methods;

  std::vector<const Method*> CustomMethodsOf(const Quantity& quantity) const;
};

// Throws UsageError for a name that is unknown, or that a custom method may not have.
void CheckMethodNames(const EvaluationOptions& options);

Evaluation EvaluateStudy(const Study& study, const EvaluationOptions& options);
// For finished estimates from any device.
Evaluation EvaluatePairs(const Path& path, const Quantity& quantity, const StudyOptions& options,
                         const AnalysisPlan& plan = {});

// Parts of EvaluateStudy, in evaluate_model.cc and personal.cc.

// Adds the estimates of a model that was fitted elsewhere, beside the constant baseline, and warns
// if it has seen these subjects or has not seen these capture settings.
void ScoreModel(const Dataset& dataset, const StoredModel& stored, Evaluation& evaluation);
// Shifts each recording's estimates by their mean error in its first 20 s, which are not scored.
PersonalRun CorrectOffsets(const Pairs& pairs, const std::vector<MethodRun>& methods);
// Scully's protocol: each recording is estimated by a fit to the same person's other recordings.
// Applies to the ratio methods and the mean.
PersonalRun FitEachPerson(const Dataset& dataset, const std::vector<MethodChoice>& choices,
                          const StudyOptions& options);

}  // namespace smartphox
