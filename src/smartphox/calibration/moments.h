#pragma once

#include "smartphox/core/series.h"

namespace smartphox {

// Sums over rows of features with SpO2 last. A linear fit follows from them without another look
// at the rows, and they add up over subjects, so a fold costs little however large the study.
struct Moments {
  explicit Moments(size_t columns = 0) : sums(columns), products(columns * columns) {}

  void AddRow(SeriesView features, double spo2);  // A missing feature counts as 0.
  void Add(const Moments& other, double weight = 1);

  size_t size() const { return sums.size(); }
  double Mean(size_t i) const { return sums[i] / count; }
  // The sum of the products of two columns' departures from their means.
  double Scatter(size_t i, size_t j) const {
    return products[i * size() + j] - sums[i] * sums[j] / count;
  }

  double count = 0;
  Series sums;
  Series products;
};

// One subject's, for the rows that have every feature and for those that lack one.
struct SubjectMoments {
  Moments whole;
  Moments partial;
};

}  // namespace smartphox
