#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

struct MethodRows {
  const Pairs& pairs;
  const Estimates& method;
  std::string name;
  const Quantity& quantity = kSpo2;
  std::span<const Mark> marks;
};

// In a large study this text is a third of the memory, so it is not copied, nor left to grow.
void MakePredictionFile(const std::string& file, const Evaluation& evaluation,
                        const std::vector<MethodRows>& parts, const FileSink& sink) {
  constexpr size_t kRoomyRowBytes = 160;
  const bool of_vitals = !parts.empty() && &parts[0].quantity != &kSpo2;
  CsvWriter csv({"method", "subject", "recording", "t", "reference", "estimate", "lower", "upper",
                 "data", of_vitals ? "quantity" : "unreliable", "fold"});
  size_t rows = 0;
  for (const MethodRows& part : parts) rows += part.pairs.size();
  csv.Reserve(rows * kRoomyRowBytes);
  const std::vector<std::string> folds = FoldNames(evaluation);
  for (const auto& [pairs, method, name, quantity, marks] : parts) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      csv.Text(name).Text(pairs.subjects[pairs.Subject(i)]);
      csv.Text(pairs.recordings[pairs.recording[i]].name);
      csv.Number(pairs.t[i]).Number(pairs.reference[i], 9).Number(method.value[i], 9);
      csv.Number(method.lower[i], 3).Number(method.upper[i], 3);
      csv.Text(evaluation.synthetic ? "synthetic" : "");
      csv.Text(of_vitals ? quantity.key : marks.empty() ? "" : MarkName(marks[i]));
      csv.Text(folds[pairs.recording[i]]).EndRow();
    }
  }
  sink(file, csv.str());
}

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
  std::vector<MethodRows> spo2, vitals, personal;
  for (const QuantityRun& run : evaluation.quantities) {
    for (const MethodRun& method : run.methods)
      (&run.quantity() == &kSpo2 ? spo2 : vitals)
          .push_back({run.pairs, method, method.name, run.quantity(), method.marks});
  }
  for (const PersonalRun& run : evaluation.personal) {
    for (const Estimates& method : run.methods)
      personal.push_back({run.pairs, method, method.name + "+personal-" + run.protocol});
  }
  MakePredictionFile("predictions.csv", evaluation, spo2, sink);
  if (!evaluation.personal.empty())
    MakePredictionFile("predictions-personal.csv", evaluation, personal, sink);
  if (!vitals.empty()) MakePredictionFile("predictions-vitals.csv", evaluation, vitals, sink);
}

}  // namespace smartphox
