// What a reader must know beside the verdict.
#include <fmt/format.h>

#include <algorithm>

#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

using Limits = std::vector<std::string>;

// What the mean bias hides.
void AddBiasLimits(const Agreement& agreement, const OxygenScore& oxygen, const FdaProfile& profile,
                   Limits& limits) {
  std::vector<std::string> parts;
  for (const Part& range : oxygen.by_range) {
    if (range.agreement.n > 0)
      parts.push_back(fmt::format("{} at {} %", ShownSigned(range.agreement.bias), range.name));
  }
  limits.push_back(fmt::format("The bias is {}; its slope on the reference is {}{}.",
                               Join(parts, ", "), Shown(agreement.error_slope),
                               ShownInterval(agreement.intervals.error_slope)));
  if (const double missed = oxygen.missed.all.Pooled(); !IsMissing(missed)) {
    limits.push_back(
        fmt::format("Of the references below {:g} %, {} % were estimated at {:g} % or more (missed "
                    "hypoxaemia).",
                    kHypoxaemicSpo2, ShownPercent(missed), kReassuringSpo2));
  }
  if (const double occult = oxygen.occult.all.Pooled(); occult > 0) {
    limits.push_back(fmt::format(
        "Of the estimates of 92-96 %, {} % had a reference below {:g} % (occult hypoxaemia).",
        ShownPercent(occult), kHypoxaemicSpo2));
  }
  for (const DifferentialBias& range : oxygen.differential_bias) {
    if (profile.is_draft || !(range.largest_difference >= range.limit)) continue;
    limits.push_back(fmt::format(
        "The bias differs by {} between skin tones at {} %, where the 2025 draft allows {:.1f}.",
        Shown(range.largest_difference), range.range, range.limit));
  }
}

void AddBaselineLimits(const QuantityScore& main, const FdaStudy& fda, Limits& limits) {
  if (fda.constant_is_below)
    limits.emplace_back(
        "The constant baseline is below the threshold too, so on this study being below it shows "
        "nothing.");
  std::vector<std::string> unproven;
  for (const MethodScore& method : main.methods) {
    if (method.run->is_baseline || method.agreement().n == 0 || method.against_controls[0].beaten)
      continue;
    if (const std::string& lesson = method.run->about.if_no_better; !lesson.empty())
      limits.push_back(
          fmt::format("{} does not beat the constant baseline, so {}.", method.name(), lesson));
    else if (&method != &main.headline())
      unproven.push_back(method.name());
  }
  if (!unproven.empty())
    limits.push_back("Not shown to beat the constant baseline: " + Join(unproven, ", ") + ".");
}

void AddCoverageLimit(const MethodScore& method, const OxygenScore& oxygen, Limits& limits) {
  const auto coverage = [](const Part& part) { return part.agreement.coverage(); };
  double least = method.agreement().coverage();
  std::vector<std::string> parts;
  for (const Part& range : oxygen.by_range) {
    parts.push_back(fmt::format("{} % at {} %", ShownPercent(coverage(range)), range.name));
    least = std::min(least, coverage(range));
  }
  for (const auto& [column, groups] : method.errors.by_group) {
    const Part& worst = *std::ranges::min_element(groups, {}, coverage);
    if (groups.size() < 2 || coverage(worst) >= 0.9) continue;
    parts.push_back(
        fmt::format("{} % where {} is {}", ShownPercent(coverage(worst)), column, worst.name));
    least = std::min(least, coverage(worst));
  }
  if (least < 0.95)
    limits.push_back(fmt::format("{} answered {} % of the pairs: {}.", method.name(),
                                 ShownPercent(method.agreement().coverage()), Join(parts, ", ")));
}

void AddLagLimit(const Evaluation& evaluation, const MethodScore& method, Limits& limits) {
  const Tracking& tracking = method.tracking;
  if (!(std::abs(tracking.lag_s) >= 3 && tracking.unexplained_at_lag < 0.85)) return;
  limits.push_back(
      fmt::format("The reference {} the estimates of {} by {:.0f} s, so some of the error is "
                  "timing. That lag was found on the test "
                  "data and was not applied{}.",
                  tracking.lag_s > 0 ? "trails" : "leads", method.name(), std::abs(tracking.lag_s),
                  evaluation.recordings.empty()
                      ? ""
                      : fmt::format("; if the oximeter is known to have it, give --lag {:g}",
                                    evaluation.options.session.lag_s + tracking.lag_s)));
}

