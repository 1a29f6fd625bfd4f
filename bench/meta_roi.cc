// Times a Meta-ROI search on the cells that standard input gives, six ratios each; and our k-means
// and transform beside OpenCV's.
#include "smartphox/oximetry/meta_roi.h"

#include <benchmark/benchmark.h>

#include <iostream>
#include <opencv2/core.hpp>

#include "smartphox/dsp/spectrum.h"
#include "smartphox/oximetry/packs.h"

int main(int argc, char** argv) {
  using namespace smartphox;
  Points cells{6};
  for (double ratio = 0; std::cin >> ratio;) cells.values.push_back(ratio);
  const auto time = [](const char* name, const std::function<void()>& work) {
    benchmark::RegisterBenchmark(name, [work](benchmark::State& state) {
      while (state.KeepRunning()) work();
    })->Unit(benchmark::kMillisecond);
  };
  time("search", [&] { benchmark::DoNotOptimize(SearchMetaRoi(cells, 1)); });
  time("our k-means", [&] {
    const KMeans k_means(cells, 10, 1);
    for (size_t k = 2; k <= 10; ++k) benchmark::DoNotOptimize(k_means.Into(k));
  });
  cv::Mat rows;
  cv::Mat(static_cast<int>(cells.size()), 6, CV_64F, cells.values.data()).convertTo(rows, CV_32F);
  time("OpenCV's k-means", [&] {
    for (int k = 2; k <= 10; ++k) {
      cv::Mat labels;
      cv::kmeans(rows, k, labels, {cv::TermCriteria::COUNT + cv::TermCriteria::EPS, 100, 0}, 1,
                 cv::KMEANS_PP_CENTERS);
    }
  });
  // Eight windows of 10 s.
  const SeriesView window = SeriesView(cells.values).first(300);
  Packs packs(window.size());
  for (size_t i = 0; i < packs.size(); ++i) packs[i].fill(window[i]);
  PackSpectrum spectrum(packs.size(), 30);
  time("our transform", [&] { benchmark::DoNotOptimize(spectrum.PeakHz(packs, {0.2, 10})); });
  time("OpenCV's transform", [&] {
    for (size_t lane = 0; lane < kPackSize; ++lane)
      benchmark::DoNotOptimize(Periodogram(window, 30, PackSpectrum::kSize).PeakHz({0.2, 10}));
  });
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
