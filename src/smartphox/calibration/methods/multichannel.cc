// The toolkit's own method: ridge regression on MultichannelFeatures.
//
// Most of the error on a new person is one offset, so a fit may count the differences between
// subjects' means for more than the changes within a subject. Each pair of that weight and the
// ridge penalty is scored by leaving out training subjects. With few subjects that score is noisy,
// so the fits are averaged by it and no single one is picked.
#include <algorithm>
#include <map>

#include "smartphox/calibration/least_squares.h"
#include "smartphox/calibration/method.h"
#include "smartphox/io/files/json.h"
#include "smartphox/oximetry/multichannel_features.h"

namespace smartphox {
namespace {

constexpr size_t kFeatures = kMultichannelFeatureNames.size();
constexpr size_t kSize = kFeatures + 1;  // With SpO2 last.
constexpr std::array kPenalties = {0.01, 0.1, 0.3};
constexpr std::array kBetweenWeights = {1.0, 4.0, 16.0};
using Vector = std::array<double, kSize>;

// Sums over subjects, from which a fit follows without another look at the samples.
struct Moments {
  double count = 0;
  Vector sum{};
  std::array<Vector, kSize> within{};   // Of products about each subject's mean.
  std::array<Vector, kSize> between{};  // Of products of the subjects' means.

  void Add(const Moments& other, double sign) {
    count += sign * other.count;
    for (size_t i = 0; i < kSize; ++i) {
      sum[i] += sign * other.sum[i];
      for (size_t j = 0; j < kSize; ++j) {
        within[i][j] += sign * other.within[i][j];
        between[i][j] += sign * other.between[i][j];
      }
    }
  }

  double Covariance(size_t i, size_t j, double between_weight) const {
    return (within[i][j] + between_weight * (between[i][j] - sum[i] * sum[j] / count)) / count;
  }
};

Moments OfSubject(const std::vector<Vector>& rows) {
  Moments moments{.count = static_cast<double>(rows.size())};
  for (const Vector& row : rows) {
    for (size_t i = 0; i < kSize; ++i) {
      moments.sum[i] += row[i];
      for (size_t j = 0; j < kSize; ++j) moments.within[i][j] += row[i] * row[j];
    }
  }
  for (size_t i = 0; i < kSize; ++i) {
    for (size_t j = 0; j < kSize; ++j) {
      moments.between[i][j] = moments.sum[i] * moments.sum[j] / moments.count;
      moments.within[i][j] -= moments.between[i][j];
    }
  }
  return moments;
}

class Linear : public Estimator {
 public:
  double Estimate(SeriesView features) const override {
    double spo2 = intercept;
    for (size_t i = 0; i < kFeatures; ++i) spo2 += weights[i] == 0 ? 0 : weights[i] * features[i];
    return spo2;
  }
  Json Parameters() const override {
    return {
        {"features", kMultichannelFeatureNames}, {"weights", weights}, {"intercept", intercept}};
  }

  double intercept = 0;
  Series weights = Series(kFeatures);
};

// The penalty is on standardised features.
Linear Ridge(const Moments& moments, double penalty, double between_weight) {
  Series matrix;
  Series right_side;
  for (size_t i = 0; i < kFeatures; ++i) {
    for (size_t j = 0; j < kFeatures; ++j)
      matrix.push_back(moments.Covariance(i, j, between_weight));
    matrix[i * kFeatures + i] += penalty * moments.Covariance(i, i, 1) + 1e-8;
    right_side.push_back(moments.Covariance(i, kFeatures, between_weight));
  }
  Linear fit;
  fit.weights = SolveSymmetric(matrix, right_side);
  fit.intercept = moments.sum[kFeatures] / moments.count;
  for (size_t i = 0; i < kFeatures; ++i)
    fit.intercept -= fit.weights[i] * moments.sum[i] / moments.count;
  return fit;
}

double SquaredError(const Linear& fit, const Moments& subject) {
  Vector weights{};
  std::copy(fit.weights.begin(), fit.weights.end(), weights.begin());
  weights[kFeatures] = -1;
  double bias = fit.intercept;
  double spread = 0;
  for (size_t i = 0; i < kSize; ++i) {
    bias += weights[i] * subject.sum[i] / subject.count;
    for (size_t j = 0; j < kSize; ++j) spread += weights[i] * weights[j] * subject.within[i][j];
  }
  return spread + subject.count * Square(bias);
}

std::vector<Moments> BySubject(const Samples& samples) {
  // The Meta-ROI is used only if nearly every window has one; the rest are then left out.
  const auto is_whole = [](const Sample& sample) { return !IsMissing(sample.features.back()); };
  const bool use_last =
      20 * std::count_if(samples.begin(), samples.end(), is_whole) >= 19 * std::ssize(samples);
  std::map<size_t, std::vector<Vector>> rows;
  for (const Sample& sample : samples) {
    if (use_last && !is_whole(sample)) continue;
    Vector& row = rows[sample.subject].emplace_back();
    std::copy_n(sample.features.begin(), use_last ? kFeatures : kFeatures - 1, row.begin());
    row[kFeatures] = sample.spo2;
  }
  std::vector<Moments> subjects;
  subjects.reserve(rows.size());
  for (const auto& [subject, values] : rows) subjects.push_back(OfSubject(values));
  return subjects;
}

EstimatorPointer FitMultichannel(const Samples& training, const Samples& /*validation*/,
                                 const FitOptions& /*options*/) {
  const std::vector<Moments> subjects = BySubject(training);
  Moments all;
  for (const Moments& subject : subjects) all.Add(subject, 1);
  std::vector<Linear> fits;
  Series errors;
  for (const double penalty : kPenalties) {
    for (const double between_weight : kBetweenWeights) {
      fits.push_back(Ridge(all, penalty, between_weight));
      errors.push_back(1e-6);
      for (size_t i = 0; subjects.size() > 1 && i < subjects.size(); ++i) {
        Moments others = all;
        others.Add(subjects[i], -1);
        errors.back() += SquaredError(Ridge(others, penalty, between_weight), subjects[i]);
      }
    }
  }
  // Each fit's likelihood, with one independent error for each subject.
  Series shares;
  for (const double error : errors)
    shares.push_back(std::pow(Min(errors) / error, subjects.size() / 2.0));
  auto average = std::make_shared<Linear>();
  for (size_t k = 0; k < fits.size(); ++k) {
    const double share = shares[k] / Sum(shares);
    average->intercept += share * fits[k].intercept;
    for (size_t i = 0; i < kFeatures; ++i) average->weights[i] += share * fits[k].weights[i];
  }
  return average;
}

EstimatorPointer LoadMultichannel(const Json& json) {
  auto fit = std::make_shared<Linear>();
  fit->weights = NumberList(json.at("weights"), kFeatures);
  fit->intercept = json.at("intercept");
  return fit;
}

}  // namespace

Method MultichannelMethod() {
  return {
      .name = "multichannel",
      .about =
          {.summary =
               "ridge regression on channel levels, ratios, perfusion and pulse shape within 30 s "
               "(this toolkit's own)",
           .caveat = "The features of multichannel were designed on the whole study of Hoffman "
                     "2022, outside "
                     "any folds, so on that study its figure is optimistic."},
      .feature_count = kFeatures,
      .extract = MultichannelFeatures,
      .fit = FitMultichannel,
      .load = LoadMultichannel};
}

}  // namespace smartphox
