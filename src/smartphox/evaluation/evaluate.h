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
  std::string
      primary;  // The one that the verdict is about. It runs whether or not `methods` names it.
  std::optional<StoredModel> model;  // Score this model, and train nothing.
  std::vector<std::string> personal;
  std::vector<std::string> sweeps;
  bool vitals = true;
  // The caller's own. They run whether or not `methods` names them.
  std::vector<std::shared_ptr<const Method>> custom_methods;
  std::vector<std::shared_ptr<const VitalMethod>> custom_vitals;
};

// Throws UsageError for a name that is unknown, or that a custom method may not have.
void CheckMethodNames(const EvaluationOptions& options);

Evaluation EvaluateStudy(const Study& study, const EvaluationOptions& options);

}  // namespace smartphox
