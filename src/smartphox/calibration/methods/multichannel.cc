// The toolkit's own method: ridge regression on MultichannelFeatures.
//
// Most of the error on a new person is one offset, so a fit may count the differences between
// subjects' means for more than the changes within a subject. Each pair of that weight and the
// ridge penalty is scored by leaving out training subjects. With few subjects that score is noisy,
// so the fits are averaged by it and no single one is picked.
#include <algorithm>

#include "smartphox/calibration/method.h"
#include "smartphox/dsp/least_squares.h"
#include "smartphox/io/files/json.h"
#include "smartphox/oximetry/multichannel_features.h"

namespace smartphox {
namespace {

constexpr size_t kFeatures = kMultichannelFeatureNames.size();
constexpr size_t kSize = kFeatures + 1;  // With SpO2 last.
constexpr std::array kPenalties = {0.01, 0.1, 0.3};
constexpr std::array kBetweenWeights = {1.0, 4.0, 16.0};
// A large study is left out in this many parts, and not subject by subject.
constexpr size_t kMostParts = 20;

// Of some subjects: their rows, and the same with each row replaced by its subject's mean.
struct Group {
  Moments rows{kSize};
  Moments means{kSize};

  void AddSubject(const Moments& subject) {
    rows.Add(subject);
    means.count += subject.count;
    for (size_t i = 0; i < kSize; ++i) {
      means.sums[i] += subject.sums[i];
      for (size_t j = 0; j < kSize; ++j)
        means.products[i * kSize + j] += subject.sums[i] * subject.Mean(j);
    }
  }

  void Add(const Group& other, double sign) {
    rows.Add(other.rows, sign);
    means.Add(other.means, sign);
  }

  double Covariance(size_t i, size_t j, double between_weight) const {
    return (rows.Scatter(i, j) + (between_weight - 1) * means.Scatter(i, j)) / rows.count;
  }
};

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

// The penalty is on standardised features. Only the first `used` get a weight.
Linear Ridge(const Group& group, size_t used, double penalty, double between_weight) {
  Series matrix(used * used);
  Series right_side(used);
  for (size_t i = 0; i < used; ++i) {
    for (size_t j = 0; j < used; ++j) matrix[i * used + j] = group.Covariance(i, j, between_weight);
    matrix[i * used + i] += penalty * group.Covariance(i, i, 1) + 1e-8;
    right_side[i] = group.Covariance(i, kFeatures, between_weight);
  }
  Linear fit;
  std::ranges::copy(SolveSymmetric(matrix, right_side), fit.weights.begin());
  fit.intercept = group.rows.Mean(kFeatures);
  for (size_t i = 0; i < used; ++i) fit.intercept -= fit.weights[i] * group.rows.Mean(i);
  return fit;
}

double SquaredError(const Linear& fit, const Moments& rows) {
  Series weights = fit.weights;
  weights.push_back(-1);
  double bias = fit.intercept;
  double spread = 0;
  for (size_t i = 0; i < kSize; ++i) {
    bias += weights[i] * rows.Mean(i);
    for (size_t j = 0; j < kSize; ++j) spread += weights[i] * weights[j] * rows.Scatter(i, j);
  }
  return spread + rows.count * Square(bias);
}

EstimatorPointer FitMultichannel(const std::vector<const SubjectMoments*>& training,
                                 const FitOptions& /*options*/) {
  // The Meta-ROI is used only if nearly every window has one; the rest are then left out.
  double spare = 0;
  for (const SubjectMoments* subject : training)
    spare += subject->whole.count - 19 * subject->partial.count;
  const size_t used = spare >= 0 ? kFeatures : kFeatures - 1;
  std::vector<Group> parts;
  size_t subjects = 0;
  for (const SubjectMoments* subject : training) {
    Moments rows = subject->whole;
    if (used < kFeatures) rows.Add(subject->partial);
    if (rows.count == 0) continue;
    parts.resize(std::min(++subjects, kMostParts));
    parts[(subjects - 1) % kMostParts].AddSubject(rows);
  }
  Group all;
  for (const Group& part : parts) all.Add(part, 1);
  std::vector<Linear> fits;
  Series errors;
  for (const double penalty : kPenalties) {
    for (const double between_weight : kBetweenWeights) {
      fits.push_back(Ridge(all, used, penalty, between_weight));
      errors.push_back(1e-6);
      for (size_t i = 0; parts.size() > 1 && i < parts.size(); ++i) {
        Group others = all;
        others.Add(parts[i], -1);
        errors.back() += SquaredError(Ridge(others, used, penalty, between_weight), parts[i].rows);
      }
    }
  }
  // Each fit's likelihood, with one independent error for each subject.
  Series shares;
  for (const double error : errors) shares.push_back(std::pow(Min(errors) / error, subjects / 2.0));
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
      .reads_levels = true,
      .beyond_window_s = 20,
      .extract = MultichannelFeatures,
      .fit_moments = FitMultichannel,
      .load = LoadMultichannel,
      .feature_names = {kMultichannelFeatureNames.begin(), kMultichannelFeatureNames.end()}};
}

}  // namespace smartphox
