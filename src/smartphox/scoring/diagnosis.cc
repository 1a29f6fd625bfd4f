// Why the error is what it is: who has it, of what kind it is, which signal follows the reference,
// and whether the reference is late.
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/dataset/plain_signals.h"
#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

// These are round numbers, fitted to no study. tests/scoring/ tries them on one cause at a time.
// A subject dominates with this share of the squared error, and this many times the others' mean.
constexpr double kDominantShare = 0.25;
constexpr double kDominantFactor = 3;
// With fewer pairs in a recording, its line would take up the noise as offset and slope.
constexpr size_t kLeastPairsForLine = 5;
// A method follows the reference from this correlation, and shows a lag from these seconds.
constexpr double kFollowingR = 0.5;
constexpr double kLeastLagS = 3;
// A method that looks this far beyond its window can learn the delay, so it is no witness against
// one.
constexpr double kLearnsLagS = 15;
// A lag matters if, for some method, it leaves less than this of what was unexplained.
constexpr double kLeftByLag = 0.85;

std::string Percent(double share) { return Fixed(100 * share, 0) + " %"; }

std::string TimingSentence(const Results& results, Diagnosis& diagnosis) {
  Series lags;
  size_t following = 0;
  for (const MethodScore& method : results.main().methods) {
    if (!(method.tracking.best_r >= kFollowingR)) continue;
    ++following;
    const double lag_s = IsMissing(method.tracking.lag_s) ? 0 : method.tracking.lag_s;
    const bool may_learn =
        method.run->reach_s - results.main().run->scope.window_s / 2 >= kLearnsLagS;
    if (!may_learn || std::abs(lag_s) >= kLeastLagS) lags.push_back(lag_s);
  }
  const double side = Median(lags) < 0 ? -1 : 1;
  const size_t witnesses = lags.size();
  std::erase_if(lags, [&](double lag_s) { return side * lag_s < kLeastLagS; });
  const bool matters = std::ranges::any_of(results.main().methods, [&](const MethodScore& method) {
    return side * method.tracking.lag_s >= kLeastLagS &&
           method.tracking.unexplained_at_lag < kLeftByLag;
  });
  if (2 * lags.size() <= witnesses || !matters) return "";
  const double late_s = diagnosis.late_s = std::round(Median(lags));
  const Evaluation& evaluation = results.evaluation;
  return fmt::format(
      "Some of the error is timing, because the reference runs {:g} s {} the estimates{}; that was "
      "found on the test data and not corrected{}.",
      std::abs(late_s), late_s > 0 ? "behind" : "ahead of",
      following > 1 ? fmt::format(" of {} of the {} methods that follow it", lags.size(), following)
                    : "",
      evaluation.recordings.empty()
          ? ""
          : fmt::format(", so if your oximeter is known to have this delay, give --lag {:g}",
                        evaluation.options.session.lag_s + late_s));
}

// What the assessment found in these subjects' recordings, as a clause.
std::string FindingsClause(const Evaluation& evaluation, const std::vector<std::string>& subjects) {
  size_t count = 0;
  size_t unusable = 0;
  std::set<std::string> causes;
  std::set<std::string> faults;
  for (const PairedRecording& recording : evaluation.recordings) {
    if (!IsAmong(subjects, recording.row.subject)) continue;
    const Annotations& found = recording.conditions.annotations;
    ++count;
    unusable += found.IsUsable() ? 0 : 1;
    for (const Annotation* cause : found.Ruinous()) causes.emplace(RowOf(cause->kind).label);
    const std::vector<std::string> warnings = found.Warnings();
    for (const Annotation& fault : found.all()) {
      if (fault.kind != AnnotationKind::kNote && IsAmong(warnings, fault.Warning()))
        faults.emplace(RowOf(fault.kind).label);
    }
  }
  if (count == 0) return "";
  const std::string whose = count == 1 ? "their recording" : "their recordings";
  if (unusable > 0)
    return fmt::format(
        ", and {} {} not usable for SpO2, because of {}",
        unusable == count ? whose : fmt::format("{} of their {} recordings", unusable, count),
        unusable == 1 ? "is" : "are", fmt::join(causes, " and "));
  return fmt::format(
      ", and the check of {} found {}", whose,
      faults.empty() ? "nothing wrong" : Join({faults.begin(), faults.end()}, " and "));
}

