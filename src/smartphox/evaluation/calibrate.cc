#include "smartphox/evaluation/calibrate.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/evaluation/cross_validation.h"

namespace smartphox {
namespace {

void DescribeTraining(const Dataset& dataset, Model& model) {
  model.features = dataset.variants[0].options;
  model.cell = dataset.recordings[0].cell;
  model.subjects = dataset.study.subjects;
  model.synthetic = dataset.synthetic;
  for (const PairedRecording& recording : dataset.recordings) {
    model.recording_checksums.push_back(recording.source_sha256);
    Append(model.frame_marks, FrameMarksOf(recording));
    MergeSettings(recording.settings, model.settings);
    model.least_bits = std::fmin(model.least_bits, recording.conditions.bits_a_pixel);
    model.most_bits = std::fmax(model.most_bits, recording.conditions.bits_a_pixel);
  }
}

}  // namespace

Calibration Calibrate(const Study& study, const MethodChoice& choice, const StudyOptions& options) {
  const bool automatic = choice.method == nullptr;
  const std::string file = study.file.string();
  if (automatic && study.subjects.size() < 2) {
    Fail(
        "{}: has one subject, and auto needs two or more to compare methods on; name one with "
        "--method",
        file);
  }
  std::vector<MethodChoice> choices =
      automatic ? QuickMethods() : std::vector{ParseMethod("mean"), choice};
  if (choice.name == "mean") choices.pop_back();
  Dataset dataset = LoadDataset(
      study, {options.session, {{options.features, {}, MethodsOf(choices)}}, {}, options.jobs});
  RequireInstants(dataset, options.floor);
  std::erase_if(choices, [&](const MethodChoice& candidate) {
    const std::string reason = dataset.Unsupported(*candidate.method);
    if (!reason.empty() && !automatic) Fail("{}: {} cannot run: {}", file, candidate.name, reason);
    if (!reason.empty()) LogNote(fmt::format("skipped {}: {}", candidate.name, reason));
    return !reason.empty();
  });

  if (!automatic && choice.method->about.from_user) {
    const DataSplit split = LeaveOneSubjectOut(RosterOf(study));
    Append(dataset.problems, FoldRunner(dataset, split, options).Probe(*choice.method));
  }

  Calibration calibration{.candidates = std::vector<Model>(choices.size())};
  std::vector<const Model*> trained(choices.size());
  ParallelFor(choices.size(), options.jobs, [&](size_t i) {
    const std::vector<SubjectWindows> windows = dataset.Windows(*choices[i].method, options.floor);
    trained[i] =
        &(calibration.candidates[i] = TrainModel(choices[i], Everyone(windows), options.fit));
  });
  Model& model = calibration.model = automatic ? BestValidated(trained) : *trained.back();
  const Method& method = *model.choice.method;
  const Problems few = AuditFeatures(dataset, options.floor);
  if (!model.estimator)
    Fail("{}: {} has no usable window: {}", file, model.choice.name, few.at(0).message);
  model.problems = dataset.problems;
  Append(model.problems, few);
  for (const Problem& problem : model.problems) LogWarning(problem.Describe());
  DescribeTraining(dataset, model);
  model.gain_shift =
      GainShift(dataset, std::vector<const Model*>(study.rows.size(), &model), options);
  for (const SubjectWindows& subject : dataset.Windows(method, options.floor))
    calibration.subjects_used += subject.samples.empty() ? 0 : 1;
  std::vector<std::string> notes = FeatureNotes(dataset, method);
  if (const Curve* curve = model.estimator->curve(); curve != nullptr && !curve->fallback.empty())
    notes.push_back(curve->fallback);
  for (const std::string& note : notes) LogWarning(model.choice.name + ": " + note);
  if (model.validation.rmse >= trained[0]->validation.rmse) {
    LogWarning(
        "the model does no better than a constant on held-out subjects, so it has learnt nothing "
        "about SpO2");
  }
  return calibration;
}

}  // namespace smartphox
