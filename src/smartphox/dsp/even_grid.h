#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "smartphox/core/series.h"

namespace smartphox {

// Moves signals from uneven times onto the times 0, 1 / rate_hz, 2 / rate_hz and so on. It
// interpolates linearly, and averages where the source is denser. Each value depends only on the
// samples next to it.
class EvenGrid {
 public:
  struct Tap {
    size_t sample;
    double weight;
  };
  using Stretches = std::vector<std::pair<size_t, size_t>>;

  // `t` increases from 0 or later. Grid points before it, and between samples over
  // `longest_step_s` apart, are in a gap.
  EvenGrid(SeriesView t, double rate_hz, double longest_step_s)
      : EvenGrid(t, rate_hz, longest_step_s, {{0, SIZE_MAX}}) {}
  // Only the grid points [first, second) of each stretch, back to back. The stretches are in order.
  EvenGrid(SeriesView t, double rate_hz, double longest_step_s, const Stretches& stretches);

  size_t size() const { return first_tap_.size() - 1; }
  double rate_hz() const { return rate_hz_; }
  ptrdiff_t Index(double time_s) const { return std::lround(time_s * rate_hz_); }
  // Whether any of the grid points [begin, end) is in a gap.
  bool HasGap(ptrdiff_t begin, ptrdiff_t end) const;

  // The samples that make up a grid point.
  std::span<const Tap> Taps(size_t i) const {
    return std::span(taps_).subspan(first_tap_[i], first_tap_[i + 1] - first_tap_[i]);
  }

  // `value(i)` is the signal at t[i].
  template <typename Value>
  Series Resample(const Value& value) const {
    Series even(size());
    for (size_t i = 0; i < even.size(); ++i) {
      double sum = 0;
      for (const Tap& tap : Taps(i)) sum += tap.weight * value(tap.sample);
      even[i] = sum;
    }
    return even;
  }

 private:
  void AddPoint(SeriesView t, size_t before, double time_s, double longest_step_s);
  void AddAverage(SeriesView t, size_t before, double time_s);

  double rate_hz_;
  std::vector<Tap> taps_;
  std::vector<size_t> first_tap_{0};
  std::vector<size_t> gaps_;  // The grid points that are in one.
};

}  // namespace smartphox
