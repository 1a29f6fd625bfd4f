#pragma once

#include <string>
#include <vector>

#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

std::vector<std::string> SweepNames();

// The sweeps of one run. "auto" is in none.
class SweepPlan {
 public:
  // Adds the variants that they need to `variants`, whose first is the main one.
  SweepPlan(const std::vector<std::string>& names, const std::vector<MethodChoice>& choices,
            std::vector<FeatureVariant>& variants);

  // Points that the recordings cannot support are left out, and a sweep may so have no method.
  std::vector<Sweep> Run(const Dataset& dataset, const DataSplit& split,
                         const StudyOptions& options) const;

 private:
  struct Planned {
    Sweep sweep;
    std::vector<MethodChoice> choices;
    size_t first_variant = 0;  // Of its values, if they change the features.
  };
  std::vector<Planned> planned_;
};

// The numbers of subjects of a learning curve, up to `most`: each for a small study, and nine for a
// large one.
std::vector<size_t> TrainingSizes(size_t most);

// The split with each fold trained on only `size` of its subjects, drawn by the seed alone. They
// stand in a ring, and `turn`, from 0 to 1, says where on it the draw starts. So even turns use
// each subject about as often, and a larger draw holds the smaller one.
DataSplit WithTrainingSize(const DataSplit& split, const Pairs& pairs, size_t size, double turn,
                           uint64_t seed);

}  // namespace smartphox
