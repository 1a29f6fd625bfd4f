// Protocols that use a person's own reference.
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/evaluation/cross_validation.h"
#include "smartphox/evaluation/evaluate.h"

namespace smartphox {

PersonalRun CorrectOffsets(const Pairs& pairs, const std::vector<MethodRun>& methods) {
  PersonalRun result{"offset",
                     fmt::format("Each recording's estimates are shifted by their mean error in "
                                 "its first {:g} s, which are left out of the score.",
                                 kPersonalReadingS),
                     {pairs.subjects, pairs.recordings}};
  std::vector<size_t> scored;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (pairs.t[i] <= kPersonalReadingS) continue;
    scored.push_back(i);
    result.pairs.Add(pairs.recording[i], pairs.t[i], pairs.reference[i]);
  }
  for (const Estimates& method : methods) {
    std::vector<Series> errors(pairs.recordings.size());
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (pairs.t[i] <= kPersonalReadingS)
        errors[pairs.recording[i]].push_back(method.value[i] - pairs.reference[i]);
    }
    Series offsets;
    for (const Series& own : errors) offsets.push_back(Mean(Present(own)));
    Estimates& corrected = result.methods.emplace_back(method.name, scored.size());
    for (size_t k = 0; k < scored.size(); ++k)
      corrected.value[k] = ClampSpo2(method.value[scored[k]] - offsets[result.pairs.recording[k]]);
  }
  return result;
}

PersonalRun FitEachPerson(const Dataset& dataset, const std::vector<MethodChoice>& choices,
                          const StudyOptions& options) {
  const std::vector<PairedRecording>& recordings = dataset.recordings;
  if (recordings.size() == dataset.study.subjects.size()) {
    Fail("{}: --personal fit needs subjects with two or more recordings",
         dataset.study.file.string());
  }
  DataSplit split;  // The only one whose folds leave out nobody.
  const DataSplit by_subject = LeaveOneSubjectOut(RosterOf(dataset.study));
  for (const SplitFold& person : by_subject.folds) {
    for (const size_t r : person.test) {
      split.folds.push_back({person.name, split.pools.size(), {r}});
      std::erase(split.pools.emplace_back(person.test), r);
    }
  }
  const FoldRunner runner(dataset, split, options);
  PersonalRun result{
      "fit",
      "Each recording is estimated by a fit to the same person's other recordings (Scully 2012).",
      runner.pairs()};
  std::set<std::string> logs;
  for (const PairedRecording& recording : recordings) logs.insert(recording.reference_sha256);
  if (logs.size() < recordings.size())
    result.description +=
        " Some were filmed at the same time against one log, which flatters this protocol.";
  for (const MethodChoice& choice : choices) {
    if (!choice.fit.empty() || choice.name == kBaselineName)
      result.methods.push_back(runner.Estimate(choice));
  }
  return result;
}

}  // namespace smartphox
