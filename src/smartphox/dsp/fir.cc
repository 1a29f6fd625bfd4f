#include "smartphox/dsp/fir.h"

#include <algorithm>
#include <array>
#include <utility>

#include "smartphox/core/error.h"
#include "smartphox/dsp/least_squares.h"

namespace smartphox {
namespace {

struct GridPoint {
  double omega;
  double wanted;
  int band;
};

std::vector<GridPoint> DesignGrid(int terms, Band pass, double transition_hz, double rate_hz) {
  const std::vector<Band> bands = {
      {0, pass.low_hz - transition_hz}, pass, {pass.high_hz + transition_hz, rate_hz / 2}};
  const double step_hz = rate_hz / 2 / (32 * terms);
  std::vector<GridPoint> grid;
  for (int band = 0; band < 3; ++band) {
    const double width_hz = bands[band].high_hz - bands[band].low_hz;
    if (width_hz <= 0) Fail("{:g} samples a second are too few for this filter", rate_hz);
    const int steps = static_cast<int>(std::ceil(width_hz / step_hz));
    for (int i = 0; i <= steps; ++i) {
      const double frequency_hz = bands[band].low_hz + width_hz * i / steps;
      grid.push_back({kTwoPi * frequency_hz / rate_hz, band == 1 ? 1.0 : 0.0, band});
    }
  }
  return grid;
}

// The `count` largest extremes of the error that alternate in sign.
std::vector<size_t> AlternatingExtremes(const std::vector<GridPoint>& grid, const Series& error,
                                        size_t count) {
  std::vector<size_t> extremes;
  const auto size_at = [&](size_t i) { return std::abs(error[i]); };
  for (size_t i = 0; i < grid.size(); ++i) {
    if (extremes.empty() || (error[i] > 0) != (error[extremes.back()] > 0)) {
      extremes.push_back(i);
    } else if (size_at(i) > size_at(extremes.back())) {
      extremes.back() = i;
    }
  }
  while (extremes.size() > count) {
    auto least = std::min_element(extremes.begin(), extremes.end(),
                                  [&](size_t a, size_t b) { return size_at(a) < size_at(b); });
    if (extremes.size() == count + 1 || least == extremes.begin() || least == extremes.end() - 1) {
      const bool first = size_at(extremes.front()) < size_at(extremes.back());
      extremes.erase(first ? extremes.begin() : extremes.end() - 1);
    } else {  // An inner extreme goes with a neighbour, so that the signs still alternate.
      if (size_at(*(least - 1)) < size_at(*(least + 1))) --least;
      extremes.erase(least, least + 2);
    }
  }
  return extremes;
}

}  // namespace

Series EquirippleBandPass(int order, Band pass, double transition_hz, double rate_hz) {
  const int terms = order / 2 + 1;
  const std::vector<GridPoint> grid = DesignGrid(terms, pass, transition_hz, rate_hz);
  std::vector<size_t> extremes;
  for (int i = 0; i <= terms; ++i) extremes.push_back(i * (grid.size() - 1) / terms);

  Series solution;  // Cosine coefficients, then the ripple.
  for (int iteration = 0; iteration < 100; ++iteration) {
    Series system, wanted;
    for (int row = 0; row <= terms; ++row) {
      for (int k = 0; k < terms; ++k) system.push_back(std::cos(k * grid[extremes[row]].omega));
      system.push_back(row % 2 == 0 ? 1 : -1);
      wanted.push_back(grid[extremes[row]].wanted);
    }
    solution = Solve(system, wanted);
    Series error;
    for (const GridPoint& point : grid) {
      error.push_back(point.wanted);
      const double cosine = std::cos(point.omega);
      double before = cosine;  // Chebyshev's recurrence for cos(k * omega).
      double now = 1;
      for (int k = 0; k < terms; ++k) {
        error.back() -= solution[k] * now;
        before = std::exchange(now, 2 * cosine * now - before);
      }
    }
    std::vector<size_t> next = AlternatingExtremes(grid, error, terms + 1);
    if (next == extremes || next.size() != extremes.size()) break;
    extremes = std::move(next);
  }
  Series taps(order + 1);
  for (int k = 0; k < terms; ++k) {
    taps[order / 2 + k] = taps[order / 2 - k] = k == 0 ? solution[0] : solution[k] / 2;
  }
  return taps;
}

Series SavitzkyGolayTaps(int half_width) {
  const double m = half_width;
  Series taps;
  for (int i = -half_width; i <= half_width; ++i) {
    taps.push_back(3 * (3 * m * m + 3 * m - 1 - 5.0 * i * i) / ((2 * m + 3) * (4 * m * m - 1)));
  }
  return taps;
}

Series ApplyCentred(SeriesView taps, SeriesView signal) {
  const ptrdiff_t last = std::ssize(signal) - 1;
  const ptrdiff_t reach = std::ssize(taps) / 2;
  if (signal.empty()) return {};
  Series extended;
  for (ptrdiff_t i = -reach; i <= last + reach + 3; ++i) {
    extended.push_back(i < 0      ? 2 * signal[0] - signal[std::min(-i, last)]
                       : i > last ? 2 * signal[last] - signal[std::max<ptrdiff_t>(2 * last - i, 0)]
                                  : signal[i]);
  }
  Series filtered;
  for (size_t i = 0; i < signal.size(); i += 4) {
    std::array<double, 4> sums{};  // Four at once, which do not wait for each other.
    for (size_t k = 0; k < taps.size(); ++k) {
      for (size_t j = 0; j < sums.size(); ++j) sums[j] += taps[k] * extended[i + k + j];
    }
    filtered.insert(filtered.end(), sums.begin(), sums.end());
  }
  filtered.resize(signal.size());
  return filtered;
}

}  // namespace smartphox
