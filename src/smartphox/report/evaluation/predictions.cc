#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

class PredictionRows {
 public:
  PredictionRows(const Evaluation& evaluation, bool of_vitals)
      : data_(evaluation.synthetic ? "synthetic" : ""),
        folds_(FoldNames(evaluation)),
        csv_(of_vitals ? CsvWriter({"method", "subject", "recording", "t", "reference", "estimate",
                                    "lower", "upper", "data", "quantity", "fold"})
                       : CsvWriter({"method", "subject", "recording", "t", "reference", "estimate",
                                    "lower", "upper", "data", "unreliable", "fold"})) {}

  void Add(const Pairs& pairs, const Estimates& method, const std::string& name,
           const Quantity& quantity = kSpo2, std::span<const Mark> marks = {}) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      csv_.Text(name)
          .Text(pairs.subjects[pairs.Subject(i)])
          .Text(pairs.recordings[pairs.recording[i]].name);
      csv_.Number(pairs.t[i]).Number(pairs.reference[i], 9).Number(method.value[i], 9);
      csv_.Number(method.lower[i], 3).Number(method.upper[i], 3).Text(data_);
      csv_.Text(&quantity != &kSpo2 ? quantity.key : marks.empty() ? "" : MarkName(marks[i]));
      csv_.Text(folds_[pairs.recording[i]]).EndRow();
    }
  }

  const std::string& str() const { return csv_.str(); }

 private:
  std::string data_;
  std::vector<std::string> folds_;
  CsvWriter csv_;
};

}  // namespace

std::vector<std::string> FoldNames(const Evaluation& evaluation) {
  const bool has_folds = evaluation.protocol == Evaluation::Protocol::kCrossValidation ||
                         evaluation.protocol == Evaluation::Protocol::kVitals;
  std::vector<std::string> names;
  for (const size_t fold : evaluation.split.FoldOfEachRecording())
    names.push_back(has_folds ? evaluation.split.folds[fold].name : "");
  return names;
}

void MakePredictionFiles(const Evaluation& evaluation, const FileSink& sink) {
  PredictionRows spo2(evaluation, false);
  PredictionRows vitals(evaluation, true);
  PredictionRows personal(evaluation, false);
  for (const QuantityRun& run : evaluation.quantities) {
    for (const MethodRun& method : run.methods)
      (&run.quantity() == &kSpo2 ? spo2 : vitals)
          .Add(run.pairs, method, method.name, run.quantity(), method.marks);
  }
  for (const PersonalRun& run : evaluation.personal) {
    for (const Estimates& method : run.methods)
      personal.Add(run.pairs, method, method.name + "+personal-" + run.protocol);
  }
  sink("predictions.csv", spo2.str());
  if (!evaluation.personal.empty()) sink("predictions-personal.csv", personal.str());
  if (&evaluation.quantities.back().quantity() != &kSpo2)
    sink("predictions-vitals.csv", vitals.str());
}

}  // namespace smartphox
