#include "smartphox/calibration/model_file.h"
#include "smartphox/commands/boundary.h"
#include "smartphox/commands/study_options.h"
#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"
#include "smartphox/evaluation/evaluate.h"
#include "smartphox/report/calibration_report.h"
#include "smartphox/study.h"

namespace smartphox {
namespace {

void WriteModel(const std::string& json, const Path& file, const Outputs& outputs) {
  RunFor({}, [&] {
    outputs.CheckAll({{file, kModelStart}});
    outputs.Write(file, json);
  });
}

struct CalibrateJob {
  CalibrateJob() {
    set.File("STUDY", "", study_path,
             "A study's table, or a folder that holds study.csv or study.xlsx");
    set.Required();
    set.File("-o,--output", "MODEL.json", output, "The model to write");
    set.Required();
    set.Parsed("--method", "NAME", choice.name, "One of " + MethodNames() + ". " + kFitsHelp,
               [this](const std::string& text) { choice = ParseMethod(text); });
    AddStudyOptions(set, options);
  }

  Calibration Train() {
    FinishStudyOptions(set, options);
    const Study study = OpenStudy(set, study_path, options);
    set.outputs().CheckAll({{output, kModelStart}});
    return Calibrate(study, choice, options);
  }

  FittedModel Fit() {
    const Calibration calibration = Train();
    FittedModel model{calibration.model.choice.FullName(),
                      FormatModel(calibration.model, set.provenance()),
                      CalibrationText(calibration, output)};
    model.save = [json = model.json, outputs = set.outputs()](const Path& file) {
      WriteModel(json, file, outputs);
    };
    ThrowIfCancelled();
    if (!output.empty()) model.save(output);
    return model;
  }

  int Run() {
    PrintResult(Fit().text);
    return 0;
  }

  OptionSet set;
  Path study_path;
  Path output;
  MethodChoice choice = ParseMethod("auto");
  StudyOptions options;
};

}  // namespace

Command CalibrateCommand() {
  return CommandOf<CalibrateJob>(
      "smartphox-calibrate",
      "Fit an SpO2 model to a study. The model belongs to that phone and its settings.",
      {"smartphox-calibrate my-study -o model.json",
       "smartphox-calibrate my-study -o model.json --method meta-roi:rational-ransac"});
}

FittedModel Calibrate(const Path& study, const Options& options) {
  return Serve(options.monitor, [&] {
    CalibrateJob job;
    job.set.Apply(options.settings);
    job.study_path = study;
    return job.Fit();
  });
}

CustomModel CalibrateCustom(const Path& study, const CustomMethod& custom, const Options& options) {
  return Serve(options.monitor, [&] {
    CalibrateJob job;
    job.set.Apply(options.settings);
    if (job.set.Given("method")) FailUsage("give a built-in method or your own, and not both");
    if (job.set.Given("output"))
      FailUsage("a model's file holds only a built-in method, so your own takes no output");
    const auto method = std::make_shared<const Method>(AdaptMethod(custom));
    CheckMethodNames({.custom_methods = {method}});
    job.set.Overrule("method", custom.name, "the caller");
    job.study_path = study;
    job.choice = {custom.name, method.get()};
    const Calibration calibration = job.Train();
    return CustomModel{FormatModel(calibration.model, job.set.provenance()), custom.features,
                       PredictorOf(*calibration.model.estimator), CalibrationText(calibration, {})};
  });
}

void SaveModel(const std::string& json, const Path& file) { WriteModel(json, file, {}); }

}  // namespace smartphox
