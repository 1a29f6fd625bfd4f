#include <algorithm>
#include <map>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/evaluation/evaluate.h"
#include "smartphox/evaluation/pairs_file.h"
#include "smartphox/statistics/screening.h"

namespace smartphox {
namespace {

size_t CountRepeats(const Pairs& pairs, SeriesView estimates) {
  size_t repeats = 0;
  for (const std::vector<size_t>& own : pairs.BySubject()) {
    std::vector<std::tuple<size_t, double, double, double>> rows;
    for (const size_t i : own) {
      if (!IsMissing(pairs.t[i] + estimates[i]))
        rows.emplace_back(pairs.recording[i], pairs.t[i], pairs.reference[i], estimates[i]);
    }
    std::sort(rows.begin(), rows.end());
    repeats += rows.end() - std::unique(rows.begin(), rows.end());
  }
  return repeats;
}

// Whether errors wander so much that two people cannot have them by chance or by a formula.
bool AreIrregular(Series errors) {
  const Series steps = Differences(errors);
  size_t turns = 0;
  for (size_t i = 1; i < steps.size(); ++i) turns += steps[i] * steps[i - 1] < -1e-9 ? 1 : 0;
  for (double& error : errors) error = std::round(1e6 * error);
  std::sort(errors.begin(), errors.end());
  return turns >= 3 && std::unique(errors.begin(), errors.end()) - errors.begin() >= 5;
}

// One person's rows, pasted under another name.
Problems AuditPastedSubjects(const Pairs& pairs, SeriesView estimates) {
  Problems problems;
  std::map<std::pair<Series, Series>, size_t> owners;
  const std::vector<std::vector<size_t>> instants = pairs.BySubject();
  for (size_t subject = 0; subject < instants.size(); ++subject) {
    Series references;
    Series errors;
    for (const size_t i : instants[subject]) {
      if (IsMissing(estimates[i])) continue;
      references.push_back(pairs.reference[i]);
      errors.push_back(estimates[i] - pairs.reference[i]);
    }
    const auto [first, is_new] = owners.emplace(std::pair(references, errors), subject);
    if (is_new || !AreIrregular(errors)) continue;
    problems.push_back(
        {"shared-recording",
         fmt::format("the subjects {} and {} have the same readings and estimates",
                     Quoted(pairs.subjects[first->second]), Quoted(pairs.subjects[subject])),
         "delete the rows that were pasted twice", pairs.RecordingsOf({first->second, subject}),
         true});
  }
  return problems;
}

}  // namespace

Evaluation EvaluatePairs(const Path& path, const Quantity& quantity, const StudyOptions& options,
                         const AnalysisPlan& plan) {
  const bool is_spo2 = &quantity == &kSpo2;
  DevicePairs read = ReadPairs(path, {&quantity, 0, is_spo2 ? options.floor : -HUGE_VAL},
                               options.session.log.table, options.where, options.pairs_columns);
  Evaluation evaluation{.protocol = Evaluation::Protocol::kPairs,
                        .file = path,
                        .options = options,
                        .split = LeaveOneSubjectOut(read.run.pairs),
                        .synthetic = read.synthetic,
                        .checksums = {{path.filename().string(), Sha256OfFile(path)}},
                        .ages = read.ages};
  for (const std::string& warning : read.warnings) evaluation.Warn(warning);
  QuantityRun& run = evaluation.quantities.emplace_back(std::move(read.run));
  const Pairs& pairs = run.pairs;
  for (MethodRun& method : run.methods) {
    method.about.summary = "the estimates as given";
    method.is_baseline = method.name == kBaselineName;
    if (is_spo2) method.boundaries = TuneBoundaries(pairs, evaluation.split, method.value);
  }
  run.Follow(plan);
  const Estimates& headline = run.methods[run.Headline()];
  for (const Problems& found :
       {read.problems, AuditNames(pairs), AuditPastedSubjects(pairs, headline.value),
        AuditCopiedReference(pairs, headline),
        AuditEstimates(pairs, headline, "report how often the device gave no reading")})
    evaluation.AddProblems(found);
  if (const size_t repeats = CountRepeats(pairs, headline.value); repeats > 0) {
    evaluation.Warn(fmt::format(
        "{}: has {} with the subject, time and values of an earlier one, counted again; delete "
        "any that were pasted twice",
        path.string(), Counted(repeats, "row")));
  }
  return evaluation;
}

}  // namespace smartphox
