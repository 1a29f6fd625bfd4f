#include "smartphox/vitals/beats/rise.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {

Series GapsOf(const std::vector<Rise>& rises) {
  Series gaps;
  for (size_t i = 1; i < rises.size(); ++i) gaps.push_back(rises[i].at - rises[i - 1].at);
  return gaps;
}

Series UsualPeaks(SeriesView signal) {
  Series peaks;
  for (ptrdiff_t begin = 0; begin < std::ssize(signal); begin += kBeatBlock)
    peaks.push_back(Max(Slice(signal, begin, begin + kBeatBlock)));
  return RunningMedian(peaks, 2);
}

Series UsualSizes(const std::vector<Rise>& rises) {
  constexpr auto kReach = static_cast<size_t>(2.5 * kWaveRateHz);
  Series usual;
  for (size_t i = 0; i < rises.size(); ++i) {
    double before = rises[i].size;
    double after = before;
    for (size_t j = i; j > 0 && rises[i].at - rises[j - 1].at < kReach; --j)
      before = std::max(before, rises[j - 1].size);
    for (size_t j = i + 1; j < rises.size() && rises[j].at - rises[i].at < kReach; ++j)
      after = std::max(after, rises[j].size);
    // An artefact is on one side only.
    usual.push_back(rises[i].at < rises.front().at + kReach / 2  ? after
                    : rises[i].at + kReach / 2 > rises.back().at ? before
                                                                 : std::min(before, after));
  }
  const double least = 0.5 * Median(usual);
  for (double& size : usual) size = std::max(size, least);
  return usual;
}

double ReflectionLag(double width) { return std::max(0.365 * kWaveRateHz, 3 * width); }

}  // namespace smartphox
