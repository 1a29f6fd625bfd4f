#pragma once

#include <vector>

#include "smartphox/dataset/dataset.h"
#include "smartphox/evaluation/pairs_columns.h"

namespace smartphox {

// What calibrating and evaluating a study have in common.
struct StudyOptions {
  SessionOptions session;
  FeatureOptions features;
  FitOptions fit;
  double floor = 70;  // References below it are left out.
  int jobs = 0;
  Where where;  // The study had only these rows.
  PairsColumnNames pairs_columns;
  Path root;  // As in Study.
};

struct Calibration {
  Model model;
  std::vector<Model> candidates;  // All that were tried, the mean among them.
  size_t subjects_used = 0;       // Those for whom the model's method had a window.
};

// Fits one method on the whole study, or for "auto" the quick method that validates best.
Calibration Calibrate(const Study& study, const MethodChoice& choice, const StudyOptions& options);

}  // namespace smartphox
