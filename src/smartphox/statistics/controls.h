#pragma once

#include "smartphox/statistics/significance.h"
#include "smartphox/statistics/split.h"

// Guesses that see no camera. Each is the mean reference of a fold's training subjects, among the
// instants that are like the tested one in some way.

namespace smartphox {

struct Control {
  enum class Kind { kConstant, kStopwatch, kGroup };
  Kind kind = Kind::kConstant;
  std::string name;     // Its key in the report; of a group's, the column.
  std::string label;    // In a table.
  std::string noun;     // In a sentence.
  std::string summary;  // What it guesses.
  // Instants are alike if their places are within a reach. The first reach gives the guess that is
  // shown. The others are there since reading the same thing more finely is no skill.
  Series places;
  Series reaches{0};
  std::vector<Series> guesses;  // For each reach. Missing throughout if it has nothing to go by.
};

// The constant, the stopwatch, and then one for each group column that has several values.
std::vector<Control> ControlsOf(const Pairs& pairs, const DataSplit& split);

// The mean of `values` among each fold's training subjects, at each instant that the fold tests.
// Missing values are passed over, and a lone subject gets their own mean.
Series TrainingMeans(const Pairs& pairs, const DataSplit& split, SeriesView values);

// The constant that is fair to these estimates: it has seen what they have seen.
Series FairConstant(const Pairs& pairs, const DataSplit& split, const Estimates& estimates);

// Whether estimates go with the reference where that departs from a control. The control's way of
// guessing is applied to the estimates too, and taken out of both. So estimates that know only what
// it knows are left with nothing, however much better they know it.
struct PartialCorrelation {
  double slope = kMissing;  // Of the estimates' departures on the reference's.
  MeanTest correlation;     // Of the two, by subject.

  bool IsReal() const { return slope >= 0.1; }
  // Subjects serve as each other's control, which makes the interval a little too narrow.
  bool IsShown() const { return IsReal() && correlation.interval.low > 0.05; }
};

struct ControlComparison : PairedComparison {
  PartialCorrelation partial;  // Not for the constant.
  // They beat it, or have the lower RMSE and follow the reference.
  bool knows_more = false;
};

// To beat a control, estimates must beat it at every reach.
ControlComparison AgainstControl(const Pairs& pairs, const DataSplit& split,
                                 const Estimates& estimates, const Control& control);

}  // namespace smartphox
