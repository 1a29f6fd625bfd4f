#pragma once

#include <cstdint>
#include <vector>

#include "smartphox/core/series.h"

namespace smartphox {

// Points with `dimensions` coordinates each, back to back.
struct Points {
  size_t dimensions = 1;
  Series values;

  size_t size() const { return values.size() / dimensions; }
  SeriesView operator[](size_t i) const {
    return SeriesView(values).subspan(i * dimensions, dimensions);
  }
};

struct Clustering {
  std::vector<int32_t> labels;
  Points centroids;
};

double Distance(SeriesView a, SeriesView b);

// Lloyd's k-means from greedy k-means++ seeds, in single precision. It makes the draws that
// OpenCV's kmeans makes, on which stored models rest, but shares its seeds among all k and is
// vectorised.
class KMeans {
 public:
  // `most_clusters` is from 1 to the number of points.
  KMeans(const Points& points, size_t most_clusters, uint64_t seed);

  Clustering Into(size_t clusters) const;

 private:
  std::span<const float> Row(size_t point) const;
  void AddSeeds(size_t count, uint64_t seed);
  // Of the clusters. An empty one first takes the outermost point of the largest.
  void FindCentres(std::vector<int32_t>& labels, std::vector<float>& centres) const;

  const Points& points_;
  std::vector<float> rows_;
  std::vector<float> columns_;  // As FindNearest takes them.
  std::vector<float> seeds_;
};

// The mean over clusters of the largest (d_i + d_j) / d_ij, where d_i is the mean distance of
// cluster i's points from its centroid. Infinite if two centroids coincide.
double DaviesBouldin(const Points& points, const Clustering& clustering);

}  // namespace smartphox
