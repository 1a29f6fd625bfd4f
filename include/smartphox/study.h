#pragma once

// Calibrating and evaluating a study, with the built-in methods and your own.

#include "smartphox/recording.h"
#include "smartphox/statistics.h"

namespace smartphox {

// Your own SpO2 method. It goes through the same folds, instants, intervals, controls and audit as
// a built-in one. Both functions may be called from several threads at once.
struct CustomMethod {
  // One SpO2 for each row, or NaN to decline it.
  using Predictor = std::function<std::vector<double>(const Matrix& features)>;

  std::string name;
  // Called once for each recording. It returns a row for each whole second from 0, with the same
  // columns every time. A row with a NaN, or a missing one at the end, is declined.
  std::function<Matrix(const Recording& recording)> features;
  // Called for each fold with the training subjects alone, and again with fewer of them for the
  // intervals. `subjects` numbers each row's subject, so that an inner search can go by subject.
  std::function<Predictor(const Matrix& features, const std::vector<double>& spo2,
                          const std::vector<std::size_t>& subjects)>
      fit;
};

// A CustomMethod threw. The message names the recording or the fold, and std::rethrow_if_nested
// gives the exception itself.
class SMARTPHOX_PUBLIC CustomMethodError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct EvaluateOptions {
  // Any of smartphox-eval's. "method" chooses the methods and their order, and may name custom
  // ones; "output" is a folder to write the report to.
  Settings settings;
  Monitor monitor;
  std::vector<CustomMethod> custom_methods;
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

}  // namespace smartphox
