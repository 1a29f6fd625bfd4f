// What a reader must know beside the verdict.
#include <fmt/format.h>

#include <algorithm>

#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

using Limits = std::vector<std::string>;

// What the mean bias hides.
void AddBiasLimits(const OxygenScore& oxygen, const FdaProfile& profile, Limits& limits) {
  std::vector<std::string> parts;
  for (const Part& range : oxygen.by_range) {
    if (range.agreement.n > 0)
      parts.push_back(fmt::format("{} at {} %", ShownSigned(range.agreement.bias), range.name));
  }
  if (!parts.empty())
    limits.push_back("On average the estimates are off by " + Join(parts, ", ") + ".");
  if (const double missed = oxygen.missed.all.Pooled(); !IsMissing(missed)) {
    const double occult = oxygen.occult.all.Pooled();
    limits.push_back(fmt::format(
        "Of the references below {0:g} %, {1} % were estimated at {2:g} % or more (missed "
        "hypoxaemia){3}.",
        kHypoxaemicSpo2, ShownPercent(missed), kReassuringSpo2,
        occult > 0
            ? fmt::format(
                  ", and {} % of the estimates of 92-96 % had such a reference (occult hypoxaemia)",
                  ShownPercent(occult))
            : ""));
  }
  for (const DifferentialBias& range : oxygen.differential_bias) {
    if (profile.is_draft || !(range.largest_difference >= range.limit)) continue;
    limits.push_back(fmt::format(
        "The bias differs by {} between skin tones at {} %, where the 2025 draft allows {:.1f}.",
        Shown(range.largest_difference), range.range, range.limit));
  }
}

void AddBaselineLimits(const QuantityScore& main, Limits& limits) {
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
    limits.push_back("These methods are not clearly better than the constant baseline: " +
                     Join(unproven, ", ") + ".");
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

void AddChoiceLimits(const Results& results, Limits& limits) {
  const QuantityScore& main = results.main();
  const MethodRun& best = *main.headline().run;
  if (main.run->plan.primary.empty() && best.chosen.empty() &&
      std::ranges::count(main.run->methods, false, &MethodRun::is_baseline) > 1) {
    std::string& text = limits.emplace_back(
        best.name +
        " was picked after seeing the results, which flatters it (--primary names one in advance)");
    for (const MethodScore& nested : main.methods) {
      if (!nested.run->chosen.empty())
        text += fmt::format(
            "; {}, which picks a method without seeing the tested subject, has an RMSE of {} %",
            nested.name(), Shown(nested.agreement().rmse));
    }
    text += ".";
  }
  if (!best.about.caveat.empty() && !results.evaluation.synthetic)
    limits.push_back(best.about.caveat);
}

void AddSizeLimit(const Agreement& agreement, const FdaVerdict& fda, const Diagnosis& diagnosis,
                  Limits& limits) {
  if (agreement.subjects < 2) {
    limits.emplace_back("One subject gives no confidence interval.");
  } else if (!fda.subjects_needed) {
    limits.push_back(fmt::format(
        "More subjects alone would not bring the RMSE below the threshold; {}.",
        IsMissing(diagnosis.late_s) ? "the estimates must improve" : "look at the timing first"));
  } else if (*fda.subjects_needed > agreement.subjects) {
    limits.push_back(fmt::format(
        "About {} like these would bring the RMSE's whole confidence interval below the threshold.",
        Counted(*fda.subjects_needed, "subject")));
  }
}

void AddPairingLimits(const Results& results, Limits& limits) {
  const Evaluation& evaluation = results.evaluation;
  if (const CommonLag& lag = evaluation.common_lag; !IsMissing(lag.seconds)) {
    limits.push_back(
        fmt::format("The logs' pulse has a common lag of {:.0f} s behind the camera's; with every "
                    "log shifted by that, the two would differ by {} bpm and not {}.",
                    lag.seconds, Shown(lag.with_bpm), Shown(lag.without_bpm)));
  }
  const size_t unchecked =
      std::ranges::count_if(evaluation.recordings, [](const PairedRecording& one) {
        return one.reference.check.outcome == OffsetCheck::Outcome::kUnchecked;
      });
  if (unchecked > 0 && results.fda)
    limits.push_back(
        fmt::format("In {} of the {}, the pulse could not show whether the log is aligned in time.",
                    unchecked, Counted(evaluation.recordings.size(), "recording")));
}

void AddStudyLimits(const Evaluation& evaluation, const FdaStudy& fda, Limits& limits) {
  std::vector<std::string> unmet;
  for (const StudyCheck& check : fda.checks) {
    if (check.met != true) unmet.push_back(check.name + (check.met ? "" : " (not known)"));
  }
  limits.push_back(fmt::format(
      "The FDA's threshold is meant for arterial blood as the reference{}.",
      evaluation.protocol == Evaluation::Protocol::kPairs ? "" : ", and not for an oximeter"));
  if (!unmet.empty())
    limits.back() += fmt::format(" The study also falls short of what {} asks for in: {}.",
                                 fda.profile->title, Join(unmet, ", "));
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
  if (results.fda->constant_is_below)
    limits.emplace_back(
        "The constant baseline is below the threshold too, so on this study being below it shows "
        "nothing.");
  if (!best.run->is_baseline) {
    AddChoiceLimits(results, limits);
    AddBiasLimits(*best.oxygen, *results.fda->profile, limits);
  }
  AddCoverageLimit(best, *best.oxygen, limits);
  AddPairingLimits(results, limits);
  AddBaselineLimits(results.main(), limits);
  if (!best.run->is_baseline)
    AddSizeLimit(best.agreement(), best.oxygen->fda, verdict.diagnosis, limits);
  AddStudyLimits(results.evaluation, *results.fda, limits);
  return limits;
}

}  // namespace smartphox
