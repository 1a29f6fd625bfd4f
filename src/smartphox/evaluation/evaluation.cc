#include "smartphox/evaluation/evaluation.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/text.h"
#include "smartphox/statistics/controls.h"

namespace smartphox {

void Evaluation::Warn(const std::string& warning) {
  LogWarning(warning);
  warnings.push_back(warning);
}

void Evaluation::AddProblems(const Problems& found) {
  for (const Problem& problem : found) {
    Warn(problem.Describe());
    problems.push_back(problem);
  }
}

void QuantityRun::Follow(const AnalysisPlan& named) {
  if (named.primary.empty()) return;
  std::vector<std::string> names;
  for (const MethodRun& method : methods) names.push_back(method.name);
  const auto require = [&](const char* option, const std::string& name) {
    if (!IsAmong(names, name))
      FailUsage("{}: there is no method {} here; choose from {}", option, Quoted(name),
                Join(names, ", "));
  };
  require("--primary", named.primary);
  // The constant is a control even where it is no method.
  if (!named.against.empty() && named.against != kBaselineName) require("--against", named.against);
  plan = named;
}

size_t QuantityRun::Headline() const {
  if (!plan.primary.empty())
    return std::ranges::find(methods, plan.primary, &MethodRun::name) - methods.begin();
  std::vector<ErrorSums> totals;
  double most = 0;
  for (const MethodRun& method : methods) {
    totals.push_back(method.is_baseline ? ErrorSums() : Total(SumBySubject(pairs, method.value)));
    most = std::max(most, totals.back().n);
  }
  // A method that answers only the easy windows does not win over one that answers most.
  size_t best = 0;
  double least_rmse = HUGE_VAL;
  for (size_t i = 0; i < totals.size(); ++i) {
    if (totals[i].n >= 0.8 * most && totals[i].Rmse() < least_rmse)
      std::tie(best, least_rmse) = std::pair(i, totals[i].Rmse());
  }
  return best;
}

MethodRun BaselineOf(const Pairs& pairs, const DataSplit& split) {
  MethodRun baseline(kBaselineName, pairs.size());
  baseline.value = TrainingMeans(pairs, split, pairs.reference);
  baseline.about.summary =
      "the constant baseline, which is the mean of this study's other subjects";
  baseline.is_baseline = true;
  return baseline;
}

}  // namespace smartphox