std::string WhoSentence(const Results& results, Diagnosis& diagnosis) {
  const Errors& errors = results.main().headline().errors;
  double shares = 0;
  double pairs = 0;
  double largest = 0;
  for (const Part& subject : errors.by_subject) {
    const double share = subject.error_share.value_or(0);
    const double weight = static_cast<double>(subject.agreement.n) / errors.agreement.n;
    largest = std::fmax(largest, share);
    if (!(share >= kDominantShare &&
          share / weight >= kDominantFactor * (1 - share) / (1 - weight)))
      continue;
    diagnosis.dominant.push_back(subject.name);
    shares += share;
    pairs += weight;
  }
  if (errors.agreement.subjects < 2 || largest == 0) return "";
  if (diagnosis.dominant.empty())
    return fmt::format("No one subject dominates the squared error: the largest share is {}.",
                       Percent(largest));
  diagnosis.rmse_without =
      errors.agreement.rmse * std::sqrt(std::fmax(1 - shares, 0) / (1 - pairs));
  const bool is_one = diagnosis.dominant.size() == 1;
  return fmt::format(
      "{} {} {} {} of the squared error in {} of the pairs{}; without them the RMSE would be {} "
      "{}, which is a diagnosis and not the result.",
      is_one ? "Subject" : "Subjects", Join(diagnosis.dominant, " and "), is_one ? "has" : "have",
      Percent(shares), Percent(pairs),
      results.fda ? FindingsClause(results.evaluation, diagnosis.dominant) : "",
      Shown(diagnosis.rmse_without), results.main().quantity().unit);
}

std::string KindSentence(const Results& results, Diagnosis& diagnosis) {
  const MethodScore& method = results.main().headline();
  const auto [offset, slope, noise, gain, recordings] = method.errors.budget;
  const double largest = std::max({offset, slope, noise});
  if (!method.oxygen || !(largest > 0) || method.agreement().n < kLeastPairsForLine * recordings)
    return "";
  using Kind = Diagnosis::Kind;
  const Kind kind = largest == offset  ? Kind::kOffset
                    : largest == slope ? Kind::kSlope
                                       : Kind::kNoise;
  // A late reference looks like a slope and like noise.
  if (kind != Kind::kOffset && !IsMissing(diagnosis.late_s) &&
      method.tracking.unexplained_at_lag < 0.5)
    return "";
  diagnosis.kind = kind;
  const std::string start = fmt::format("The largest part of the squared error, {}, is ",
                                        Percent(largest / (offset + slope + noise)));
  if (kind == Kind::kOffset)
    return start +
           "an offset: a whole recording reads too high or too low, which a personal calibration "
           "may mend.";
  if (kind == Kind::kNoise)
    return start +
           "noise: the estimates scatter around the reference, which a longer window may mend.";
  return start +
         fmt::format(
             "a wrong slope: when SpO2 changes by 10 points the estimates change by {}, so {}.",
             Fixed(10 * gain, 1),
             gain < 0.5   ? "what the method reads hardly moves with SpO2"
             : gain < 0.9 ? "what the method reads moves too little with SpO2"
             : gain > 1.1 ? "its calibration is too steep"
                          : "it is right on average, and differs between recordings");
}

std::string SignalSentence(const Results& results) {
  if (results.signals.empty()) return "";
  size_t best = 0;
  for (size_t k = 0; k < kPlainSignals.size(); ++k) {
    if (std::abs(results.TypicalR(k)) > std::fmax(std::abs(results.TypicalR(best)), 0)) best = k;
  }
  if (IsMissing(results.TypicalR(best))) return "";
  const auto named = [&](size_t k) {
    return fmt::format("the {} {}", kPlainSignals[k], k < kFirstPlainRatio ? "level" : "ratio");
  };
  // The channels are numbered 0, 1 and 2, so each pair has its own sum.
  const FeatureOptions& options = results.evaluation.options.features;
  const size_t used = kFirstPlainRatio + options.numerator + options.denominator - 1;
  const auto count = [&](double side) {
    return std::ranges::count_if(results.signals[used],
                                 [&](SignalTrend trend) { return side * trend.r > 0; });
  };
  const std::string text =
      fmt::format("Within a recording, {} follows the reference best (median correlation {})",
                  named(best), Shown(results.TypicalR(best)));
  if (std::min(count(1), count(-1)) == 0) return text + ".";
  return text + fmt::format(", while {} rises with SpO2 in {} and falls in {}.", named(used),
                            Counted(count(1), "recording"), count(-1));
}

}  // namespace

Diagnosis Diagnose(const Results& results) {
  Diagnosis diagnosis;
  const MethodScore& method = results.main().headline();
  if (method.run->is_baseline) return diagnosis;
  const std::string timing = method.oxygen ? TimingSentence(results, diagnosis) : "";
  const std::string who = WhoSentence(results, diagnosis);
  const bool nobody = diagnosis.dominant.empty();
  std::vector<std::string>& sentences = diagnosis.sentences;
  sentences = {timing, nobody ? "" : who, KindSentence(results, diagnosis), SignalSentence(results),
               nobody ? who : ""};
  std::erase(sentences, "");
  if (sentences.size() > 3) sentences.resize(3);
  return diagnosis;
}

}  // namespace smartphox
