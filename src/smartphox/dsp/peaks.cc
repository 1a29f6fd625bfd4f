#include "smartphox/dsp/peaks.h"

#include <algorithm>

namespace smartphox {

std::vector<size_t> FindPeaks(SeriesView signal, size_t reach, double floor) {
  std::vector<size_t> peaks;
  for (size_t i = 1; i + 1 < signal.size(); ++i) {
    if (!IsPeak(signal, i) || signal[i] <= floor) continue;
    if (!peaks.empty() && i - peaks.back() <= reach) continue;  // One of two equal peaks.
    const auto centre = static_cast<ptrdiff_t>(i);
    const auto side = static_cast<ptrdiff_t>(reach);
    const auto higher = [&](double value) { return value > signal[i]; };
    if (std::ranges::none_of(Slice(signal, centre - side, centre + side + 1), higher))
      peaks.push_back(i);
  }
  return peaks;
}

double RefinePeak(SeriesView signal, size_t peak) {
  if (peak == 0 || peak + 1 >= signal.size()) return peak;
  const double curvature = signal[peak - 1] - 2 * signal[peak] + signal[peak + 1];
  if (!(curvature < 0)) return peak;
  return peak + std::clamp((signal[peak - 1] - signal[peak + 1]) / (2 * curvature), -0.5, 0.5);
}

}  // namespace smartphox
