// The report's first sentences, which put its status into words.
#include <fmt/format.h>

#include <algorithm>

#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

std::string VoidAnswer(Problems problems) {
  std::erase_if(problems, [](const Problem& problem) { return !problem.blocking; });
  return fmt::format(
      "This study is void, and its figures mean nothing until it is mended: {}{}.",
      problems[0].message,
      problems.size() > 1 ? "; and " + Counted(problems.size() - 1, "more such problem") : "");
}

std::string VitalAnswer(const QuantityScore& score) {
  const Agreement& agreement = score.headline().agreement();
  return fmt::format("{} has an MAE of {} {}{}, on the {} % of {} that were answered.",
                     score.quantity().title, Shown(agreement.mae), score.quantity().unit,
                     ShownInterval(agreement.intervals.mae), ShownPercent(agreement.coverage()),
                     Counted(agreement.instants, "pair"));
}

std::string AccuracyAnswer(const Results& results, const FdaProfile& profile,
                           const FdaVerdict& fda) {
  const QuantityScore& main = results.main();
  const MethodScore& method = main.headline();
  const Agreement& agreement = method.agreement();
  if (method.run->is_baseline)
    return fmt::format("Only the constant baseline ran. It has an RMSE of {} %.",
                       Shown(agreement.rmse));
  const size_t rivals = std::ranges::count(main.run->methods, false, &MethodRun::is_baseline);
  const std::string who =
      !main.run->plan.primary.empty() ? "The primary method, " + method.name() + ", has"
      : rivals > 1                    ? "The best method, " + method.name() + ", has"
      : results.evaluation.protocol == Evaluation::Protocol::kPairs ? "The estimates have"
                                                                    : method.name() + " has";
  const PairedComparison& constant = method.against_controls[0];
  return fmt::format(
      "{} an RMSE of {} %{}. {} is {} the FDA threshold of {:.1f} %. The error {} that of the "
      "constant baseline, which always guesses the average SpO2 and has an RMSE of {} %{}.",
      who, Shown(agreement.rmse), ShownInterval(agreement.intervals.rmse),
      profile.is_draft             ? "The upper end of that interval"
      : fda.arms == agreement.rmse ? "That"
                                   : "For references of 70-100 % it",
      fda.below_threshold ? "below" : "not below", profile.threshold,
      constant.beaten ? "is clearly smaller than" : "is not clearly smaller than",
      Shown(constant.rmse), agreement.coverage() < 1 ? " on the same pairs" : "");
}

std::string OxygenAnswer(const Results& results, const FdaProfile& profile,
                         const OxygenScore& oxygen) {
  std::string text = AccuracyAnswer(results, profile, oxygen.fda);
  for (const DifferentialBias& range : oxygen.differential_bias) {
    if (!profile.is_draft || !range.IsMissed()) continue;
    text += fmt::format(
        " Its differential bias misses the draft's limit of {:.1f} at {} %: skin tones differ by "
        "{}, "
        "with an upper bound of {}.",
        range.limit, range.range, Shown(range.largest_difference), Shown(range.upper_bound));
  }
  const QuantityScore& main = results.main();
  for (size_t k = 0; k < main.controls.size(); ++k) {
    const ControlScore& score = main.controls[k];
    const ControlComparison& comparison = main.headline().against_controls[k];
    if (!score.gives_answer_away) continue;
    text += fmt::format(
        " The study's protocol gives the answer away: {} has an RMSE of {} % without any camera, "
        "and {} {}.",
        score.control.noun, Shown(score.agreement.rmse),
        results.evaluation.protocol == Evaluation::Protocol::kPairs && main.methods.size() == 1
            ? "the device"
            : main.headline().name(),
        comparison.beaten ? "is clearly better than that"
        : comparison.knows_more
            ? "is not clearly better, though it does show changes of SpO2 that this guess misses"
            : "is not clearly better than that");
  }
  return text;
}

