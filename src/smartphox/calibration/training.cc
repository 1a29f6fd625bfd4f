#include "smartphox/calibration/training.h"

#include <algorithm>

#include "smartphox/statistics/roc.h"

namespace smartphox {
namespace {

// Windows overlap by nine tenths, so thinning a large study loses little, and it keeps the cost of
// a fold from growing with the study.
constexpr size_t kMostSamples = 20'000;

size_t StrideFor(const Method& method, const TrainingSet& subjects) {
  if (method.about.from_user) return 1;  // It gets every window, in order.
  size_t total = 0;
  for (const SubjectWindows* subject : subjects) total += subject->samples.size();
  return total / kMostSamples + 1;
}

Samples Gather(const TrainingSet& subjects, size_t stride) {
  Samples samples;
  for (const SubjectWindows* subject : subjects) {
    for (size_t i = 0; i < subject->samples.size(); i += stride)
      samples.push_back(subject->samples[i]);
  }
  return samples;
}

void Widen(SeriesView lows, SeriesView highs, Series& low, Series& high) {
  low.resize(lows.size(), kMissing);
  high.resize(highs.size(), kMissing);
  for (size_t i = 0; i < lows.size(); ++i) {
    low[i] = std::fmin(low[i], lows[i]);
    high[i] = std::fmax(high[i], highs[i]);
  }
}

// Only a fit that needs the rows themselves is thinned, by `stride`.
Model FitOn(const MethodChoice& choice, const TrainingSet& subjects, size_t stride,
            const Samples& validation, FitOptions options) {
  const Method& method = *choice.method;
  options.curve = choice.WithFit(options.curve);
  Model model{.choice = choice};
  std::vector<const SubjectMoments*> moments;
  double spo2_sum = 0;
  for (const SubjectWindows* subject : subjects) {
    if (subject->samples.empty()) continue;
    moments.push_back(&subject->moments);
    model.windows += subject->samples.size();
    spo2_sum += subject->spo2_sum;
    Widen(subject->low, subject->high, model.feature_low, model.feature_high);
  }
  if (model.windows == 0) return model;
  model.training_mean = spo2_sum / model.windows;
  if (method.fit_moments) model.estimator = method.fit_moments(moments, options);
  if (model.estimator) return model;
  const Samples training = Gather(subjects, stride);
  model.estimator = method.fit(training, validation, options);
  model.windows = training.size();
  return model;
}

// Estimates for subjects whom the model had not seen.
class HeldOut {
 public:
  void Add(const Model& model, const TrainingSet& subjects, size_t stride) {
    if (!model.estimator) return;
    const Samples samples = Gather(subjects, stride);
    std::vector<SeriesView> rows;
    rows.reserve(samples.size());
    for (const Sample& sample : samples) rows.push_back(sample.features);
    const Series estimates = model.EstimateAll(rows);
    const auto score = [&](double estimate, double spo2) {
      errors_.push_back((IsMissing(estimate) ? model.training_mean : estimate) - spo2);
      constant_errors_.push_back(model.training_mean - spo2);
    };
    for (size_t i = 0; i < samples.size(); ++i) {
      references_.push_back(samples[i].spo2);
      estimates_.push_back(estimates[i]);
      score(estimates[i], samples[i].spo2);
    }
    for (const SubjectWindows* subject : subjects) {
      for (size_t i = 0; i < subject->declined_spo2.size(); i += stride)
        score(kMissing, subject->declined_spo2[i]);
    }
  }

  Validation Summarise() const {
    Series residuals;
    for (size_t i = 0; i < references_.size(); ++i)
      residuals.push_back(references_[i] - estimates_[i]);
    residuals = Present(residuals);
    if (residuals.empty()) return {};
    Validation validation{.rmse = RootMeanSquare(errors_),
                          .interval_low = Quantile(residuals, 0.025),
                          .interval_high = Quantile(residuals, 0.975),
                          .constant_rmse = RootMeanSquare(constant_errors_)};
    for (size_t i = 0; i < kScreeningLevels.size(); ++i) {
      validation.boundaries[i] = BestBoundary(references_, estimates_, kScreeningLevels[i]);
    }
    return validation;
  }

