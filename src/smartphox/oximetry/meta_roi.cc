#include "smartphox/oximetry/meta_roi.h"

#include <algorithm>
#include <numeric>

namespace smartphox {
namespace {

constexpr size_t kMostClusters = 10;

int32_t SteadiestCluster(const Clustering& clustering, double least_share) {
  Series sizes(clustering.centroids.size());
  for (const int32_t label : clustering.labels) ++sizes[label];
  const double least_size = std::min(least_share * clustering.labels.size(), Max(sizes));
  Series variation;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const SeriesView centroid = clustering.centroids[i];
    variation.push_back(sizes[i] < least_size ? HUGE_VAL : PopulationSd(centroid) / Mean(centroid));
  }
  return static_cast<int32_t>(std::min_element(variation.begin(), variation.end()) -
                              variation.begin());
}

}  // namespace

MetaRoi SearchMetaRoi(const Points& cells, uint64_t seed, double least_share) {
  MetaRoi roi{std::vector<size_t>(cells.size()), Mean(cells.values), 1};
  std::iota(roi.members.begin(), roi.members.end(), 0);
  if (cells.size() < 3) return roi;
  const size_t most = std::min(kMostClusters, cells.size() - 1);
  const KMeans k_means(cells, most, seed);
  Clustering best;
  double least_index = HUGE_VAL;
  for (size_t k = 2; k <= most; ++k) {
    Clustering clustering = k_means.Into(k);
    const double index = DaviesBouldin(cells, clustering);
    if (index >= least_index) continue;
    least_index = index;
    best = std::move(clustering);
  }
  if (best.labels.empty()) return roi;  // The cells are all alike.
  const int32_t steadiest = SteadiestCluster(best, least_share);
  std::erase_if(roi.members, [&](size_t cell) { return best.labels[cell] != steadiest; });
  roi.clusters = best.centroids.size();
  roi.ratio = Mean(best.centroids[steadiest]);
  return roi;
}

MetaRoi MetaRoiAt(const RrMap& map, size_t second, const FeatureOptions& options) {
  if (!map.ratios.Has(second)) return {};
  const auto [begin, end] = map.RunAround(second, options.depth);
  // Unless Z is 1, one window is too few to show which cells are steady.
  if (end - begin < std::min<size_t>(2, options.depth)) return {};
  Points points{end - begin};
  std::vector<size_t> usable;
  Series run(end - begin);
  for (size_t cell = 0; cell < map.ratios.width(); ++cell) {
    for (size_t at = begin; at < end; ++at) run[at - begin] = map.ratios.Row(at)[cell];
    if (std::any_of(run.begin(), run.end(), IsMissing)) continue;
    points.values.insert(points.values.end(), run.begin(), run.end());
    usable.push_back(cell);
  }
  MetaRoi roi = SearchMetaRoi(points, options.seed, options.least_cluster_share);
  for (size_t& member : roi.members) member = usable[member];
  return roi;
}

Features MetaRoiRatio(const RrMap& map, const FeatureOptions& options, MetaRoiChoices* choices) {
  Features features(map.ratios, 1);
  const size_t cells = map.ratios.width();
  if (choices != nullptr)
    *choices = {std::vector<uint8_t>(features.seconds() * cells),
                Series(features.seconds(), kMissing)};
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (!features.Has(second)) continue;
    const MetaRoi roi = MetaRoiAt(map, second, options);
    features.Set(second, roi.ratio);
    if (roi.members.empty()) features.Decline(second, kNoLastingCell);
    if (choices == nullptr || roi.members.empty()) continue;
    choices->clusters[second] = roi.clusters;
    for (const size_t cell : roi.members) choices->chosen[second * cells + cell] = 1;
  }
  return features;
}

}  // namespace smartphox
