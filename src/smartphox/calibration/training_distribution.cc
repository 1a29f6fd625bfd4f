#include "smartphox/calibration/training_distribution.h"

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/dsp/least_squares.h"
#include "smartphox/statistics/distributions.h"

namespace smartphox {
namespace {

constexpr size_t kColours = 4;
// Added to each colour's SD, since a difference of this size does no harm.
constexpr std::array<double, kColours> kHarmless = {0.02, 0.008, 0.008, 0.004};
// This much more than is usual moves the ratio by about 4 %, which is 1.5 points of SpO2.
constexpr std::array<double, kFlawCount> kHarmlessFlaws = {0.02, 0.08, 0.04};

}  // namespace

SubjectDistribution::SubjectDistribution(const std::vector<const QualityIndices*>& seconds)
    : moments(kColours + 1) {
  std::array<Series, kFlawCount> flaws;
  for (const QualityIndices* light : seconds) {
    if (light->has_artefact || !std::isfinite(Sum(light->colour) + light->log_ratio)) continue;
    moments.AddRow(light->colour, light->log_ratio);
    for (size_t k = 0; k < kFlawCount; ++k) {
      if (std::isfinite(light->flaws[k])) flaws[k].push_back(light->flaws[k]);
    }
  }
  for (size_t k = 0; k < kFlawCount; ++k) {
    usual_flaws[k] = Median(flaws[k]);
    high_flaws[k] = Quantile(flaws[k], 0.95);
  }
}

TrainingDistribution::TrainingDistribution(
    const std::vector<const SubjectDistribution*>& subjects) {
  Moments all(kColours + 1);
  std::array<Series, kFlawCount> usual;
  std::array<Series, kFlawCount> high;
  for (const SubjectDistribution* subject : subjects) {
    if (subject->moments.count == 0) continue;
    ++subjects_;
    all.Add(subject->moments, 1 / subject->moments.count);
    for (size_t k = 0; k < kFlawCount; ++k) {
      usual[k].push_back(subject->usual_flaws[k]);
      high[k].push_back(subject->high_flaws[k]);
    }
  }
  if (subjects_ == 0) return;
  for (size_t k = 0; k < kFlawCount; ++k) {
    most_flaws_[k] = std::fmax(Median(Present(usual[k])) + kHarmlessFlaws[k],
                               1.25 * Quantile(Present(high[k]), 0.75));
  }
  // A ratio that hardly varies gives no slope.
  const double spread = all.Scatter(kColours, kColours) + all.count * Square(0.02);
  for (size_t i = 0; i < kColours; ++i) {
    slopes_.push_back(all.Scatter(i, kColours) / spread);
    intercepts_.push_back(all.Mean(i) - slopes_[i] * all.Mean(kColours));
    for (size_t j = 0; j < kColours; ++j) {
      const double scatter = all.Scatter(i, j) - slopes_[i] * all.Scatter(j, kColours);
      covariance_.push_back(scatter / all.count + (i == j ? Square(kHarmless[i]) : 0));
    }
  }
  SetLimits();
}

void TrainingDistribution::SetLimits() {
  for (size_t i = 0; i < kColours; ++i) {
    Series unit(kColours);
    unit[i] = 1;
    Append(precision_, SolveSymmetric(covariance_, unit));
  }
  const auto n = static_cast<double>(subjects_);
  const double freedom = std::max(n - kColours, 2.0);
  most_together_ = kColours * (n + 1) / freedom * FisherQuantile(kColours, freedom, 0.98);
  // With few subjects that region is huge, and one colour alone tells more.
  const double freedom_alone = std::max(n - 1, 2.0);
  most_alone_ = Square(StudentQuantile(freedom_alone, 0.9975)) * (n + 1) / freedom_alone;
}

bool TrainingDistribution::IsOutOfDistribution(const QualityIndices& light) const {
  if (subjects_ == 0) return false;
  std::array<double, kColours> off{};
  for (size_t i = 0; i < kColours; ++i) {
    off[i] = light.colour[i] - intercepts_[i] - slopes_[i] * light.log_ratio;
    if (Square(off[i]) > most_alone_ * covariance_[i * kColours + i]) return true;
  }
  double distance = 0;
  for (size_t k = 0; k < precision_.size(); ++k)
    distance += precision_[k] * off[k / kColours] * off[k % kColours];
  return distance > most_together_;
}

Json TrainingDistribution::ToJson() const {
  if (subjects_ == 0) return {};
  return {{"subjects", subjects_},
          {"intercepts", intercepts_},
          {"slopes", slopes_},
          {"covariance", covariance_},
          {"most_noise", most_flaws_[kNoiseFlaw]},
          {"most_rhythm", most_flaws_[kRhythmFlaw]},
          {"most_saturated", most_flaws_[kSaturationFlaw]}};
}

TrainingDistribution TrainingDistribution::FromJson(const Json& json) {
  TrainingDistribution light;
  if (json.is_null()) return light;
  if (!json.at("subjects").is_number_unsigned() || json.at("subjects") == 0 ||
      json.at("subjects") > 1'000'000)
    Fail("is damaged: its light has no number of subjects");
  light.subjects_ = json.at("subjects");
  light.intercepts_ = NumberList(json.at("intercepts"), kColours);
  light.slopes_ = NumberList(json.at("slopes"), kColours);
  light.covariance_ = NumberList(json.at("covariance"), kColours * kColours);
  light.most_flaws_ = {NumberOrMissing(json.at("most_noise")),
                       NumberOrMissing(json.at("most_rhythm")),
                       NumberOrMissing(json.at("most_saturated"))};
  light.SetLimits();
  return light;
}

}  // namespace smartphox