 private:
  Series references_;
  Series estimates_;
  Series errors_;
  Series constant_errors_;
};

// The subject some places after the first one who is absent, counting round. So the folds of a
// study keep each subject aside once. The seed sets how many places.
size_t ValidationPlace(const TrainingSet& subjects, uint64_t seed) {
  size_t absent = 0;
  while (absent < subjects.size() && subjects[absent]->samples[0].subject == absent) ++absent;
  return (absent + seed % subjects.size()) % subjects.size();
}

Model TrainSlowModel(const MethodChoice& choice, TrainingSet subjects, const FitOptions& options) {
  std::erase_if(subjects, [](const SubjectWindows* subject) { return subject->samples.empty(); });
  const size_t stride = StrideFor(*choice.method, subjects);
  if (subjects.size() < 2) return FitOn(choice, subjects, stride, {}, options);
  const TrainingSet validation{subjects[ValidationPlace(subjects, options.curve.seed)]};
  std::erase(subjects, validation[0]);
  Model model = FitOn(choice, subjects, stride, Gather(validation, stride), options);
  HeldOut held_out;
  held_out.Add(model, validation, stride);
  model.validation = held_out.Summarise();
  return model;
}

}  // namespace

TrainingSet Everyone(const std::vector<SubjectWindows>& subjects) {
  TrainingSet all;
  for (const SubjectWindows& subject : subjects) all.push_back(&subject);
  return all;
}

SubjectWindows::SubjectWindows(const Method& method, Samples paired, Series declined)
    : samples(std::move(paired)), declined_spo2(std::move(declined)) {
  if (method.fit_moments) moments.whole = moments.partial = Moments(method.feature_count + 1);
  for (const Sample& sample : samples) {
    spo2_sum += sample.spo2;
    Widen(sample.features, sample.features, low, high);
    if (method.fit_moments)
      (std::ranges::any_of(sample.features, IsMissing) ? moments.partial : moments.whole)
          .AddRow(sample.features, sample.spo2);
  }
}

Model FitModel(const MethodChoice& choice, const TrainingSet& subjects, const FitOptions& options) {
  Model model = choice.method->slow
                    ? TrainSlowModel(choice, subjects, options)
                    : FitOn(choice, subjects, StrideFor(*choice.method, subjects), {}, options);
  std::vector<const SubjectDistribution*> lights;
  for (const SubjectWindows* subject : subjects) lights.push_back(&subject->light);
  if (!choice.method->is_constant) model.light = TrainingDistribution(lights);
  return model;
}

Validation Validate(const MethodChoice& choice, const TrainingSet& subjects,
                    const FitOptions& options) {
  const size_t stride = StrideFor(*choice.method, subjects);
  const size_t folds = subjects.size() <= 10 ? subjects.size() : 5;
  HeldOut held_out;
  for (size_t fold = 0; fold < folds; ++fold) {
    TrainingSet inside;
    TrainingSet outside;
    for (size_t i = 0; i < subjects.size(); ++i)
      (i % folds == fold ? outside : inside).push_back(subjects[i]);
    held_out.Add(FitOn(choice, inside, stride, {}, options), outside, stride);
  }
  return held_out.Summarise();
}

Model TrainModel(const MethodChoice& choice, const TrainingSet& subjects,
                 const FitOptions& options) {
  Model model = FitModel(choice, subjects, options);
  if (!choice.method->slow) model.validation = Validate(choice, subjects, options);
  return model;
}

const Model& BestValidated(const std::vector<const Model*>& models) {
  const auto rmse = [](const Model* model) {
    return IsMissing(model->validation.rmse) ? HUGE_VAL : model->validation.rmse;
  };
  return **std::min_element(models.begin(), models.end(),
                            [&](const Model* a, const Model* b) { return rmse(a) < rmse(b); });
}

}  // namespace smartphox
