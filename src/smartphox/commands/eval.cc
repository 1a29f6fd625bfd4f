#include "smartphox/commands/boundary.h"
#include "smartphox/commands/custom_method.h"
#include "smartphox/commands/finished_run.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/commands/study_options.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/evaluation/evaluate.h"
#include "smartphox/evaluation/sweep.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

struct EvalJob {
  EvalJob() {
    set.File("STUDY", "", study, "A study's table, or a folder that holds study.csv or study.xlsx");
    set.File("-o,--output", "DIR", folder, "Folder for the report");
    set.Required();
    set.List("--method", options.methods, {},
             "Any of " + MethodNames() + ", or all (default: every quick one). " + kFitsHelp);
    set.Text("--primary", "METHOD", options.plan.primary,
             "The method that the verdict is about, named in advance (default: the best)");
    set.Text(
        "--against", "METHOD", options.plan.against,
        "The method that --primary was planned to be compared with; the report opens with that");
    set.Flag("--brief", scoring.brief,
             "Write only the page, report.json, the predictions, and the main figures and tables");
    set.File("--model", "MODEL.json", model, "Score this model and train nothing");
    set.File("--pairs", "FILE.csv", pairs,
             "Score a table of subject,reference,estimate and no study");
    std::vector<std::string> quantities;
    for (const Quantity* one : kQuantities) quantities.emplace_back(one->option);
    set.Choice("--quantity", quantity, quantities, "What the table of --pairs holds");
    AddPairsOptions(set, options.study.pairs_columns);
    set.Parsed("--folds", "K", "",
               "Test each of K groups of whole subjects on the others, and not each subject",
               [this](const std::string& text) {
                 options.split.folds = static_cast<int>(NumberWithin(text, 2, 1e6, true));
               });
    set.Text("--hold-out", "COLUMN", options.split.hold_out,
             "Test each value of this column, such as phone, on the other values");
    set.Text("--within", "COLUMN", options.split.within,
             "Leave one subject out within each value of this column");
    set.Choice("--fda", scoring.fda_profile, FdaProfileNames(), "Threshold and checks");
    set.Choice("--skin-scale", scoring.skin_scale, {"auto", "fitzpatrick", "monk"},
               "Scale of the skin_tone column");
    set.List("--sweep", options.sweeps, SweepNames(),
             "Also repeat the cross-validation over a range of");
    std::vector<std::string> faults = FaultNames();
    faults.emplace_back("all");
    set.List("--stress", options.stress, faults,
             "Also test each fold again after a simulated fault");
    set.List("--personal", options.personal, {"offset", "fit"},
             "Also score a personal calibration");
    set.Flag("--no-vitals", no_vitals, "Do not score heart rate and breathing");
    set.Number("--resamples", resamples, 100, 1e6,
               "Accepted for older scripts; the intervals need no resampling");
    AddStudyOptions(set, options.study);
  }

  void CheckUsage() const {
    if (study.empty() == pairs.empty()) FailUsage("give a STUDY or --pairs, and not both");
    CheckMethodNames(options);
    if (const auto& [primary, against] = options.plan;
        !against.empty() && (primary.empty() || primary == against))
      FailUsage("--against needs --primary, with another method");
    const bool has_model = !model.empty() || options.model;
    if (options.custom_methods.size() > options.CustomMethodsOf(kSpo2).size() &&
        (no_vitals || !pairs.empty()))
      FailUsage("a heart-rate or breathing method cannot be scored with --no-vitals or --pairs");
    if (options.split.Count() > 1) FailUsage("give only one of --folds, --hold-out and --within");
    if (options.split.Count() > 0 && (!pairs.empty() || has_model))
      FailUsage(
          "--pairs and --model train nothing, so there is nothing to split; --where chooses rows");
    if (pairs.empty() && quantity != kSpo2.option)
      FailUsage("--quantity is for --pairs; a study is scored on all that its logs hold");
    if (set.Given("floor") && quantity != kSpo2.option) LogWarning("--floor applies only to SpO2");
    const bool trains = !options.methods.empty() || !options.sweeps.empty() ||
                        !options.CustomMethodsOf(kSpo2).empty();
    if (!pairs.empty() &&
        (trains || has_model || !options.personal.empty() || !options.stress.empty())) {
      FailUsage(
          "--pairs holds finished estimates, so it takes no --method, --model, --sweep, --stress "
          "or "
          "--personal");
    }
    if (has_model && trains)
      FailUsage("--model trains nothing, so it takes no --method or --sweep");
    for (const std::string key :
         {"offset", "lag", "window", "depth", "band", "channels", "traces", "root"}) {
      if (!pairs.empty() && set.Given(key)) LogWarning("--" + key + " has no effect on --pairs");
    }
  }

  std::shared_ptr<const Results> Score() {
    CheckUsage();
    options.vitals = !no_vitals;
    if (!model.empty()) options.model = OpenModel(set, model);
    FinishStudyOptions(set, options.study);
    set.outputs().Protect(pairs);
    const Study rows = study.empty() ? Study() : OpenStudy(set, study, options.study);
    if (!folder.empty()) CheckReportFolder(folder, set.outputs());
    const Quantity& paired = **std::ranges::find_if(
        kQuantities, [&](const Quantity* one) { return quantity == one->option; });
    auto results = std::make_shared<const Results>(
        study.empty() ? EvaluatePairs(pairs, paired, options.study, options.plan)
                      : EvaluateStudy(rows, options),
        scoring, set.provenance());
    ThrowIfCancelled();
    if (!folder.empty()) SaveResults(*results, folder, set.outputs());
    return results;
  }

  int Run() {
    PrintResult(fmt::format("{}\nReport: {}\n", TerminalSummary(*Score()),
                            (folder / "report.html").string()));
    return 0;
  }

  OptionSet set;
  Path study, pairs, model, folder;
  EvaluationOptions options;
  ScoringOptions scoring;
  std::string quantity = kSpo2.option;
  bool no_vitals = false;
  int resamples = 2000;
};

}  // namespace

Command EvalCommand() {
  return CommandOf<EvalJob>(
      "smartphox-eval", "Score SpO2 methods on subjects that they never saw, and write a report.",
      {"smartphox-eval my-study -o report --brief",
       "smartphox-eval my-study -o report --primary weighted-cells --against full-frame",
       "smartphox-eval my-study -o report --method meta-roi,cnn --sweep cell,z,window",
       "smartphox-eval my-study -o report --hold-out phone",
       "smartphox-eval --pairs device.csv -o report"});
}

Report Evaluate(const Path& study, const EvaluateOptions& options) {
  return Serve(options.monitor, [&] {
    EvalJob job;
    job.set.Apply(options.settings);
    job.study = study;
    for (const CustomMethod& custom : options.custom_methods)
      job.options.custom_methods.push_back(std::make_shared<Method>(AdaptMethod(custom)));
    for (const CustomVitalMethod& custom : options.custom_vital_methods)
      job.options.custom_methods.push_back(std::make_shared<Method>(AdaptMethod(custom)));
    AdaptedModel custom;
    if (options.custom_model) {
      custom = OpenModel(job.set, *options.custom_model);
      job.options.model = custom.stored;
    }
    const auto results = job.Score();
    return Publish(results, job.set.outputs());
  });
}

Report EvaluateTable(const Path& pairs, const Options& options) {
  EvaluateOptions with_pairs{options.settings, options.monitor};
  with_pairs.settings["pairs"] = pairs.string();
  return Evaluate({}, with_pairs);
}

}  // namespace smartphox
