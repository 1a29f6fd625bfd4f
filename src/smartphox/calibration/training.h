#pragma once

#include <vector>

#include "smartphox/calibration/model.h"

namespace smartphox {

// One subject's paired windows for one method, with what every fold needs of them.
struct SubjectWindows {
  SubjectWindows() = default;
  SubjectWindows(const Method& method, Samples paired, Series declined = {});

  Samples samples;
  Series declined_spo2;  // The references where the method has no features.
  double spo2_sum = 0;
  Series low;  // Of each feature.
  Series high;
  SubjectMoments moments;  // If the method can be fitted from them.
  SubjectDistribution light;
};
using TrainingSet = std::vector<const SubjectWindows*>;

TrainingSet Everyone(const std::vector<SubjectWindows>& subjects);

// Fits on these subjects and no others. Fills the model's first group of fields, but for the
// validation of a quick method.
Model FitModel(const MethodChoice& choice, const TrainingSet& subjects, const FitOptions& options);

// Of a quick method: by leaving out each subject in turn; above ten subjects, a fifth at a time.
Validation Validate(const MethodChoice& choice, const TrainingSet& subjects,
                    const FitOptions& options);

// Both.
Model TrainModel(const MethodChoice& choice, const TrainingSet& subjects,
                 const FitOptions& options);

// The model with the least validation RMSE; the first if none was validated.
const Model& BestValidated(const std::vector<const Model*>& models);

}  // namespace smartphox
