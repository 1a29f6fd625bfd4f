#pragma once

#include "smartphox/statistics/significance.h"
#include "smartphox/statistics/split.h"

// Guesses that see no camera. Each is the mean reference of a fold's training subjects, among the
// instants that are like the tested one in some way.

namespace smartphox {

struct Control {
  enum class Kind { kConstant, kStopwatch };
  Kind kind = Kind::kConstant;
  std::string name;     // Its key in the report.
  std::string label;    // In a table.
  std::string noun;     // In a sentence.
  std::string summary;  // What it guesses.
  // Instants are alike if their places are within a reach. The first reach gives the guess that is
  // shown. The others are there since reading the same thing more finely is no skill.
  Series places;
  Series reaches{0};
  std::vector<Series> guesses;  // For each reach. Missing throughout if it has nothing to go by.
};

// The constant, and then the stopwatch.
std::vector<Control> ControlsOf(const Pairs& pairs, const DataSplit& split);

// The mean of `values` among each fold's training subjects, at each instant that the fold tests.
// Missing values are passed over, and a lone subject gets their own mean.
Series TrainingMeans(const Pairs& pairs, const DataSplit& split, SeriesView values);

// The constant that is fair to these estimates: it has seen what they have seen.
Series FairConstant(const Pairs& pairs, const DataSplit& split, const Estimates& estimates);

// To beat a control, estimates must beat it at every reach.
Contest AgainstControl(const Pairs& pairs, const DataSplit& split, const Estimates& estimates,
                       const Control& control);

}  // namespace smartphox
