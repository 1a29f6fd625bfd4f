#include <array>

#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/quality.h"

namespace smartphox {

const char* PressureName(Pressure pressure) {
  return std::array{"", "weak", "appropriate", "strong"}[static_cast<size_t>(pressure)];
}

std::vector<Pressure> JudgePressure(const Trace& trace) {
  std::vector<Pressure> pressure(SecondCount(trace.duration_s()), Pressure::kUnknown);
  if (trace.laplacian_variance.empty()) return pressure;
  const Series sharpness(trace.laplacian_variance.begin(), trace.laplacian_variance.end());
  Series windows;
  for (size_t step = 0; step < 2 * pressure.size(); ++step) {
    const auto [begin, end] = FramesIn(trace.t, step / 2.0, 1);
    windows.push_back(Mean(SeriesView(sharpness).subspan(begin, end - begin)));
  }
  const double usual = Median(Present(windows));
  for (ptrdiff_t second = 0; second < std::ssize(pressure); ++second) {
    const double ratio = Median(Present(Slice(windows, 2 * second - 1, 2 * second + 2))) / usual;
    if (IsMissing(ratio)) continue;
    pressure[second] = ratio < 0.5 ? Pressure::kStrong
                       : ratio > 2 ? Pressure::kWeak
                                   : Pressure::kAppropriate;
  }
  return pressure;
}

}  // namespace smartphox
