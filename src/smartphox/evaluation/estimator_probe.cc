#include "smartphox/evaluation/estimator_probe.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "smartphox/core/caller.h"
#include "smartphox/core/log.h"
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

class EstimatorProbe {
 public:
  EstimatorProbe(const Method& method, const ProbeRows& rows) : method_(method), rows_(rows) {
    for (const Sample& sample : rows.tested) asked_.push_back(sample.features);
    double sum = 0;
    for (const Sample& sample : rows.training) sum += sample.spo2;
    const double mean = sum / rows.training.size();
    far_end_ = mean > 85 ? 70 : 100;
    pull_ = far_end_ - mean;
    first_ = Fit(rows.training);
    answers_ = Ask(*first_);
    noise_ = RootMeanSquare(Minus(Ask(*Fit(rows.training)), answers_));
  }

  bool IgnoresTraining() const {
    const Series moves = Minus(Ask(*Fit(Falsified(rows_.training))), answers_);
    // Random answers ignore their training too, and cannot have learnt anything elsewhere.
    const bool is_repeatable = noise_ <= std::fmax(kSame, 0.7 * PopulationSd(Present(answers_)));
    return is_repeatable && RootMeanSquare(moves) <= std::fmax(kSame, 1.5 * noise_) &&
           std::abs(Mean(moves) / pull_) < 0.05;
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
  Series Ask(const Estimator& estimator) const {
    Series answers = estimator.EstimateAll(asked_);
    answers.resize(asked_.size(), kMissing);
    return answers;
  }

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
  std::vector<SeriesView> asked_;
  double far_end_ = 0;
  double pull_ = 0;
  EstimatorPointer first_;
  Series answers_;
  double noise_ = 0;  // Between two fits on the same rows.
};

}  // namespace

Problems ProbeEstimator(const Method& method, const ProbeRows& rows) {
  const EstimatorProbe probe(method, rows);
  try {
    if (probe.Remembers()) {
      return {{"shared-state",
               fmt::format("the estimator of {} carries over what one fold taught it into another, "
                           "so it has seen its test subjects",
                           Quoted(method.name)),
               "build all that it learns anew inside fit, and keep nothing in a global or a class",
               {},
               true,
               method.name}};
    }
    if (!probe.IgnoresTraining()) return {};
  } catch (const CallerFault& fault) {
    LogWarning(fault.where + " on made-up references, so it could not be checked for shared state");
    return {};
  }
  return {{"ignores-training",
           fmt::format("the estimator of {} answers alike whatever it is trained on, so nothing "
                       "shows that it has not seen these subjects",
                       Quoted(method.name)),
           "let fit learn from the rows that it is given, or score a finished device on new people "
           "with --pairs",
           {},
           false,
           method.name}};
}

}  // namespace smartphox
