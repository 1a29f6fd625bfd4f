#pragma once

#include <optional>

#include "smartphox/oximetry/map_picture.h"
#include "smartphox/oximetry/meta_roi.h"
#include "smartphox/oximetry/weighted_cells.h"

namespace smartphox {

// One recording as the methods see it. What several of them need is computed once.
class FeatureSource {
 public:
  FeatureSource(const Trace& trace, const FeatureOptions& options) : windowing_(trace, options) {}
  FeatureSource(std::shared_ptr<const Assessment> assessment, const FeatureOptions& options)
      : windowing_(std::move(assessment), options) {}

  const Windowing& windowing() const { return windowing_; }

  const RrMap& Map() {
    if (!map_) map_.emplace(windowing_);
    return *map_;
  }

  const Features& MetaRoiRatios() {
    if (!meta_roi_) meta_roi_ = MetaRoiRatio(Map(), windowing_.options(), &choices_);
    return *meta_roi_;
  }

  const MetaRoiChoices& Choices() {
    MetaRoiRatios();
    return choices_;
  }

 private:
  Windowing windowing_;
  std::optional<RrMap> map_;
  std::optional<Features> meta_roi_;
  MetaRoiChoices choices_;
};

}  // namespace smartphox