void AddChoiceLimits(const Results& results, const FdaVerdict& fda, Limits& limits) {
  const QuantityScore& main = results.main();
  const MethodRun& best = *main.headline().run;
  const Agreement& agreement = main.headline().agreement();

  if (main.run->primary.empty() && best.chosen.empty() &&
      std::ranges::count(main.run->methods, false, &MethodRun::is_baseline) > 1) {
    std::string& text = limits.emplace_back(
        best.name +
        " was picked after seeing the results, which flatters it (--primary names one in advance)");
    for (const MethodScore& nested : main.methods) {
      if (!nested.run->chosen.empty())
        text += fmt::format("; {}, which picks inside the training folds, has {} %", nested.name(),
                            Shown(nested.agreement().rmse));
    }
    text += ".";
  }
  if (agreement.subjects < 2) {
    limits.emplace_back("One subject gives no confidence interval.");
  } else if (!fda.subjects_needed) {
    limits.emplace_back(
        "No number of subjects like these would bring the RMSE's confidence interval below the "
        "threshold; the estimates must improve.");
  } else if (*fda.subjects_needed > agreement.subjects) {
    limits.push_back(fmt::format(
        "About {} like these would bring the RMSE's whole confidence interval below the threshold.",
        Counted(*fda.subjects_needed, "subject")));
  }
  if (!best.about.caveat.empty() && !results.evaluation.synthetic)
    limits.push_back(best.about.caveat);
}

void AddPairingLimits(const Results& results, Limits& limits) {
  const Evaluation& evaluation = results.evaluation;
  if (const CommonLag& lag = evaluation.common_lag; !IsMissing(lag.seconds)) {
    limits.push_back(
        fmt::format("A common lag of {:.0f} s, added to every offset, would improve the pairing: "
                    "the two pulses "
                    "would differ by {} bpm and not {}.",
                    lag.seconds, Shown(lag.with_bpm), Shown(lag.without_bpm)));
  }
  const size_t unchecked =
      std::ranges::count_if(evaluation.recordings, [](const PairedRecording& one) {
        return one.reference.check.outcome == OffsetCheck::Outcome::kUnchecked;
      });
  if (unchecked > 0 && results.fda)
    limits.push_back(fmt::format("The pulse could not check {} of the {}.", unchecked,
                                 Counted(evaluation.recordings.size(), "offset")));
}

void AddStudyLimits(const Evaluation& evaluation, const FdaStudy& fda, Limits& limits) {
  std::vector<std::string> unmet;
  for (const StudyCheck& check : fda.checks) {
    if (check.met != true) unmet.push_back(check.name + (check.met ? "" : " (not known)"));
  }
  if (!unmet.empty())
    limits.push_back(
        fmt::format("The study falls short of {} in: {}.", fda.profile->title, Join(unmet, ", ")));
  limits.emplace_back(
      evaluation.protocol == Evaluation::Protocol::kPairs
          ? "The FDA's figure is meant for arterial blood as the reference."
          : "The reference is an oximeter, and the FDA's figure is meant for arterial blood.");
}

}  // namespace

Limits LimitsOf(const Results& results, const Verdict& verdict) {
  const MethodScore& best = results.main().headline();
  Limits limits;
  if (results.evaluation.synthetic)
    limits.emplace_back("The data is synthetic, so this is no evidence of accuracy.");
  if (results.evaluation.trained_on_test)
    limits.emplace_back(
        "The model was trained on some of these subjects, so this is no test on new people.");
  if (verdict.status == Verdict::Status::kVoid || !results.fda || !best.oxygen) {
    AddPairingLimits(results, limits);
    return limits;
  }
  // The first sentence has them only where they decide the status.
  for (const Shortfall& shortfall : verdict.shortfalls) {
    if (verdict.status == Verdict::Status::kNotBelow && !shortfall.is_told)
      limits.push_back("A lower error would not be enough, because " + shortfall.text + ".");
  }
  if (!best.run->is_baseline)
    AddBiasLimits(best.agreement(), *best.oxygen, *results.fda->profile, limits);
  AddCoverageLimit(best, *best.oxygen, limits);
  AddLagLimit(results.evaluation, best, limits);
  AddPairingLimits(results, limits);
  AddBaselineLimits(results.main(), *results.fda, limits);
  if (!best.run->is_baseline) AddChoiceLimits(results, best.oxygen->fda, limits);
  AddStudyLimits(results.evaluation, *results.fda, limits);
  return limits;
}

}  // namespace smartphox
