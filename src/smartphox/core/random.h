#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "smartphox/core/series.h"

namespace smartphox {

// Seeded draws that are the same with every standard library; std's distributions are not.
class Random {
 public:
  // Different streams of one seed are independent.
  explicit Random(uint64_t seed, uint64_t stream = 0)
      : engine_(seed * 0x9E3779B97F4A7C15ULL + stream * 0xD1B54A32D192ED03ULL + 1) {}

  double Uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }

  double Normal(double mean = 0, double sd = 1) {
    const double radius = std::sqrt(-2 * std::log(1 - Uniform()));
    return mean + sd * radius * std::cos(kTwoPi * Uniform());
  }

  size_t Index(size_t count) { return engine_() % count; }

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Index(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace smartphox
