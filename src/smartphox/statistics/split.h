#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "smartphox/statistics/pairs.h"

// Who is tested on a model trained on whom. Methods, controls and screening boundaries all follow
// one DataSplit. Recordings and subjects are indices into a Pairs, whose instants play no part.

namespace smartphox {

// It trains on the recordings of one pool, but for those of the subjects that it leaves out. So a
// thousand folds share one list, and what adds up over subjects can be had by subtraction.
struct SplitFold {
  std::string name;
  size_t pool = 0;
  std::vector<size_t> test;      // Recordings.
  std::vector<size_t> left_out;  // Subjects, in order.

  bool TrainsOn(size_t subject) const;
};

struct DataSplit {
  enum class Kind { kEachSubject, kFolds, kHoldOut, kWithin };
  Kind kind = Kind::kEachSubject;
  std::string column;                      // For the last two kinds.
  std::vector<std::vector<size_t>> pools;  // Of recordings.
  std::vector<SplitFold> folds;            // No recording is tested in two.

  // "leave-one-subject-out", "folds", "hold-out" or "within".
  const char* KindName() const;
  // For a caption, such as "holding out each phone".
  std::string Name() const;
  // For a methods section.
  std::string Sentence() const;

  // The subjects that a fold trains on, in order.
  std::vector<size_t> TrainingSubjects(const Pairs& pairs, const SplitFold& fold) const;
  // For each recording, the index of the fold that tests it.
  std::vector<size_t> FoldOfEachRecording() const;
  // With each pool's folds dealt into at most `most`. A merged fold leaves out all that its parts
  // did, so what it learns is fair to each of them.
  DataSplit Coarsened(size_t most) const;
};

// A large study is validated, and its boundaries tuned, without a twentieth of it at a time.
inline constexpr size_t kMostTuningFolds = 20;

// These throw if the split cannot be made, and say why. None trains on a subject that it tests.
DataSplit LeaveOneSubjectOut(const Pairs& pairs);
// Whole subjects, drawn by the seed into `count` groups.
DataSplit InFolds(const Pairs& pairs, size_t count, uint64_t seed);
// Tests each value of a group column on the other values.
DataSplit HoldingOut(const Pairs& pairs, const std::string& column);
// Leaves one subject out within each value of a group column.
DataSplit Within(const Pairs& pairs, const std::string& column);

}  // namespace smartphox
