#pragma once

#include <vector>

#include "smartphox/calibration/moments.h"
#include "smartphox/io/files/json.h"
#include "smartphox/oximetry/quality_indices.h"

namespace smartphox {

// The light of one subject's training windows.
struct SubjectDistribution {
  SubjectDistribution() = default;
  explicit SubjectDistribution(const std::vector<const QualityIndices*>& seconds);

  Moments moments;  // Of the colours, with the ratio last.
  std::array<double, kFlawCount> usual_flaws{};
  std::array<double, kFlawCount> high_flaws{};
};

// The light that a model was trained in. The colours are taken to be normal around a line in the
// ratio, so that a desaturation is nothing strange. A second is strange outside the region in which
// a new subject would lie (Hotelling's T-squared), which is wide while the subjects are few.
class TrainingDistribution {
 public:
  // It knows no light, and finds only a strong foreign rhythm strange.
  TrainingDistribution() = default;
  explicit TrainingDistribution(const std::vector<const SubjectDistribution*>& subjects);
  // From ToJson. Throws if that is damaged.
  static TrainingDistribution FromJson(const Json& json);
  Json ToJson() const;

  size_t subjects() const { return subjects_; }
  bool IsOutOfDistribution(const QualityIndices& light) const;
  // Whether it has more of that flaw than the training had.
  bool Exceeds(const QualityIndices& light, Flaw flaw) const {
    return light.flaws[flaw] > most_flaws_[flaw];
  }

 private:
  void SetLimits();

  size_t subjects_ = 0;
  Series intercepts_;  // Of each colour's line in the ratio.
  Series slopes_;
  Series covariance_;  // Around those lines.
  std::array<double, kFlawCount> most_flaws_{kMissing, 0.25, kMissing};

  Series precision_;
  double most_together_ = kMissing;  // Squared distances, in SDs.
  double most_alone_ = kMissing;
};

}  // namespace smartphox
