#include "smartphox/dsp/correlation.h"

#include <array>
#include <opencv2/core.hpp>

namespace smartphox {
namespace {

// The transforms of the values to the powers 0, 1 and 2, with zeros where they are missing.
std::array<cv::Mat, 3> PowerTransforms(SeriesView values, size_t leading_zeros, int size) {
  std::array<cv::Mat, 3> transforms;
  for (int power = 0; power < 3; ++power) {
    Series padded(size);
    for (size_t i = 0; i < values.size(); ++i) {
      if (!IsMissing(values[i])) padded[leading_zeros + i] = std::pow(values[i], power);
    }
    cv::dft(cv::Mat(1, size, CV_64F, padded.data()), transforms[power]);
  }
  return transforms;
}

Series SumsOfProducts(const cv::Mat& a, const cv::Mat& b) {
  cv::Mat product;
  cv::mulSpectrums(b, a, product, 0, true);
  Series sums;
  cv::idft(product, sums, cv::DFT_SCALE | cv::DFT_REAL_OUTPUT);
  return sums;
}

}  // namespace

LagCorrelations CorrelateAtEveryLag(SeriesView a, SeriesView b) {
  if (a.empty() || b.empty()) return {};
  const size_t lags = a.size() + b.size() - 1;
  const int size = cv::getOptimalDFTSize(static_cast<int>(lags + 1));
  const std::array x = PowerTransforms(a, 0, size);
  const std::array y = PowerTransforms(b, a.size() - 1, size);
  const Series count = SumsOfProducts(x[0], y[0]);
  const Series sum_x = SumsOfProducts(x[1], y[0]);
  const Series sum_y = SumsOfProducts(x[0], y[1]);
  const Series sum_xx = SumsOfProducts(x[2], y[0]);
  const Series sum_yy = SumsOfProducts(x[0], y[2]);
  const Series sum_xy = SumsOfProducts(x[1], y[1]);

  constexpr double kRoundingSpread = 1e-6;
  LagCorrelations found{Series(lags), Series(lags, kMissing)};
  for (size_t k = 0; k < lags; ++k) {
    const double n = found.pairs[k] = std::round(count[k]);
    if (n < 2) continue;
    const double spread_x = sum_xx[k] - Square(sum_x[k]) / n;
    const double spread_y = sum_yy[k] - Square(sum_y[k]) / n;
    if (spread_x < kRoundingSpread || spread_y < kRoundingSpread) continue;
    found.pearson_r[k] = (sum_xy[k] - sum_x[k] * sum_y[k] / n) / std::sqrt(spread_x * spread_y);
  }
  return found;
}

}  // namespace smartphox
