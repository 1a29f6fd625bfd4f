#include "smartphox/alignment/frozen_log.h"

#include <fmt/format.h>

#include <algorithm>

namespace smartphox {
namespace {

constexpr ptrdiff_t kLeastFrozenS = 30;
// What the camera sees in a stretch's last seconds, an oximeter may not have shown yet.
constexpr ptrdiff_t kDisplayLagS = 10;

// Calls visit(begin, end) for each long run of one reading. Missing ones do not end a run.
template <typename Visit>
void ForEachRun(SeriesView values, const Visit& visit) {
  const ptrdiff_t to = std::ssize(values);
  for (ptrdiff_t begin = 0, end = 1; begin < to; begin = end++) {
    if (IsMissing(values[begin])) continue;
    ptrdiff_t readings = 1;
    for (ptrdiff_t i = end; i < to && (IsMissing(values[i]) || values[i] == values[begin]); ++i) {
      if (IsMissing(values[i])) continue;
      ++readings;
      end = i + 1;
    }
    if (readings >= kLeastFrozenS) visit(begin, end);
  }
}

}  // namespace

std::string FrozenStretch::Describe() const {
  return fmt::format(
      "the log{} is frozen from {} s to {} s of the recording, while the camera's pulse moves by "
      "{:.0f} bpm",
      pulse_alone ? "'s pulse" : "", begin_s, end_s - 1, camera_moves_bpm);
}

std::vector<FrozenStretch> FindFrozen(SeriesView spo2, SeriesView pulse, SeriesView camera_bpm) {
  std::vector<FrozenStretch> stretches;
  const auto add_if_moving = [&](ptrdiff_t begin, ptrdiff_t end, bool pulse_alone) {
    const Series rates = Present(Slice(camera_bpm, begin, end - kDisplayLagS));
    const size_t compared_s = rates.size();
    const double moves_bpm = Quantile(rates, 0.95) - Quantile(rates, 0.05);
    // The longer it lasts, the less movement proves it: 10 bpm at the least length, and 4 in
    // three minutes.
    if (compared_s < 15 || moves_bpm < 3 + 150.0 / compared_s) return;
    stretches.push_back(
        {static_cast<size_t>(begin), static_cast<size_t>(end), pulse_alone, moves_bpm});
  };
  ForEachRun(pulse, [&](ptrdiff_t begin, ptrdiff_t end) {
    // A lost link holds SpO2 too, up to the end of the stretch.
    ptrdiff_t held = end - 1;
    while (held > begin && (spo2[held - 1] == spo2[end - 1] || IsMissing(spo2[held - 1]))) --held;
    const bool both = !IsMissing(spo2[end - 1]) && held - begin <= kDisplayLagS;
    add_if_moving(both ? held : begin, end, !both);
  });
  return stretches;
}

}  // namespace smartphox
