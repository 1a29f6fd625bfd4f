#include "smartphox/dsp/even_grid.h"

#include <algorithm>

namespace smartphox {

EvenGrid::EvenGrid(SeriesView t, double rate_hz, double longest_step_s, const Stretches& stretches)
    : rate_hz_(rate_hz) {
  if (t.size() < 2) return;
  const auto count = static_cast<size_t>(std::llround(t.back() * rate_hz)) + 1;
  size_t points = 0;
  for (const auto& [first, end] : stretches)
    points += std::min(end, count) - std::min(first, count);
  taps_.reserve(2 * points);
  first_tap_.reserve(points + 1);
  size_t before = 0;
  for (const auto& [first, end] : stretches) {
    for (size_t i = first; i < std::min(end, count); ++i) {
      const double time_s = i / rate_hz;
      while (before + 2 < t.size() && t[before + 1] <= time_s) ++before;
      AddPoint(t, before, time_s, longest_step_s);
    }
  }
}

void EvenGrid::AddPoint(SeriesView t, size_t before, double time_s, double longest_step_s) {
  const double step_s = t[before + 1] - t[before];
  if (step_s * rate_hz_ < 0.6 && time_s >= t[0]) {
    AddAverage(t, before, time_s);
  } else {
    const double fraction = std::clamp((time_s - t[before]) / step_s, 0.0, 1.0);
    taps_.emplace_back() = {before, 1 - fraction};
    taps_.emplace_back() = {before + 1, fraction};
  }
  if (step_s > longest_step_s || time_s + 0.1 < t[0]) gaps_.push_back(size());
  first_tap_.push_back(taps_.size());
}

// A triangle that reaches one grid step to each side.
void EvenGrid::AddAverage(SeriesView t, size_t before, double time_s) {
  const auto weight = [&](size_t sample) { return 1 - std::abs(t[sample] - time_s) * rate_hz_; };
  size_t sample = weight(before) > 0 ? before : before + 1;
  while (sample > 0 && weight(sample - 1) > 0) --sample;
  double total = 0;
  for (; sample < t.size() && weight(sample) > 0; ++sample) {
    taps_.push_back({sample, weight(sample)});
    total += weight(sample);
  }
  for (size_t tap = first_tap_.back(); tap < taps_.size(); ++tap) taps_[tap].weight /= total;
}

bool EvenGrid::HasGap(ptrdiff_t begin, ptrdiff_t end) const {
  const auto gap =
      std::ranges::lower_bound(gaps_, static_cast<size_t>(std::max<ptrdiff_t>(begin, 0)));
  return gap != gaps_.end() && static_cast<ptrdiff_t>(*gap) < end;
}

}  // namespace smartphox
