#include "smartphox/evaluation/estimator_probe.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "smartphox/core/caller.h"
#include "smartphox/core/log.h"
#include "smartphox/core/random.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

constexpr double kSame = 1e-6;
// A random estimator leans the same way in all of these once in a thousand runs.
constexpr int kTrials = 10;

Series Minus(Series a, const Series& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] -= b[i];
  return Present(a);
}

double MeanSpo2(const Samples& samples) {
  double sum = 0;
  for (const Sample& sample : samples) sum += sample.spo2;
  return sum / samples.size();
}

Series AnswersOf(const Estimator& estimator, const Samples& tested) {
  std::vector<SeriesView> asked;
  for (const Sample& sample : tested) asked.push_back(sample.features);
  Series answers = estimator.EstimateAll(asked);
  answers.resize(asked.size(), kMissing);
  return answers;
}

// The general control: a fit to references that were shuffled, and multiplied by `scale`.
struct ShuffledFit {
  ShuffledFit(const Method& method, const ProbeRows& rows, uint64_t trial, double scale) {
    Samples shuffled = rows.training;
    Random random(1, trial);
    for (size_t i = shuffled.size(); i > 1; --i)
      std::swap(shuffled[i - 1].spo2, shuffled[random.Index(i)].spo2);
    for (Sample& sample : shuffled)
      sample.spo2 = scale == 1 ? sample.spo2 : std::round(scale * sample.spo2);
    const Series answers = AnswersOf(*method.fit(shuffled, {}, {}), rows.tested);
    const double mean = MeanSpo2(rows.training);
    level = Mean(Present(answers)) / mean;
    // A tested person who stays at one SpO2 can be known only by how far that is from the others'.
    Series truth;
    for (const Sample& sample : rows.tested) truth.push_back(sample.spo2);
    const bool varies = PopulationSd(truth) > 1;
    const double centre = varies ? Mean(truth) : mean;
    const double usual = mean * (varies ? level : scale);
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < truth.size(); ++i) {
      if (IsMissing(answers[i])) continue;
      products += (answers[i] - usual) * (truth[i] - centre);
      squares += Square(truth[i] - centre);
    }
    knowledge = products / squares;
  }

  double level;      // Of the answers, over that of the true references.
  double knowledge;  // The slope of the answers on the tested subject's true references.
};

// An honest estimator's slope is small and has either sign. One that has no intercept, or has not
// converged, can lean on a feature merely to reach the references' level, but that slope shrinks
// with the level. What was learnt beforehand stays.
bool KnowsBeforehand(const Method& method, const std::vector<ProbeRows>& folds) {
  constexpr double kLeastKnowledge = 0.05;
  constexpr double kLower = 0.75;
  const auto fit = [&](size_t trial, double scale) {
    return ShuffledFit(method, folds[trial % folds.size()], trial, scale);
  };
  // One whose answers stay at their level has not even learnt the mean.
  if (const double level = fit(0, 1).level;
      std::abs(level - 1) < 0.25 && std::abs(level - fit(0, kLower).level) < 0.05 * (1 - kLower))
    return true;
  Series knowledge;
  size_t failed = 0;
  for (size_t trial = 0; trial < kTrials; ++trial) {
    const ShuffledFit shuffled = fit(trial, 1);
    knowledge.push_back(shuffled.knowledge);
    const bool knows = shuffled.knowledge > kLeastKnowledge && std::abs(shuffled.level - 1) < 0.25;
    // It may know little of one subject in four.
    if (!knows && ++failed > 1 + trial / 4) return false;
  }
  knowledge = Present(knowledge);
  if (Mean(knowledge) < 3 * SampleSd(knowledge) / std::sqrt(kTrials)) return false;
  Series lower;
  for (size_t trial = 0; trial < kTrials; ++trial) lower.push_back(fit(trial, kLower).knowledge);
  return Mean(Present(lower)) > (1 + kLower) / 2 * Mean(knowledge);
}

// State that passes from fit to fit may hold nothing yet that the shuffled control could see.
class StateProbe {
 public:
  StateProbe(const Method& method, const ProbeRows& rows) : method_(method), rows_(rows) {
    const double mean = MeanSpo2(rows.training);
    far_end_ = mean > 85 ? 70 : 100;
    pull_ = far_end_ - mean;
    first_ = Fit(rows.training);
    answers_ = Ask(*first_);
    noise_ = RootMeanSquare(Minus(Ask(*Fit(rows.training)), answers_));
  }

  // Another fold is fitted with false references and with true ones. Neither may move this fold's
  // answers, whether it was fitted before or is fitted after.
  bool Remembers() const {
    std::array<bool, 2> always_leans = {true, true};
    for (int trial = 0; trial < kTrials && (always_leans[0] || always_leans[1]); ++trial) {
      const std::array<Series, 2> misled = AnswersAfter(Falsified(rows_.other_training));
      for (const Series& answers : misled) {
        if (Lean(answers, answers_) > 1 + 10 * noise_) return true;
      }
      if (noise_ <= kSame && std::ranges::all_of(misled, [&](const Series& answers) {
            return Lean(answers, answers_) <= kSame;
          }))
        return false;
      const std::array<Series, 2> fair = AnswersAfter(rows_.other_training);
      for (size_t k = 0; k < 2; ++k)
        always_leans[k] = always_leans[k] && Lean(misled[k], fair[k]) > kSame;
    }
    return always_leans[0] || always_leans[1];
  }

 private:
  EstimatorPointer Fit(const Samples& samples) const { return method_.fit(samples, {}, {}); }
  Series Ask(const Estimator& estimator) const { return AnswersOf(estimator, rows_.tested); }

  // With every reference near the far end of the range, and still one that an oximeter could show.
  Samples Falsified(Samples samples) const {
    for (Sample& sample : samples) sample.spo2 = std::round(std::lerp(far_end_, sample.spo2, 0.2));
    return samples;
  }

  std::array<Series, 2> AnswersAfter(const Samples& other) const {
    Fit(other);
    Series earlier = Ask(*first_);
    return {std::move(earlier), Ask(*Fit(rows_.training))};
  }

  // How much nearer to the false references the first answers are.
  double Lean(const Series& answers, const Series& others) const {
    return std::copysign(1, pull_) * Mean(Minus(answers, others));
  }

  const Method& method_;
  const ProbeRows& rows_;
  double far_end_ = 0;
  double pull_ = 0;
  EstimatorPointer first_;
  Series answers_;
  double noise_ = 0;  // Between two fits on the same rows.
};

}  // namespace

Problems ProbeEstimator(const Method& method, const std::vector<ProbeRows>& folds) {
  const StateProbe probe(method, folds[0]);
  try {
    if (!folds[0].other_training.empty() && probe.Remembers()) {
      return {{"shared-state",
               fmt::format("the estimator of {} carries over what one fold taught it into another, "
                           "so it has seen its test subjects",
                           Quoted(method.name)),
               "build all that it learns anew inside fit, and keep nothing in a global or a class",
               {},
               true,
               method.name}};
    }
    if (!KnowsBeforehand(method, folds)) return {};
  } catch (const CallerFault& fault) {
    LogWarning(fault.where +
               " on made-up references, so it could not be checked for what it has seen");
    return {};
  }
  return {{"ignores-training",
           fmt::format(
               "the estimator of {} knows what its training did not teach it: fitted to shuffled "
               "references, its answers still follow the true ones or do not change. It may "
               "have seen these subjects before",
               Quoted(method.name)),
           "start from an estimator that was never fitted and has no frozen part, or score a "
           "finished device on new people with --pairs",
           {},
           false,
           method.name}};
}

}  // namespace smartphox
