#include "smartphox/evaluation/personal.h"

#include <set>

#include "smartphox/core/error.h"
#include "smartphox/evaluation/cross_validation.h"

namespace smartphox {

PersonalResult CorrectOffsets(const Pairs& pairs, const std::vector<Estimates>& methods) {
  PersonalResult result{"offset",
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

PersonalResult FitEachPerson(const Dataset& dataset, const Pairs& pairs,
                             const std::vector<MethodChoice>& choices,
                             const StudyOptions& options) {
  const std::vector<PairedRecording>& recordings = dataset.recordings;
  if (recordings.size() == dataset.study.subjects.size()) {
    Fail("{}: --personal fit needs subjects with two or more recordings",
         dataset.study.file.string());
  }
  PersonalResult result{
      "fit",
      "Each recording is estimated by a fit to the same person's other recordings (Scully 2012).",
      pairs};
  std::set<std::string> logs;
  for (const PairedRecording& recording : recordings) logs.insert(recording.reference_sha256);
  if (logs.size() < recordings.size())
    result.description +=
        " Some were filmed at the same time against one log, which flatters this protocol.";
  for (const MethodChoice& choice : choices) {
    if (choice.fit.empty() && choice.name != "mean") continue;
    std::vector<SubjectWindows> windows;
    windows.reserve(recordings.size());
    for (const PairedRecording& recording : recordings)
      windows.push_back(dataset.WindowsOf(recording, *choice.method, options.floor));
    std::vector<Model> models(recordings.size());
    std::vector<const Model*> pointers;
    for (size_t tested = 0; tested < recordings.size(); ++tested) {
      TrainingSet own;
      for (size_t other = 0; other < recordings.size(); ++other) {
        if (other != tested && recordings[other].subject == recordings[tested].subject)
          own.push_back(&windows[other]);
      }
      pointers.push_back(&(models[tested] = FitModel(choice, own, options.fit)));
    }
    result.methods.push_back(Predict(choice.name, dataset, pairs, pointers));
  }
  return result;
}

}  // namespace smartphox
