#include "smartphox/oximetry/clustering.h"

#include <algorithm>
#include <opencv2/core.hpp>

#include "smartphox/oximetry/packs.h"

namespace smartphox {
namespace {

constexpr int kTrialsPerSeed = 3;
constexpr int kMostRounds = 99;

}  // namespace

double Distance(SeriesView a, SeriesView b) {
  double squares = 0;
  for (size_t i = 0; i < a.size(); ++i) squares += Square(a[i] - b[i]);
  return std::sqrt(squares);
}

KMeans::KMeans(const Points& points, size_t most_clusters, uint64_t seed)
    : points_(points),
      rows_(points.values.begin(), points.values.end()),
      columns_(points.dimensions * PackedSize(points.size())) {
  const size_t padded = PackedSize(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    for (size_t d = 0; d < points.dimensions; ++d) columns_[d * padded + i] = Row(i)[d];
  }
  AddSeeds(most_clusters, seed);
}

std::span<const float> KMeans::Row(size_t point) const {
  return std::span(rows_).subspan(point * points_.dimensions, points_.dimensions);
}

void KMeans::AddSeeds(size_t count, uint64_t seed) {
  const size_t size = points_.size();
  cv::RNG random(seed);
  std::vector<int32_t> labels(PackedSize(size));
  struct Trial {
    size_t point = 0;
    std::vector<float> squares;  // Of each point's distance from the seeds, this one included.
    double sum = 0;
  };
  Trial kept{.squares = std::vector(labels.size(), HUGE_VALF)};
  const auto attempt = [&](size_t point) {
    Trial trial{point, std::vector<float>(labels.size())};
    FindNearest(columns_, Row(point), labels, trial.squares);
    for (size_t i = 0; i < size; ++i)
      trial.sum += trial.squares[i] = std::min(trial.squares[i], kept.squares[i]);
    return trial;
  };
  const auto draw = [&] {  // In proportion to the squares.
    double left = static_cast<double>(random) * kept.sum;
    size_t point = 0;
    while (point + 1 < size && (left -= kept.squares[point]) > 0) ++point;
    return point;
  };
  for (size_t k = 0; k < count; ++k) {
    Trial best = attempt(k == 0 ? random.next() % size : draw());
    for (int i = 1; k > 0 && i < kTrialsPerSeed; ++i) {
      if (Trial trial = attempt(draw()); trial.sum < best.sum) best = std::move(trial);
    }
    kept = std::move(best);
    seeds_.insert(seeds_.end(), Row(kept.point).begin(), Row(kept.point).end());
  }
}

void KMeans::FindCentres(std::vector<int32_t>& labels, std::vector<float>& centres) const {
  const size_t count = points_.size();
  const size_t dimensions = points_.dimensions;
  std::vector<int32_t> sizes(centres.size() / dimensions);
  std::fill(centres.begin(), centres.end(), 0);
  for (size_t i = 0; i < count; ++i) {
    ++sizes[labels[i]];
    float* centre = &centres[labels[i] * dimensions];
    for (const float value : Row(i)) *centre++ += value;
  }
  for (size_t k = 0; k < sizes.size(); ++k) {
    const float share = 1 / static_cast<float>(std::max(1, sizes[k]));
    for (size_t d = 0; d < dimensions; ++d) centres[k * dimensions + d] *= share;
  }
  const auto empty = std::find(sizes.begin(), sizes.end(), 0);
  if (empty == sizes.end()) return;
  const auto largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  std::vector<int32_t> unused(labels.size());
  std::vector<float> squares(labels.size());
  FindNearest(columns_, std::span(centres).subspan(largest * dimensions, dimensions), unused,
              squares);
  size_t outermost = std::find(labels.begin(), labels.end(), largest) - labels.begin();
  for (size_t i = outermost; i < count; ++i) {
    if (labels[i] == largest && squares[i] >= squares[outermost]) outermost = i;
  }
  labels[outermost] = static_cast<int32_t>(empty - sizes.begin());
  FindCentres(labels, centres);
}

Clustering KMeans::Into(size_t clusters) const {
  const size_t count = points_.size();
  const size_t dimensions = points_.dimensions;
  std::vector<float> centres(seeds_.data(), seeds_.data() + clusters * dimensions);
  std::vector<float> before;
  std::vector<int32_t> labels(PackedSize(count));
  std::vector<float> squares(labels.size());
  for (int round = 0; round < kMostRounds && centres != before; ++round) {
    before = centres;
    FindNearest(columns_, centres, labels, squares);
    FindCentres(labels, centres);
  }
  labels.resize(count);
  Points centroids{dimensions, Series(centres.size())};
  Series sizes(clusters);
  for (size_t i = 0; i < count; ++i) {
    ++sizes[labels[i]];
    double* centroid = &centroids.values[labels[i] * dimensions];
    for (const double value : points_[i]) *centroid++ += value;
  }
  for (size_t i = 0; i < centroids.values.size(); ++i) centroids.values[i] /= sizes[i / dimensions];
  return {std::move(labels), std::move(centroids)};
}

double DaviesBouldin(const Points& points, const Clustering& clustering) {
  const Points& centroids = clustering.centroids;
  Series spreads(centroids.size());
  Series sizes(centroids.size());
  for (size_t i = 0; i < clustering.labels.size(); ++i) {
    const int32_t label = clustering.labels[i];
    spreads[label] += Distance(points[i], centroids[label]);
    ++sizes[label];
  }
  Series worst(centroids.size());
  for (size_t i = 0; i < centroids.size(); ++i) {
    for (size_t j = 0; j < centroids.size(); ++j) {
      if (i == j) continue;
      const double apart = Distance(centroids[i], centroids[j]);
      if (apart < 1e-9 || sizes[i] == 0) return HUGE_VAL;
      worst[i] = std::max(worst[i], (spreads[i] / sizes[i] + spreads[j] / sizes[j]) / apart);
    }
  }
  return Mean(worst);
}

}  // namespace smartphox
