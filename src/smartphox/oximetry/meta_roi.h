#pragma once

#include "smartphox/oximetry/clustering.h"
#include "smartphox/oximetry/rr_map.h"

namespace smartphox {

struct MetaRoi {
  std::vector<size_t> members;
  double ratio = kMissing;  // The mean of their centroid.
  size_t clusters = 0;      // How many the cells were divided into.
};

// Algorithm 1 of Kateu 2022. Each point is one cell's ratio in Z windows. Of the k-means
// clusterings for k = 2..10, take that with the least Davies-Bouldin index, and in it the cluster
// whose centroid has the least coefficient of variation. With Z = 1 all clusters tie, and the first
// wins. Clusters with under `least_share` of the cells are passed over, unless they are the
// largest.
MetaRoi SearchMetaRoi(const Points& cells, uint64_t seed, double least_share = 0);

// For the Z windows around `second`, among the cells that are usable in all of them. Members are
// cells of the grid; there are none if no cell is usable.
MetaRoi MetaRoiAt(const RrMap& map, size_t second, const FeatureOptions& options);

// What was chosen in each second.
struct MetaRoiChoices {
  std::vector<uint8_t> chosen;  // By second and cell.
  Series clusters;              // Missing where there is no Meta-ROI.
};

Features MetaRoiRatio(const RrMap& map, const FeatureOptions& options,
                      MetaRoiChoices* choices = nullptr);

}  // namespace smartphox
