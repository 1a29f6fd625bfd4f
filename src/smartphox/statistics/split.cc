#include "smartphox/statistics/split.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/random.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

using Indices = std::vector<size_t>;

Indices AllRecordings(const Pairs& pairs) {
  Indices all(pairs.recordings.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// A fold for each subject of the recordings `tested`, on the split's last pool.
std::vector<SplitFold> FoldsBySubject(const Pairs& pairs, const Indices& tested,
                                      const DataSplit& split, const std::string& prefix) {
  std::map<size_t, Indices> by_subject;
  for (const size_t r : tested) by_subject[pairs.recordings[r].subject].push_back(r);
  std::vector<SplitFold> folds;
  for (const auto& [subject, own] : by_subject)
    folds.push_back({prefix + pairs.subjects[subject], split.pools.size() - 1, own, {subject}});
  return folds;
}

void Absorb(const SplitFold& part, SplitFold& whole) {
  whole.pool = part.pool;
  Append(whole.test, part.test);
  for (const size_t subject : part.left_out)
    whole.left_out.insert(std::ranges::upper_bound(whole.left_out, subject), subject);
}

std::map<std::string, Indices> RecordingsByValue(const Pairs& pairs, const std::string& column) {
  std::map<std::string, Indices> values;
  for (size_t r = 0; r < pairs.recordings.size(); ++r) {
    const auto& groups = pairs.recordings[r].groups;
    const auto value = groups.find(column);
    if (value == groups.end() || value->second.empty())
      Fail("{} has no {}; fill it in, or exclude the row", pairs.RecordingName(r), column);
    values[value->second].push_back(r);
  }
  return values;
}

}  // namespace

bool SplitFold::TrainsOn(size_t subject) const {
  return !std::ranges::binary_search(left_out, subject);
}

const char* DataSplit::KindName() const {
  return std::array{"leave-one-subject-out", "folds", "hold-out",
                    "within"}[static_cast<size_t>(kind)];
}

std::string DataSplit::Name() const {
  return std::array<std::string, 4>{
      KindName(), fmt::format("{} folds of whole subjects", folds.size()),
      "holding out each " + column,
      "leave-one-subject-out within each " + column}[static_cast<size_t>(kind)];
}

std::string DataSplit::Sentence() const {
  return std::array<std::string, 4>{
      "They were cross-validated leaving one subject out, each fit seeing only the other subjects.",
      fmt::format("They were cross-validated in {} folds of whole subjects, drawn at random, each "
                  "fit seeing only the other folds.",
                  folds.size()),
      fmt::format("They were cross-validated holding out each {0} in turn, each fit seeing neither "
                  "the tested {0} nor the tested subject.",
                  column),
      fmt::format("They were cross-validated leaving one subject out within each {0}, each fit "
                  "seeing only the other subjects with the same {0}.",
                  column)}[static_cast<size_t>(kind)];
}

Indices DataSplit::TrainingSubjects(const Pairs& pairs, const SplitFold& fold) const {
  std::set<size_t> subjects;
  for (const size_t r : pools[fold.pool]) {
    if (fold.TrainsOn(pairs.recordings[r].subject)) subjects.insert(pairs.recordings[r].subject);
  }
  return {subjects.begin(), subjects.end()};
}

Indices DataSplit::FoldOfEachRecording() const {
  Indices of_recording;
  for (size_t k = 0; k < folds.size(); ++k) {
    for (const size_t r : folds[k].test) {
      of_recording.resize(std::max(of_recording.size(), r + 1));
      of_recording[r] = k;
    }
  }
  return of_recording;
}

DataSplit DataSplit::Coarsened(size_t most) const {
  std::map<std::pair<size_t, size_t>, SplitFold> merged;  // By pool and place.
  Indices dealt(pools.size());
  for (const SplitFold& fold : folds) {
    SplitFold& whole = merged[{fold.pool, dealt[fold.pool]++ % most}];
    if (whole.name.empty()) whole.name = fold.name;
    Absorb(fold, whole);
  }
  DataSplit coarse{kind, column, pools};
  for (auto& [place, fold] : merged) coarse.folds.push_back(std::move(fold));
  return coarse;
}

DataSplit LeaveOneSubjectOut(const Pairs& pairs) {
  DataSplit split{.pools = {AllRecordings(pairs)}};
  split.folds = FoldsBySubject(pairs, split.pools[0], split, "");
  return split;
}

DataSplit InFolds(const Pairs& pairs, size_t count, uint64_t seed) {
  DataSplit split = LeaveOneSubjectOut(pairs);
  if (count > split.folds.size())
    Fail("{} folds need at least as many subjects, and there are {}", count, split.folds.size());
  Random(seed).Shuffle(split.folds);
  split = split.Coarsened(count);
  split.kind = DataSplit::Kind::kFolds;
  for (size_t k = 0; k < count; ++k) split.folds[k].name = std::to_string(k + 1);
  return split;
}

DataSplit HoldingOut(const Pairs& pairs, const std::string& column) {
  DataSplit split{DataSplit::Kind::kHoldOut, column};
  const std::map<std::string, Indices> values = RecordingsByValue(pairs, column);
  if (values.size() < 2) {
    Fail("every row has the {} {}, so holding it out leaves nothing to train on", column,
         Quoted(values.begin()->first));
  }
  for (const auto& [value, tested] : values) {
    Indices& pool = split.pools.emplace_back();
    std::ranges::set_difference(AllRecordings(pairs), tested, std::back_inserter(pool));
    std::set<size_t> pooled;
    for (const size_t r : pool) pooled.insert(pairs.recordings[r].subject);
    // One fit serves all who have no other value.
    SplitFold strangers{value};
    for (const SplitFold& fold : FoldsBySubject(pairs, tested, split, value + "/")) {
      if (!pooled.contains(fold.left_out[0])) {
        Absorb(fold, strangers);
      } else if (pooled.size() > 1) {
        split.folds.push_back(fold);
      } else {
        Fail("only the subject {} has a {} other than {}, and nobody is trained on themselves",
             Quoted(pairs.subjects[fold.left_out[0]]), column, Quoted(value));
      }
    }
    if (!strangers.test.empty()) split.folds.push_back(strangers);
  }
  return split;
}

DataSplit Within(const Pairs& pairs, const std::string& column) {
  DataSplit split{DataSplit::Kind::kWithin, column};
  for (const auto& [value, recordings] : RecordingsByValue(pairs, column)) {
    split.pools.push_back(recordings);
    const std::vector<SplitFold> folds = FoldsBySubject(pairs, recordings, split, value + "/");
    if (folds.size() < 2) {
      Fail(
          "only one subject has the {} {}, which leaves nobody to train on; choose the other "
          "values with --where",
          column, Quoted(value));
    }
    Append(split.folds, folds);
  }
  return split;
}

}  // namespace smartphox
