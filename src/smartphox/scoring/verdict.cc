#include "smartphox/scoring/verdict.h"

#include <algorithm>

#include "smartphox/scoring/results.h"

namespace smartphox {
namespace {

Verdict::Status StatusOf(const Results& results) {
  using Status = Verdict::Status;
  if (std::ranges::any_of(results.evaluation.problems, &Problem::blocking)) return Status::kVoid;
  const MethodScore& method = results.main().headline();
  if (!results.fda || !method.oxygen) return Status::kNone;
  const bool is_biased =
      std::ranges::any_of(method.oxygen->differential_bias, &DifferentialBias::IsMissed);
  if (!method.oxygen->fda.below_threshold || (results.fda->profile->is_draft && is_biased))
    return Status::kNotBelow;
  return method.contests[0].beaten ? Status::kBelow : Status::kUninformative;
}

}  // namespace

std::string Verdict::StatusName() const {
  return std::array{"", "void", "not-below", "uninformative", "below"}[static_cast<size_t>(status)];
}

Verdict Judge(const Results& results) {
  Verdict verdict{StatusOf(results)};
  verdict.answer = AnswerOf(results, verdict);
  verdict.limits = LimitsOf(results, verdict);
  return verdict;
}

}  // namespace smartphox
