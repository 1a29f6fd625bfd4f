#include "smartphox/scoring/verdict.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

using Shortfalls = std::vector<Shortfall>;

void CheckControls(const QuantityScore& main, Shortfalls& shortfalls) {
  const MethodScore& method = main.headline();
  for (size_t k = 0; k < main.controls.size(); ++k) {
    const ControlComparison& comparison = method.against_controls[k];
    if (comparison.knows_more || (k > 0 && !main.controls[k].is_informed)) continue;
    shortfalls.push_back({k == 0 ? "no-better-than-baseline" : "no-better-than-control",
                          fmt::format("the estimates are not shown to know more than {}, which "
                                      "has an RMSE of {} % without any camera",
                                      main.controls[k].control.noun, Shown(comparison.rmse)),
                          true});
  }
}

void CheckFloor(const QuantityRun& run, Shortfalls& shortfalls) {
  const FloorLoss& floor = run.below_floor;
  if (floor.from_70 > 0) {
    shortfalls.push_back(
        {"raised-floor",
         fmt::format("the floor of {:g} % leaves out {} within the FDA's range of 70-100 %",
                     run.scope.floor, Counted(floor.from_70, "reference"))});
  } else if (3 * floor.subjects >= run.pairs.SubjectsWithInstants() && floor.subjects > 1) {
    shortfalls.push_back(
        {"subjects-below-floor", fmt::format("{} have no reference that reaches the floor",
                                             Counted(floor.subjects, "subject"))});
  }
}

// An RMSE says nothing of where the method gave no estimate.
void CheckSilence(const QuantityScore& main, const std::optional<SkinTones>& tones,
                  Shortfalls& shortfalls) {
  constexpr size_t kLeastPairs = 5;
  const Pairs& pairs = main.pairs();
  Breakdown subsets;
  const auto add = [&](const std::string& name, const auto& holds) {
    Subset& subset = subsets.emplace_back(Subset{name});
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (pairs.reference[i] >= 70 && holds(i)) subset.indices.push_back(i);
    }
  };
  for (const auto& [low, high] :
       {std::pair{70, 80}, {80, 90}, {90, 101}, {70, 75}, {70, 85}, {70, 88}, {95, 101}}) {
    add(fmt::format("with a reference of {}-{} %", low, std::min(high, 100)),
        [&, from = low, to = high](size_t i) {
          return pairs.reference[i] >= from && pairs.reference[i] < to;
        });
  }
  for (size_t band = 0; tones && band < tones->band_names.size(); ++band)
    add(fmt::format("with the skin tones {}", tones->band_names[band]),
        [&](size_t i) { return tones->band_of_subject[pairs.Subject(i)] == band; });
  for (const auto& [column, groups] : ByGroups(pairs)) {
    for (const Subset& group : groups)
      subsets.push_back({fmt::format("with the {} {}", column, group.name), group.indices});
  }
  const Series& values = main.headline().run->value;
  for (const auto& [name, indices] : subsets) {
    const size_t answered =
        std::ranges::count_if(indices, [&](size_t i) { return !IsMissing(values[i]); });
    if (indices.size() < kLeastPairs || 2 * answered >= indices.size()) continue;
    shortfalls.push_back(
        {"mostly-silent", fmt::format("there is an estimate for only {} of the {} pairs {}",
                                      answered, indices.size(), name)});
    return;
  }
}

void CheckDraft(const OxygenScore& oxygen, const FdaStudy& fda, Shortfalls& shortfalls) {
  if (fda.tones && fda.tones->scale == "monk" &&
      std::ranges::all_of(oxygen.differential_bias, &DifferentialBias::IsKnown))
    return;
  shortfalls.push_back({"unknown-differential-bias",
                        fmt::format("the differential bias is not known, since it needs {} "
                                    "subjects in each of Monk 1-4, 5-7 and 8-10, "
                                    "both at 70-85 % and above",
                                    kLeastGroupSubjects)});
}

Verdict Decide(const Results& results) {
  using Status = Verdict::Status;
  const Problems& problems = results.evaluation.problems;
  if (std::ranges::any_of(problems, &Problem::blocking)) return {Status::kVoid};
  const QuantityScore& main = results.main();
  const std::optional<OxygenScore>& oxygen = main.headline().oxygen;
  if (!results.fda || !oxygen) return {Status::kNone};
  const FdaStudy& fda = *results.fda;
  Shortfalls shortfalls;
  for (const Problem& problem : problems) {
    if (problem.method == main.headline().name())
      shortfalls.push_back({problem.code, problem.message, true});
  }
  CheckControls(main, shortfalls);
  CheckFloor(*main.run, shortfalls);
  CheckSilence(main, fda.tones, shortfalls);
  if (fda.profile->is_draft) CheckDraft(*oxygen, fda, shortfalls);
  const bool is_biased = fda.profile->is_draft && std::ranges::any_of(oxygen->differential_bias,
                                                                      &DifferentialBias::IsMissed);
  if (!oxygen->fda.below_threshold || is_biased) return {Status::kNotBelow, shortfalls};
  return {shortfalls.empty() ? Status::kBelow : Status::kUninformative, shortfalls};
}

}  // namespace

std::string Verdict::StatusName() const {
  return std::array{"", "void", "not-below", "uninformative", "below"}[static_cast<size_t>(status)];
}

std::string Verdict::Heading() const {
  return std::array{"", "void, these figures mean nothing",
                    "not accurate enough, the FDA's threshold is missed",
                    "uninformative, the small error proves nothing here",
                    "good, the error is below the FDA's threshold"}[static_cast<size_t>(status)];
}

Verdict Judge(const Results& results) {
  Verdict verdict = Decide(results);
  if (verdict.status != Verdict::Status::kVoid) {
    verdict.diagnosis = Diagnose(results);
    verdict.comparison = ComparisonAnswer(results);
  }
  verdict.answer = AnswerOf(results, verdict);
  verdict.limits = LimitsOf(results, verdict);
  return verdict;
}

}  // namespace smartphox
