#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/calibration/model_file.h"
#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

struct EvaluationOptions {
  StudyOptions study;
  std::vector<std::string> methods;  // Empty for every quick one; "all" adds the slow ones.
  std::optional<StoredModel> model;  // Score this model, and train nothing.
  std::vector<std::string> personal;
  std::vector<std::string> sweeps;
  bool vitals = true;
};

Evaluation EvaluateStudy(const Study& study, const EvaluationOptions& options);

}  // namespace smartphox