// Leaving out a bad subject is the easiest way to flatter a result.
std::string ExclusionsAnswer(const Results& results) {
  const auto with_subjects = [](size_t count) {
    return count > 0 ? ", and with that " + Counted(count, "whole subject") : "";
  };
  const Exclusions& excluded = results.exclusions;
  const QuantityRun& run = *results.main().run;
  const FloorLoss& floor = run.below_floor;
  std::string text;
  if (const Where& where = results.evaluation.options.where; !where.empty())
    text += fmt::format(" Only the rows in which {} were used.", DescribeWhere(where));
  if (excluded.recordings > 0)
    text += fmt::format(" The study excludes {}{}.", Counted(excluded.recordings, "recording"),
                        with_subjects(excluded.subjects));
  if (excluded.trimmed > 0)
    text += fmt::format(" The study trims {}.", Counted(excluded.trimmed, "recording"));
  if (excluded.unaligned > 0)
    text += fmt::format(" The run leaves out {} that could not be aligned.",
                        Counted(excluded.unaligned, "recording"));
  if (floor.pairs == 0) return text;
  const size_t pairs = floor.pairs + run.pairs.size();
  text += fmt::format(" For a reference below the floor of {:g} %, the run dropped {} of {}",
                      run.scope.floor, floor.pairs, Counted(pairs, "pair"));
  if (floor.subjects > 0)
    text += fmt::format(" and {} of {}", floor.subjects,
                        Counted(floor.subjects + run.pairs.SubjectsWithInstants(), "subject"));
  const bool may_be_other = results.evaluation.protocol == Evaluation::Protocol::kPairs &&
                            10 * (floor.pairs - floor.from_70) > pairs;
  return text +
         (may_be_other ? "; if these are not SpO2, name what they are with --quantity." : ".");
}

}  // namespace

std::string ComparisonAnswer(const Results& results) {
  const std::optional<MethodComparison>& planned = results.main().planned;
  if (!planned) return "";
  const auto& [a, b, test] = *planned;
  if (test.count < 2)
    return fmt::format(
        "The planned comparison of {} with {} needs two subjects whom both answered.", a, b);
  const size_t needed = SubjectsNeeded(test.mean, test.sd);
  return fmt::format(
      "Is {0} better than {1}? {2}. Over {3}, its mean absolute error (MAE) minus that of {1} is "
      "{4} {5}{6}, {7}. {8}",
      a, b,
      test.interval.high < 0  ? "Yes"
      : test.interval.low > 0 ? "No, it is worse"
                              : "This study cannot tell",
      Counted(test.count, "subject"), Shown(test.mean), results.main().quantity().unit,
      ShownInterval(test.interval),
      test.p_value < 0.001 ? "p < 0.001" : "p = " + Fixed(test.p_value, 3),
      needed == 0
          ? "No number of subjects would show so small a difference."
          : fmt::format("A study needs {} for an 80 % chance of showing a difference of this size.",
                        Counted(needed, "subject")));
}

std::string AnswerOf(const Results& results, const Verdict& verdict) {
  const std::optional<OxygenScore>& oxygen = results.main().headline().oxygen;
  std::vector<std::string> sentences;
  if (verdict.status == Verdict::Status::kVoid) {
    sentences = {VoidAnswer(results.evaluation.problems)};
  } else if (results.fda && oxygen) {
    std::vector<std::string> causes;
    for (const Shortfall& shortfall : verdict.shortfalls) causes.push_back(shortfall.text);
    if (verdict.status == Verdict::Status::kUninformative)
      sentences = {"This result is uninformative, because " + Join(causes, "; and ") + "."};
    sentences.push_back(OxygenAnswer(results, *results.fda->profile, *oxygen));
  } else {
    for (const QuantityScore& score : results.quantities) sentences.push_back(VitalAnswer(score));
  }
  return Join(sentences, " ") + ExclusionsAnswer(results);
}

}  // namespace smartphox
