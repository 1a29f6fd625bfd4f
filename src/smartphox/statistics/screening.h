#pragma once

#include <vector>

#include "smartphox/statistics/intervals.h"
#include "smartphox/statistics/roc.h"
#include "smartphox/statistics/split.h"

namespace smartphox {

// The outcome of calling every estimate below a boundary.
struct Calls {
  double boundary = kMissing;  // The mean, if the subjects' differ.
  Share sensitivity;
  Share specificity;
};

// How well a method finds references below one of kScreeningLevels.
struct Screening {
  double level = 0;
  Calls at_level;               // By the level itself.
  Calls tuned;                  // Each subject by a boundary tuned without them.
  std::vector<RocPoint> curve;  // Thinned, for drawing.
  double auc = kMissing;
  Interval auc_interval;
  double mean_subject_auc = kMissing;  // Hoffman 2022 averages the subjects.
};

// For each level.
std::vector<Screening> Screen(const Pairs& pairs, const Estimates& estimates);

// For estimates that needed no training: each recording's boundaries, from its fold's training
// pairs.
std::vector<PerLevel> TuneBoundaries(const Pairs& pairs, const DataSplit& split,
                                     SeriesView estimates);

// Hypoxaemia that would go untreated: a reference below the first, with an estimate from the
// second.
inline constexpr double kHypoxaemicSpo2 = 88;
inline constexpr double kReassuringSpo2 = 92;
// Its share among the references below 88 %.
Share MissedHypoxaemia(const Pairs& pairs, SeriesView estimates);
// Its share among the estimates of 92 to 96 % (Sjoding 2020).
Share OccultHypoxaemia(const Pairs& pairs, SeriesView estimates);

}  // namespace smartphox
