#include "smartphox/oximetry/packs.h"

#include <opencv2/core.hpp>
#include <set>

#include "property.h"
#include "smartphox/core/random.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/oximetry/clustering.h"
#include "support.h"

namespace smartphox {
namespace {

Packs NoisyPacks(size_t length) {
  Random random(length);
  Packs packs(length);
  for (Pack& pack : packs) {
    for (double& value : pack) value = random.Normal(100, 1);
  }
  return packs;
}

Series LaneOf(std::span<const Pack> packs, size_t lane) {
  Series values;
  for (const Pack& pack : packs) values.push_back(pack[lane]);
  return values;
}

TEST(Packs, FilterAsEachSignalAloneIs) {
  const Butterworth filter = Butterworth::BandPass(2, {0.7, 3.5}, 30);
  for (const size_t length : {0, 1, 2, 40, 301}) {
    const Packs signal = NoisyPacks(length);
    Packs work;
    const std::span<const Pack> filtered = ZeroPhase(filter, signal, work);
    for (size_t lane = 0; lane < kPackSize; ++lane)
      EXPECT_THAT(LaneOf(filtered, lane), Equals(filter.ZeroPhase(LaneOf(signal, lane))));
  }
}

TEST(Packs, PeakWhereEachPeriodogramDoes) {
  for (const size_t length : {60, 75, 300, 512, 600}) {
    const Packs signal = NoisyPacks(length);
    const Pack peaks_hz = PackSpectrum(length, 30).PeakHz(signal, {0.2, 10});
    for (size_t lane = 0; lane < kPackSize; ++lane)
      EXPECT_NEAR(peaks_hz[lane], Periodogram(LaneOf(signal, lane), 30, 512).PeakHz({0.2, 10}),
                  1e-9);
  }
  EXPECT_TRUE(IsMissing(PackSpectrum(300, 30).PeakHz(Packs(300), {0.2, 10})[0]));
}

// Stored models rest on this.
TEST(KMeans, FindsTheClustersThatOpenCvFinds) {
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed);
    Points points{6};
    cv::Mat rows(169, 6, CV_32F);
    for (int i = 0; i < 169 * 6; ++i)
      points.values.push_back(rows.at<float>(i) =
                                  static_cast<float>(random.Normal(2 + i / 6 % 3 * 0.4, 0.2)));
    const KMeans ours(points, 10, seed);
    for (int k = 2; k <= 10; ++k) {
      std::vector<int32_t> labels;
      cv::theRNG() = cv::RNG(seed);
      cv::kmeans(rows, k, labels, {cv::TermCriteria::COUNT + cv::TermCriteria::EPS, 100, 0}, 1,
                 cv::KMEANS_PP_CENTERS);
      EXPECT_EQ(ours.Into(k).labels, labels) << "seed " << seed << ", k " << k;
    }
  }
}

TEST(KMeans, LeavesNoClusterEmptyAndEachPointAtItsNearestCentroid) {
  ExpectAlways([] {
    const size_t count = Draw(2, 40);
    Points points{static_cast<size_t>(Draw(1, 7))};
    const int levels = Draw(0, 50);  // With few, many points coincide.
    while (points.size() < count) points.values.push_back(Draw(0, levels));
    const size_t clusters = Draw(1, std::min(10, static_cast<int>(count)));
    const Clustering found = KMeans(points, clusters, Draw(0, 99)).Into(clusters);
    RC_ASSERT(std::set(found.labels.begin(), found.labels.end()).size() == clusters);
    for (size_t i = 0; i < count; ++i) {
      const double own = Distance(points[i], found.centroids[found.labels[i]]);
      for (size_t k = 0; k < clusters; ++k)
        RC_ASSERT(own <= Distance(points[i], found.centroids[k]) + 1e-4);
    }
  });
}

}  // namespace
}  // namespace smartphox
