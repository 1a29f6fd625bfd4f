#include "smartphox/evaluation/cross_validation.h"

#include <fmt/format.h>

#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/evaluation/estimator_probe.h"

namespace smartphox {
namespace {

std::vector<const Model*> PointersTo(const std::vector<Model>& models) {
  std::vector<const Model*> pointers;
  for (const Model& model : models) pointers.push_back(&model);
  return pointers;
}

std::string PlaceOf(const DataSplit& split, const SplitFold& fold) {
  return (split.kind == DataSplit::Kind::kEachSubject ? "in the fold that leaves out the subject "
                                                      : "in the fold ") +
         Quoted(fold.name);
}

// One method's windows in each pool of a split, by subject. Pools share what they can.
class PooledWindows {
 public:
  PooledWindows(const Dataset& dataset, const DataSplit& split, const Method& method, double floor,
                size_t variant) {
    for (const std::vector<size_t>& pool : split.pools) {
      std::map<size_t, std::vector<size_t>> by_subject;
      for (const size_t r : pool) by_subject[dataset.recordings[r].subject].push_back(r);
      auto& subjects = pools_.emplace_back();
      for (const auto& [subject, recordings] : by_subject) {
        const auto [entry, is_new] = windows_.try_emplace(recordings);
        if (is_new) entry->second = dataset.WindowsOf(recordings, method, floor, variant);
        subjects.emplace_back(subject, &entry->second);
      }
    }
  }

  TrainingSet For(const SplitFold& fold) const {
    TrainingSet training;
    for (const auto& [subject, windows] : pools_[fold.pool]) {
      if (fold.TrainsOn(subject)) training.push_back(windows);
    }
    return training;
  }

