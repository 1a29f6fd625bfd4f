#include "smartphox/evaluation/evaluate.h"

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/evaluation/cross_validation.h"
#include "smartphox/evaluation/sweep.h"

namespace smartphox {
namespace {

MethodChoice FindChoice(const std::string& name, const EvaluationOptions& options) {
  for (const Method* custom : options.CustomMethodsOf(kSpo2)) {
    if (custom->name == name) return {name, custom};
  }
  return ParseMethod(name);
}

// "mean" first, then each name once.
std::vector<MethodChoice> ChooseMethods(const EvaluationOptions& options) {
  std::vector<std::string> names{kBaselineName};
  const bool all = IsAmong(options.methods, "all");
  if (all || (options.methods.empty() && !options.model)) {
    for (const Method& method : AllMethods()) {
      if (all || !method.slow) names.emplace_back(method.name);
    }
    names.emplace_back("auto");
  }
  Append(names, options.methods);
  for (const Method* custom : options.CustomMethodsOf(kSpo2)) names.push_back(custom->name);
  for (const std::string& name : {options.plan.primary, options.plan.against}) {
    const std::string base =
        name.substr(0, name.find(':'));  // It may be a vital sign's or a model's.
    if (!options.model &&
        (base == "auto" || std::ranges::count(AllMethods(), base, &Method::name) > 0))
      names.push_back(name);
  }
  std::vector<MethodChoice> choices;
  for (auto name = names.begin(); name != names.end(); ++name) {
    if (*name != "all" && std::find(names.begin(), name, *name) == name)
      choices.push_back(FindChoice(*name, options));
  }
  return choices;
}

// A method that was asked for by name and cannot run is an error.
void SkipUnsupported(const Dataset& dataset, const EvaluationOptions& options,
                     std::vector<MethodChoice>& choices, Evaluation& evaluation) {
  const Pairs roster = RosterOf(dataset.study);
  size_t least_trained_on = SIZE_MAX;
  for (const SplitFold& fold : evaluation.split.folds)
    least_trained_on =
        std::min(least_trained_on, evaluation.split.TrainingSubjects(roster, fold).size());
  std::vector<std::string> named = options.methods;
  Append(named, {options.plan.primary, options.plan.against});
  std::erase_if(choices, [&](const MethodChoice& choice) {
    std::string reason = choice.method == nullptr ? "" : dataset.Unsupported(*choice.method);
    if (choice.method == nullptr && least_trained_on < 2)
      reason = "it needs two training subjects in each fold to choose by";
    if (reason.empty()) return false;
    if (IsAmong(named, choice.name))
      Fail("{}: {} cannot run: {}", dataset.study.file.string(), choice.name, reason);
    evaluation.skipped.emplace_back(choice.name, reason);
    return true;
  });
  for (const Method& method : AllMethods()) {
    if (method.slow && options.methods.empty() && !IsAmong(named, method.name)) {
      evaluation.skipped.emplace_back(method.name,
                                      "it takes minutes, so it runs only when --method names it");
    }
  }
}

void DescribeInputs(const Dataset& dataset, Evaluation& evaluation) {
  evaluation.synthetic = dataset.synthetic;
  evaluation.warnings = dataset.warnings;
  Append(evaluation.warnings, dataset.study.warnings);
  evaluation.excluded = dataset.study.excluded;
  evaluation.common_lag = dataset.common_lag;
  Problems problems = dataset.problems;
  for (Problem& problem : problems) {
    if (problem.code != "mixed-capture" || evaluation.split.kind != DataSplit::Kind::kWithin)
      continue;
    problem.remedy = fmt::format(
        "this run gives each {0} its own calibration, which is enough if the recordings of one {0} "
        "were filmed and extracted alike",
        evaluation.split.column);
  }
  evaluation.AddProblems(problems);
  evaluation.checksums[dataset.study.file.filename().string()] = Sha256OfFile(dataset.study.file);
  for (const PairedRecording& recording : dataset.recordings) {
    if (!IsMissing(recording.row.age))
      evaluation.ages.emplace(recording.row.subject, recording.row.age);
    evaluation.checksums[recording.row.recording_name] = recording.recording_sha256;
    if (!recording.reference.single_reading)
      evaluation.checksums[recording.row.reference_name] = recording.reference_sha256;
  }
}

std::string GroupColumnNamed(const Pairs& roster, const std::string& name) {
  std::vector<std::string> columns;
  for (const auto& [column, value] : roster.recordings[0].groups) {
    if (HeaderKey(column) == HeaderKey(name)) return column;
    columns.push_back(column);
  }
  Fail("it has no group column {}; {}", Quoted(name),
       columns.empty() ? "add one, such as phone" : "choose from " + Join(columns, ", "));
}

DataSplit MakeSplit(const Study& study, const EvaluationOptions& options) {
  const Pairs roster = RosterOf(study);
  const auto& [folds, hold_out, within] = options.split;
  if (folds > 0) return InFolds(roster, folds, options.study.features.seed);
  if (!hold_out.empty()) return HoldingOut(roster, GroupColumnNamed(roster, hold_out));
  return within.empty() ? LeaveOneSubjectOut(roster)
                        : Within(roster, GroupColumnNamed(roster, within));
}

// The pairs, and what was lost before them.
QuantityRun StartRun(const Dataset& dataset, const Scope& scope) {
  QuantityRun run{scope, dataset.Instants(scope)};
  std::set<size_t> floored;
  for (const PairedRecording& recording : dataset.recordings) {
    const Reference reference = ReferenceOf(recording, *scope.quantity);
    const std::vector<Loss> losses = LossesOf(recording, reference, scope);
    run.without_reference += std::ranges::count(losses, Loss::kNoReference);
    for (size_t second = 0; second < losses.size(); ++second) {
      if (losses[second] != Loss::kBelowFloor) continue;
      run.below_floor.Add(reference.per_second[second]);
      floored.insert(recording.subject);
    }
  }
  for (size_t i = 0; i < run.pairs.size() && !floored.empty(); ++i)
    floored.erase(run.pairs.Subject(i));
  run.below_floor.subjects = floored.size();
  return run;
}

MethodRun RunVitalMethod(const Dataset& dataset, const Pairs& pairs, const Method& method) {
  MethodRun run(method.name, pairs.size());
  run.about = method.about;
  for (size_t i = 0; i < pairs.size(); ++i) {
    const Rate& rate = dataset.recordings[pairs.recording[i]].rates.at(&method);
    run.value[i] =
        IsMissing(pairs.t[i]) ? rate.overall : rate.per_second[static_cast<size_t>(pairs.t[i])];
    if (IsMissing(run.value[i]))
      run.declined_at[rate.reason.empty() ? "the window has no clear rhythm" : rate.reason]
          .push_back(i);
  }
  return run;
}

std::vector<const Method*> ChooseVitals(const EvaluationOptions& options) {
  std::vector<const Method*> methods;
  for (const Quantity* quantity : std::span(kQuantities).subspan(1)) {
    if (options.vitals) Append(methods, VitalMethodsOf(*quantity));
    Append(methods, options.CustomMethodsOf(*quantity));
  }
  return methods;
}

// The verdict speaks only of the leading method, so a user's that answers nothing says why itself.
void WarnOfUsersMethods(Evaluation& evaluation) {
  for (const QuantityRun& run : evaluation.quantities) {
    for (const MethodRun& method : run.methods) {
      if (!method.about.from_user) continue;
      for (const std::string& note : method.notes) LogWarning(method.name + ": " + note);
      if (!Present(method.value).empty()) continue;
      std::multimap<size_t, std::string, std::greater<>> by_count;
      for (const auto& [reason, instants] : method.declined_at)
        by_count.emplace(instants.size(), reason);
      std::vector<std::string> reasons;
      for (const auto& [count, reason] : by_count) {
        if (reasons.size() < 3)
          reasons.push_back(fmt::format("in {}, {}", Counted(count, "pair"), reason));
      }
      evaluation.Warn(fmt::format("{} answered nothing: {}", method.name, Join(reasons, "; ")));
    }
  }
}

void AddVitals(const Dataset& dataset, const std::vector<const Method*>& methods,
               Evaluation& evaluation) {
  for (const Quantity* quantity : kQuantities) {
    if (std::ranges::count(methods, quantity, &Method::quantity) == 0) continue;
    QuantityRun run = StartRun(dataset, {quantity, quantity->window_s});
    for (const Method* method : methods) {
      if (method->quantity != quantity) continue;
      if (method->about.from_user && run.pairs.size() == 0)
        Fail("{}: {} cannot be scored: no recording has a whole {:g} s window with a reference {}",
             evaluation.file.string(), method->name, quantity->window_s, quantity->noun);
      run.methods.push_back(RunVitalMethod(dataset, run.pairs, *method));
    }
    if (run.pairs.size() == 0) continue;
    run.plan.primary = run.methods[0].name;
    run.methods.push_back(BaselineOf(run.pairs, evaluation.split));
    evaluation.quantities.push_back(std::move(run));
  }
}

void CrossValidate(const Dataset& dataset, const std::vector<MethodChoice>& choices,
                   const std::vector<CameraFault>& faults, Evaluation& evaluation,
                   QuantityRun& run) {
  if (run.pairs.SubjectsWithInstants() < 2) {
    Fail(
        "{}: has only one subject with a reference, and testing on unseen subjects needs at least "
        "two",
        evaluation.file.string());
  }
  FoldRunner runner(dataset, evaluation.split, evaluation.options);
  runner.meets_auto_exposure =
      !faults.empty() || std::ranges::any_of(dataset.recordings, [](const PairedRecording& one) {
        return one.conditions.annotations.Find(AnnotationKind::kAutoExposure) != nullptr;
      });
  std::vector<std::vector<const Model*>> models;
  for (const MethodChoice& choice : choices) {
    const bool from_user = choice.method != nullptr && choice.method->about.from_user;
    if (from_user) evaluation.AddProblems(runner.Probe(*choice.method));
    run.methods.push_back(runner.CrossValidate(choice));
    models.push_back(runner.Validated(choice));
    if (from_user) evaluation.AddProblems(AuditCopiedReference(run.pairs, run.methods.back()));
    if (choice.method == nullptr || (choice.fit.empty() && !choice.method->fit_moments)) continue;
    const std::vector<SubjectWindows> windows = dataset.Windows(*choice.method, run.scope.floor);
    DescribeFit(FitModel(choice, Everyone(windows), evaluation.options.fit), windows,
                run.methods.back());
  }
  AddStress(dataset, faults, models, evaluation);
}

void AddSpo2(const Dataset& dataset, const EvaluationOptions& options,
             std::vector<MethodChoice> choices, Evaluation& evaluation) {
  QuantityRun& run =
      evaluation.quantities.emplace_back(StartRun(dataset, dataset.Spo2Scope(options.study.floor)));
  const std::vector<CameraFault> faults = FaultsNamed(options.stress);
  if (options.model) {
    ScoreModel(dataset, *options.model, evaluation);
    AddStress(dataset, faults,
              {{}, std::vector(evaluation.split.folds.size(), &options.model->model)}, evaluation);
  } else {
    SkipUnsupported(dataset, options, choices, evaluation);
    CrossValidate(dataset, choices, faults, evaluation, run);
  }
  run.Follow(options.plan);
  // auto hides a lack of features behind the mean, so those are audited first.
  Problems few = AuditFeatures(dataset, options.study.floor);
  if (few.empty())
    few = AuditEstimates(
        run.pairs, run.methods[std::max<size_t>(run.Headline(), run.methods.size() > 1 ? 1 : 0)]);
  evaluation.AddProblems(few);
  if (IsAmong(options.personal, "offset"))
    evaluation.personal.push_back(CorrectOffsets(run.pairs, run.methods));
  if (IsAmong(options.personal, "fit"))
    evaluation.personal.push_back(FitEachPerson(dataset, choices, evaluation.options));
}

void FinishVitalStudy(const EvaluationOptions& options, Evaluation& evaluation) {
  const std::string file = evaluation.file.string();
  if (options.model || !options.methods.empty() || !options.CustomMethodsOf(kSpo2).empty() ||
      !options.sweeps.empty() || !options.stress.empty() || !options.personal.empty() ||
      !options.vitals) {
    Fail(
        "{}: no reference has a valid SpO2 reading; to score the heart rate alone, leave out "
        "--method, --model, --sweep, --stress, --personal and --no-vitals",
        file);
  }
  if (evaluation.quantities.empty())
    Fail("{}: no recording has a whole {:g} s window with a reference pulse", file, kRateWindowS);
  LogNote("no reference holds SpO2, so this is a heart-rate study");
  evaluation.protocol = Evaluation::Protocol::kVitals;
  QuantityRun& main = evaluation.quantities[0];
  main.Follow(options.plan);
  evaluation.AddProblems(AuditEstimates(main.pairs, main.methods[main.Headline()],
                                        "quote the coverage beside the error"));
}

}  // namespace

std::vector<const Method*> EvaluationOptions::CustomMethodsOf(const Quantity& quantity) const {
  std::vector<const Method*> own;
  for (const auto& custom : custom_methods) {
    if (custom->quantity == &quantity) own.push_back(custom.get());
  }
  return own;
}

void CheckMethodNames(const EvaluationOptions& options) {
  for (const Quantity* quantity : kQuantities) {
    std::vector<std::string> built_in = VitalMethodNames(*quantity);
    built_in.emplace_back(kBaselineName);
    if (quantity == &kSpo2) {
      Append(built_in, {"all", "auto", "stopwatch"});
      for (const Method& method : AllMethods()) built_in.push_back(method.name);
    }
    std::set<std::string> taken;
    for (const Method* custom : options.CustomMethodsOf(*quantity)) {
      const std::string name = Folded(custom->name);
      const size_t fit = quantity == &kSpo2 ? name.find(':') : name.size();
      if (IsAmong(built_in, name.substr(0, fit)) || !taken.insert(name).second)
        FailUsage("the name {} is taken; give your method another", Quoted(custom->name));
    }
  }
  ChooseMethods(options);
}

Evaluation EvaluateStudy(const Study& given, const EvaluationOptions& options) {
  const Study study = given.WithoutBands(options.split.hold_out + options.split.within);
  Evaluation evaluation{.file = study.file, .options = options.study};
  evaluation.split = WithContext(study.file.string() + ": cannot be split as asked",
                                 [&] { return MakeSplit(study, options); });
  std::vector<MethodChoice> choices = ChooseMethods(options);
  StudyOptions& used = evaluation.options;
  if (options.model) {
    const Model& model = options.model->model;
    choices.push_back(model.choice);
    used.features = model.features;
    if (model.cell) used.session.recording.extract.cell = model.cell;
  }
  DatasetOptions plan{
      used.session, {{used.features, {}, MethodsOf(choices)}}, ChooseVitals(options), used.jobs};
  const SweepPlan sweeps(options.sweeps, choices, plan.variants);
  Dataset dataset = LoadDataset(study, plan);
  if (dataset.has_spo2) RequireInstants(dataset, used.floor);
  DescribeInputs(dataset, evaluation);
  if (dataset.has_spo2) AddSpo2(dataset, options, choices, evaluation);
  AddVitals(dataset, plan.vitals, evaluation);
  if (!dataset.has_spo2) FinishVitalStudy(options, evaluation);
  WarnOfUsersMethods(evaluation);
  for (Sweep& sweep : sweeps.Run(dataset, evaluation.split, used)) {
    if (sweep.methods.empty())
      evaluation.Warn(fmt::format("no sweep of {}: no method that ran depends on it", sweep.key));
    else
      evaluation.sweeps.push_back(std::move(sweep));
  }
  evaluation.recordings = std::move(dataset.recordings);
  for (PairedRecording& recording : evaluation.recordings) {
    recording.variants.clear();
    recording.rates.clear();
  }
  return evaluation;
}

}  // namespace smartphox
