#pragma once

#include <vector>

#include "smartphox/evaluation/evaluation.h"

// The one loop over folds.

namespace smartphox {

// SpO2 methods trained and tested on one split of a dataset. It points into its arguments.
class FoldRunner {
 public:
  FoldRunner(const Dataset& dataset, const DataSplit& split, const StudyOptions& options,
             size_t variant = 0);

  const Pairs& pairs() const { return pairs_; }

  // What is wrong with a user's method, by trying it.
  Problems Probe(const Method& method) const;
  // With intervals and screening boundaries. A method is trained once, however often it is needed.
  MethodRun CrossValidate(const MethodChoice& choice);
  // The models behind that, by fold.
  std::vector<const Model*> Validated(const MethodChoice& choice);
  // The estimates alone, which are several times quicker to make.
  Estimates Estimate(const MethodChoice& choice) const;
  // Applies each fold's model to the recordings that the fold tests.
  MethodRun Predict(const std::string& name, const std::vector<const Model*>& models) const;

  // Whether a user's models must know if they read levels. That costs another run of the features.
  bool meets_auto_exposure = false;

 private:
  std::vector<Model> Train(const MethodChoice& choice, bool validate) const;
  void MeasureGainShift(std::vector<Model>& models) const;

  const Dataset& dataset_;
  const DataSplit& split_;
  StudyOptions options_;
  size_t variant_;
  Pairs pairs_;
  std::map<std::string, std::vector<Model>> trained_;
};

// Gives the run the model's curve or its weights, if it has either.
void DescribeFit(const Model& model, const std::vector<SubjectWindows>& windows, MethodRun& run);

// In stress.cc. By how many points the estimates move when the picture is a tenth darker, in a few
// recordings, each with its model. It is the upper quartile over their seconds.
double GainShift(const Dataset& dataset, const std::vector<const Model*>& by_recording,
                 const StudyOptions& options);
// `models` are by method of the evaluation's first run, and by fold. Each thread holds a trace and
// one faulty copy of it.
void AddStress(const Dataset& dataset, const std::vector<CameraFault>& faults,
               const std::vector<std::vector<const Model*>>& models, Evaluation& evaluation);

}  // namespace smartphox