 private:
  std::map<std::vector<size_t>, SubjectWindows> windows_;  // By their recordings.
  std::vector<std::vector<std::pair<size_t, const SubjectWindows*>>> pools_;
};

void AddNotes(const Dataset& dataset, const std::vector<const Model*>& models, MethodRun& run) {
  std::set<const Method*> methods;
  std::map<std::string, std::set<const Model*>> fallbacks;
  for (const Model* model : models) {
    if (!model->estimator) continue;
    methods.insert(model->choice.method);
    const Curve* curve = model->estimator->curve();
    if (curve != nullptr && !curve->fallback.empty()) fallbacks[curve->fallback].insert(model);
  }
  for (const Method* method : methods) Append(run.notes, FeatureNotes(dataset, *method));
  for (const auto& [fallback, users] : fallbacks)
    run.notes.push_back(fmt::format("in {} of its fits, {}", users.size(), fallback));
}

}  // namespace

FoldRunner::FoldRunner(const Dataset& dataset, const DataSplit& split, const StudyOptions& options,
                       size_t variant)
    : dataset_(dataset),
      split_(split),
      options_(options),
      variant_(variant),
      pairs_(dataset.Instants(dataset.Spo2Scope(options.floor, variant))) {}

std::vector<Model> FoldRunner::Train(const MethodChoice& choice, bool validate) const {
  const PooledWindows windows(dataset_, split_, *choice.method, options_.floor, variant_);
  std::vector<Model> models(split_.folds.size());
  Progress progress("folds of " + choice.name, models.size());
  ParallelFor(models.size(), options_.jobs, [&](size_t k) {
    const SplitFold& fold = split_.folds[k];
    models[k] = AtPlace(PlaceOf(split_, fold),
                        [&] { return FitModel(choice, windows.For(fold), options_.fit); });
    progress.Advance();
  });
  if (!validate || choice.method->slow) return models;
  // Many folds share one validation, which has seen none of their subjects.
  const DataSplit coarse = split_.Coarsened(kMostTuningFolds);
  std::vector<Validation> validations(coarse.folds.size());
  Progress validating("intervals of " + choice.name, validations.size());
  ParallelFor(validations.size(), options_.jobs, [&](size_t k) {
    const SplitFold& fold = coarse.folds[k];
    validations[k] = AtPlace(PlaceOf(split_, fold),
                             [&] { return Validate(choice, windows.For(fold), options_.fit); });
    validating.Advance();
  });
  const std::vector<size_t> shared = coarse.FoldOfEachRecording();
  for (size_t k = 0; k < models.size(); ++k)
    models[k].validation = validations[shared[split_.folds[k].test[0]]];
  return models;
}

void FoldRunner::MeasureGainShift(std::vector<Model>& models) const {
  std::vector<const Model*> by_recording;
  for (const size_t fold : split_.FoldOfEachRecording()) by_recording.push_back(&models[fold]);
  const double shift = GainShift(dataset_, by_recording, options_);
  for (Model& model : models) model.gain_shift = shift;
}

std::vector<const Model*> FoldRunner::Validated(const MethodChoice& choice) {
  if (choice.method != nullptr) {
    std::vector<Model>& models = trained_[choice.FullName()];
    if (models.empty()) {
      models = Train(choice, true);
      if (choice.method->about.from_user && meets_auto_exposure) MeasureGainShift(models);
    }
    return PointersTo(models);
  }
  // A fold's models were validated without its subjects, so choosing among them is nested.
  std::vector<const Model*> best;
  for (const MethodChoice& candidate : QuickMethods()) {
    if (!dataset_.Unsupported(*candidate.method).empty()) continue;
    const std::vector<const Model*> models = Validated(candidate);
    if (best.empty()) best = models;
    for (size_t k = 0; k < best.size(); ++k) best[k] = &BestValidated({best[k], models[k]});
  }
  return best;
}

Problems FoldRunner::Probe(const Method& method) const {
  Problems problems = AuditReach(dataset_, method);
  const PooledWindows windows(dataset_, split_, method, options_.floor, variant_);
  const auto rows_of = [&](const SplitFold& fold) {
    Samples rows;
    for (const SubjectWindows* subject : windows.For(fold)) Append(rows, subject->samples);
    return rows;
  };
  std::vector<ProbeRows> probed;
  std::string place;
  for (const SplitFold& fold : split_.folds) {
    const size_t r = fold.test[0];
    const auto other = std::ranges::find_if(split_.folds, [&](const SplitFold& one) {
      return one.TrainsOn(dataset_.recordings[r].subject) && IsAmong(split_.pools[one.pool], r);
    });
    ProbeRows rows{rows_of(fold), dataset_.WindowsOf({r}, method, options_.floor).samples};
    if (rows.training.empty() || rows.tested.empty()) continue;
    if (probed.empty()) place = PlaceOf(split_, fold);
    if (probed.empty() && other != split_.folds.end()) rows.other_training = rows_of(*other);
    probed.push_back(std::move(rows));
    if (probed.size() == kProbedFolds) break;
  }
  if (!probed.empty())
    Append(problems, AtPlace(place, [&] { return ProbeEstimator(method, probed); }));
  return problems;
}

MethodRun FoldRunner::CrossValidate(const MethodChoice& choice) {
  const std::vector<const Model*> models = Validated(choice);
  MethodRun run = Predict(choice.name, models);
  run.about = choice.Describe(options_.features, options_.fit);
  for (const Model* model : models)
    run.reach_s = std::fmax(run.reach_s, ReachOf(dataset_, *model->choice.method));
  for (size_t k = 0; run.about.from_user && k < models.size(); ++k) {
    if (models[k]->estimator) run.fitted[split_.folds[k].name] = models[k]->estimator;
  }
  for (size_t k = 0; choice.method == nullptr && k < models.size(); ++k) {
    const MethodChoice& chosen = models[k]->choice;
    run.chosen[split_.folds[k].name] = chosen.name;
    const About about = chosen.Describe(options_.features, options_.fit);
    Append(run.about.papers, about.papers);
    if (!about.caveat.empty()) run.about.caveat = about.caveat;
    if (!about.departures.empty()) run.about.departures = about.departures;
  }
  return run;
}

Estimates FoldRunner::Estimate(const MethodChoice& choice) const {
  return Predict(choice.name, PointersTo(Train(choice, false)));
}

MethodRun FoldRunner::Predict(const std::string& name,
                              const std::vector<const Model*>& models) const {
  MethodRun run(name, pairs_.size());
  run.is_baseline = name == kBaselineName;
  run.boundaries.resize(pairs_.recordings.size());
  if (!run.is_baseline) run.marks.resize(pairs_.size());
  run.constant.assign(pairs_.size(), kMissing);
  const std::vector<std::vector<size_t>> instants = pairs_.ByRecording();
  const std::vector<size_t> folds = split_.FoldOfEachRecording();
  for (size_t r = 0; r < instants.size(); ++r) {
    if (instants[r].empty()) continue;
    const Model& model = *models[folds[r]];
    const PairedRecording& recording = dataset_.recordings[r];
    const Features& features = recording.variants[variant_].at(model.choice.method).features;
    const Track track = AtPlace(
        fmt::format("on the recording {}, {}", recording.row.recording_name,
                    PlaceOf(split_, split_.folds[folds[r]])),
        // The baseline is a control, and sees nothing of the recording.
        [&] {
          return Apply(model, features, run.is_baseline ? Conditions() : recording.conditions);
        });
    run.boundaries[r] = model.validation.boundaries;
    for (const size_t i : instants[r]) {
      const auto second = static_cast<size_t>(pairs_.t[i]);
      run.value[i] = track.value[second];
      run.lower[i] = track.lower[second];
      run.upper[i] = track.upper[second];
      if (!run.is_baseline) run.marks[i] = track.marks[second];
      run.constant[i] = model.training_mean;
      if (!track.answered.Has(second)) run.declined_at[track.answered.Reason(second)].push_back(i);
    }
  }
  if (variant_ == 0) AddNotes(dataset_, models, run);
  return run;
}

void DescribeFit(const Model& model, const std::vector<SubjectWindows>& windows, MethodRun& run) {
  Samples samples;
  for (const SubjectWindows& subject : windows) Append(samples, subject.samples);
  if (!model.estimator || samples.empty()) return;
  if (const Curve* curve = model.estimator->curve()) {
    CurvePicture& picture = run.curve.emplace(CurvePicture{.curve = *curve});
    for (const Sample& sample : samples) {
      picture.ratios.push_back(model.estimator->Ratio(sample.features));
      picture.references.push_back(sample.spo2);
      picture.subjects.push_back(sample.subject);
    }
    return;
  }
  // What can be fitted from moments is linear, so a step of one feature shows its weight.
  const Method& method = *model.choice.method;
  for (size_t k = 0; method.fit_moments && k < method.feature_names.size(); ++k) {
    Series values;
    for (const Sample& sample : samples) values.push_back(sample.features[k]);
    const double sd = SampleSd(Present(values));
    Series row(method.feature_count);
    const double intercept = model.estimator->Estimate(row);
    row[k] = 1;
    const double weight = model.estimator->Estimate(row) - intercept;
    if (!IsMissing(sd)) run.weights.push_back({method.feature_names[k], weight, weight * sd});
  }
}

}  // namespace smartphox
