#include "smartphox/commands/finished_run.h"

#include <mutex>

#include "smartphox/commands/boundary.h"
#include "smartphox/commands/custom_method.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

std::vector<Predictions> PredictionsOf(const Results& results) {
  const std::vector<std::string> folds = FoldNames(results.evaluation);
  std::vector<Predictions> all;
  for (const QuantityRun& run : results.evaluation.quantities) {
    const Pairs& pairs = run.pairs;
    Predictions shared{.quantity = run.quantity().key, .t = pairs.t, .reference = pairs.reference};
    for (size_t i = 0; i < pairs.size(); ++i) {
      shared.subject.push_back(pairs.subjects[pairs.Subject(i)]);
      shared.recording.push_back(pairs.recordings[pairs.recording[i]].name);
      shared.fold.push_back(folds[pairs.recording[i]]);
    }
    for (const MethodRun& method : run.methods) {
      Predictions& one = all.emplace_back(shared);
      std::tie(one.method, one.estimate, one.lower, one.upper) =
          std::tie(method.name, method.value, method.lower, method.upper);
      for (const Mark mark : method.marks) one.unreliable.emplace_back(MarkName(mark));
      one.unreliable.resize(pairs.size());
    }
    if (results.fda) break;
  }
  return all;
}

ReportFiles FilesOf(const Results& results) {
  ReportFiles files{.synthetic = results.evaluation.synthetic};
  std::mutex mutex;
  MakeReportFiles(results, [&](const std::string& name, const std::string& content) {
    const std::lock_guard lock(mutex);
    files.contents[name] = content;
  });
  return files;
}

}  // namespace

AgreementStatistics PublishAgreement(const Agreement& agreement) {
  const AgreementIntervals& intervals = agreement.intervals;
  const auto with = [](double value, Interval interval) {
    return Statistic{value, interval.low, interval.high};
  };
  return {agreement.n,
          with(agreement.rmse, intervals.rmse),
          with(agreement.mae, intervals.mae),
          with(agreement.bias, intervals.bias),
          with(agreement.loa_lower, intervals.loa_lower),
          with(agreement.loa_upper, intervals.loa_upper),
          with(agreement.pearson_r, intervals.pearson_r)};
}

void SaveResults(const Results& results, const Path& folder, const Outputs& outputs) {
  WriteReport([&](const FileSink& sink) { MakeReportFiles(results, sink); },
              results.evaluation.synthetic, folder, outputs);
}

void SaveReport(const ReportFiles& files, const Path& folder) {
  const auto make = [&](const FileSink& sink) {
    for (const auto& [name, content] : files.contents) sink(name, content);
  };
  RunFor({}, [&] { WriteReport(make, files.synthetic, folder, {}); });
}

Report Publish(const std::shared_ptr<const Results>& results, const Outputs& outputs) {
  Report report{
      results->verdict.StatusName(),
      ReportJson(*results),
      TerminalSummary(*results),
      [results] { return PredictionsOf(*results); },
      [results] { return Serve({}, [&] { return RenderPage(BuildReportPage(*results)); }); },
      [results, outputs](const Path& folder) {
        RunFor({}, [&] { SaveResults(*results, folder, outputs); });
      },
      results->main().headline().name(),
      results->verdict.answer};
  report.files = [results] { return Serve({}, [&] { return FilesOf(*results); }); };
  for (const MethodRun& run : results->evaluation.quantities[0].methods) {
    for (const auto& [fold, estimator] : run.fitted)
      report.predictors[run.name][fold] = PredictorOf(*estimator);
  }
  for (const Problem& problem : results->evaluation.problems)
    report.problems.push_back(
        {problem.code, problem.message, problem.remedy, problem.blocking, problem.method});
  for (const QuantityScore& score : results->quantities) {
    for (const MethodScore& method : score.methods) {
      report.figures.push_back(
          {method.name(), score.quantity().key, method.agreement().subjects,
           method.agreement().coverage(), PublishAgreement(method.agreement()),
           method.against_controls[0].beaten,
           method.oxygen && method.oxygen->fda.below_threshold && !results->IsVoid()});
    }
  }
  return report;
}

}  // namespace smartphox
