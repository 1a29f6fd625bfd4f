#include "smartphox/calibration/moments.h"

namespace smartphox {

void Moments::AddRow(SeriesView features, double spo2) {
  const auto at = [&](size_t i) {
    return i == features.size() ? spo2 : IsMissing(features[i]) ? 0 : features[i];
  };
  ++count;
  for (size_t i = 0; i < size(); ++i) {
    sums[i] += at(i);
    for (size_t j = 0; j < size(); ++j) products[i * size() + j] += at(i) * at(j);
  }
}

void Moments::Add(const Moments& other, double weight) {
  count += weight * other.count;
  for (size_t i = 0; i < other.sums.size(); ++i) sums[i] += weight * other.sums[i];
  for (size_t i = 0; i < other.products.size(); ++i) products[i] += weight * other.products[i];
}

}  // namespace smartphox
