#pragma once

// Planning, calibrating and evaluating a study, with the built-in methods and your own.

#include <optional>

#include "smartphox/custom.h"
#include "smartphox/recording.h"
#include "smartphox/statistics.h"

namespace smartphox {

struct StudyPlan {
  std::optional<std::size_t> subjects_needed;  // None if only "subjects" was given.
  std::string json;                            // plan.json.
  std::string text;                            // What smartphox-plan prints.
  std::string schedule_csv;
  std::string html;
};

// It takes smartphox-plan's settings, and writes its files only if "output" names a folder.
SMARTPHOX_PUBLIC StudyPlan PlanStudy(const Options& options);

// The CSV of smartphox-align --draft-study. It takes that command's settings, such as "output" and
// "update".
SMARTPHOX_PUBLIC std::string DraftStudy(const std::filesystem::path& folder,
                                        const Options& options = {});

struct EvaluateOptions {
  // Any of smartphox-eval's. "method" chooses the methods and their order, and may name custom
  // ones; "output" is a folder to write the report to.
  Settings settings;
  Monitor monitor;
  std::vector<CustomMethod> custom_methods;
  std::vector<CustomVitalMethod> custom_vital_methods = {};
  std::optional<CustomModel> custom_model = {};  // In place of the setting "model".
};

// One method's answers, as in predictions.csv.
struct Predictions {
  std::string method;
  std::string quantity;  // "spo2", or in a heart-rate study "heart_rate", "rmssd" and so on.
  std::vector<std::string> subject;
  std::vector<std::string> recording;
  std::vector<double> t;
  std::vector<double> reference;
  std::vector<double> estimate;
  std::vector<double> lower;  // The 95 % interval.
  std::vector<double> upper;
  std::vector<std::string> fold =
      {};  // The one that tested the pair; empty if nothing was trained.
  std::vector<std::string> unreliable = {};  // Why measure would mark it, or empty.
};

// One method's main figures. report.json has the rest.
struct MethodFigures {
  std::string method;
  std::string quantity;  // "spo2", "heart_rate", "breathing", "rmssd" or "sdnn".
  std::size_t subjects = 0;
  double coverage = 0;            // The share of the pairs that it answered.
  AgreementStatistics agreement;  // Without its `json`.
  bool beats_baseline = false;
  bool below_threshold = false;  // The FDA's, for SpO2.
};

// Something wrong with a study. docs/statistics.md lists the codes.
struct StudyProblem {
  std::string code;
  std::string message;
  std::string remedy;
  bool voids_study = false;
  std::string method;  // If it is about one method.
};

// A report's files in memory, which can be passed to another process.
struct ReportFiles {
  std::map<std::string, std::string> contents;  // By their names within the folder.
  bool synthetic = false;
};

// As Report::save.
SMARTPHOX_PUBLIC void SaveReport(const ReportFiles& files, const std::filesystem::path& folder);

struct Report {
  // "void", "not-below", "uninformative" or "below"; empty for a sound heart-rate study.
  std::string status;
  std::string json;  // report.json.
  std::string text;  // What smartphox-eval prints.
  std::function<std::vector<Predictions>()> predictions;
  std::function<std::string()> html;
  std::function<void(const std::filesystem::path& folder)> save;  // Writes every file.
  std::string best_method = {};  // The one that the status is about.
  std::string answer = {};       // The status in words.
  std::vector<StudyProblem> problems = {};
  std::vector<MethodFigures> figures = {};
  // What a CustomMethod's `fit` returned, by method and then by the fold that it was tested on.
  std::map<std::string, std::map<std::string, CustomMethod::Predictor>> predictors = {};
  std::function<ReportFiles()> files = {};  // Draws all that `save` writes.
};

// Scores methods on subjects that they never saw. `study` is its table or its folder.
SMARTPHOX_PUBLIC Report Evaluate(const std::filesystem::path& study,
                                 const EvaluateOptions& options = {});
// Scores a table of subject, reference and estimate from any device.
SMARTPHOX_PUBLIC Report EvaluateTable(const std::filesystem::path& pairs,
                                      const Options& options = {});

struct FittedModel {
  std::string method;  // The one that was fitted, which for "auto" is its choice.
  std::string json;    // The model's file.
  std::string text;    // What smartphox-calibrate prints.
  std::function<void(const std::filesystem::path& file)> save;
};

// Fits a model to the whole study. It takes smartphox-calibrate's settings, such as "method".
SMARTPHOX_PUBLIC FittedModel Calibrate(const std::filesystem::path& study,
                                       const Options& options = {});
// The same for your own method. No command can apply the result; see MeasureOptions.
SMARTPHOX_PUBLIC CustomModel CalibrateCustom(const std::filesystem::path& study,
                                             const CustomMethod& method,
                                             const Options& options = {});
// As FittedModel::save, from its `json`.
SMARTPHOX_PUBLIC void SaveModel(const std::string& json, const std::filesystem::path& file);

// The seconds that Evaluate trains on and scores for one method, in the order of its predictions.
struct FeatureTable {
  Matrix features;
  std::vector<std::size_t> columns;  // Which of the method's these are.
  std::vector<double> spo2;
  std::vector<std::string> subject;
  std::vector<std::string> recording;
  std::vector<double> t;
};

// For a built-in method or your own features. Both take StudySettings().
SMARTPHOX_PUBLIC FeatureTable TabulateBuiltIn(const std::filesystem::path& study,
                                              const std::string& method,
                                              const Options& options = {});
SMARTPHOX_PUBLIC FeatureTable Tabulate(const std::filesystem::path& study,
                                       const FeatureFunction& features,
                                       const Options& options = {});

}  // namespace smartphox
