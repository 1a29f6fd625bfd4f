#include <fmt/ranges.h>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/dataset/subject_names.h"
#include "smartphox/evaluation/cross_validation.h"
#include "smartphox/evaluation/evaluate.h"

namespace smartphox {
namespace {

void WarnOfOverlap(const Dataset& dataset, const Model& model, Evaluation& evaluation) {
  std::set<std::string> seen;
  std::vector<std::string> names = dataset.study.subjects;
  names.insert(names.end(), model.subjects.begin(), model.subjects.end());
  const std::vector<std::string> people = PersonKeys(names);
  const std::set trained(people.begin() + std::ssize(dataset.study.subjects), people.end());
  std::vector<std::string> recordings;
  std::map<std::string, Problem> unlike;
  for (const PairedRecording& recording : dataset.recordings) {
    if (trained.contains(people[recording.subject]) || HasAnyMark(recording, model.frame_marks) ||
        IsAmong(model.recording_checksums, recording.source_sha256) ||
        IsAmong(model.recording_checksums, recording.recording_sha256)) {
      seen.insert(recording.row.subject);
      recordings.push_back(recording.row.recording_name);
    }
    for (const Annotation& one : CompareCapture(model, recording.conditions)) {
      Problem& problem = unlike[one.kind == AnnotationKind::kOtherBitRate ? "" : one.finding];
      if (problem.recordings.empty())
        problem = {"mixed-capture", one.finding, RowOf(one.kind).remedy};
      problem.recordings.push_back(recording.row.recording_name);
    }
  }
  evaluation.trained_on_test = !seen.empty();
  if (!seen.empty()) {
    evaluation.AddProblems(
        {{"shared-subject",
          fmt::format(
              "{} also in the model's training set, so its figures flatter it: {}",
              seen.size() == 1 ? "1 subject was" : fmt::format("{} subjects were", seen.size()),
              fmt::join(seen, ", ")),
          "score it on other people, or rename those who only share a name", recordings, true}});
  }
  for (const auto& [finding, problem] : unlike) evaluation.AddProblems({problem});
  for (const Problem& problem : model.problems) {
    if (problem.blocking)
      evaluation.AddProblems(
          {{"void-training", "the model's own study was void: " + problem.message,
            "mend that and calibrate again"}});
  }
}

}  // namespace

void ScoreModel(const Dataset& dataset, const StoredModel& stored, Evaluation& evaluation) {
  const auto& [path, model] = stored;
  const Method& method = *model.choice.method;
  if (const std::string reason = dataset.Unsupported(method); !reason.empty()) {
    Fail("{}: its method, {}, cannot run: {}", path.string(), method.name, reason);
  }
  evaluation.protocol = Evaluation::Protocol::kModel;
  evaluation.synthetic = evaluation.synthetic || model.synthetic;
  if (method.about.from_user)  // Its model is in no file.
    evaluation.AddProblems(AuditReach(dataset, method));
  else
    evaluation.checksums[path.filename().string()] = Sha256OfFile(path);
  WarnOfOverlap(dataset, model, evaluation);
  QuantityRun& run = evaluation.quantities[0];
  MethodRun scored = FoldRunner(dataset, evaluation.split, evaluation.options)
                         .Predict(method.is_constant ? "model" : model.choice.name,
                                  std::vector(evaluation.split.folds.size(), &model));
  scored.constant.clear();  // This study's own constant is the harder one to beat.
  scored.reach_s = ReachOf(dataset, method);
  scored.about = model.choice.Describe(model.features, evaluation.options.fit);
  const std::vector<SubjectWindows> windows = dataset.Windows(method, run.scope.floor);
  DescribeFit(model, windows, scored);
  const double answered = Present(scored.value).size();
  for (const Mark mark : std::set(scored.marks.begin(), scored.marks.end())) {
    const double share = std::ranges::count(scored.marks, mark) / answered;
    if (mark != Mark::kNone && mark != Mark::kOutOfRange && share >= kThresholds.warned_share)
      evaluation.Warn(fmt::format("{:.0f} % of the estimates are marked for {}", 100 * share,
                                  RowOf(mark).label));
  }
  // Also where the estimates have another mark.
  double outside = 0;
  for (const SubjectWindows& subject : windows) {
    for (const Sample& sample : subject.samples)
      outside += !model.IsWithinTraining(sample.features);
  }
  if (outside / answered >= kThresholds.warned_share) {
    evaluation.Warn(fmt::format(
        "in {:.0f} % of the windows a feature is outside the range of the model's training",
        100 * std::min(1.0, outside / answered)));
  }
  run.methods = {BaselineOf(run.pairs, evaluation.split), scored};
}

}  // namespace smartphox
