#include <utility>

#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {

FilmClock::FilmClock(Series real_t) : t_(std::move(real_t)) {
  // What is left of a pause keeps a window on one side from reaching the other.
  constexpr double kKeptS = kRateWindowS / 2 + 1;
  double before_s = 0;
  double stretch_s = 0;
  for (size_t i = 0; i < t_.size(); ++i) {
    const double step_s = t_[i] - before_s;
    before_s = t_[i];
    const double counted_s = stretch_s < 1 ? 0 : stretch_s;
    stretch_s = i > 0 && step_s <= kLongestFrameGapS ? stretch_s + step_s : 0;
    if (stretch_s >= 1) filmed_s_ += stretch_s - counted_s;
    if (i == 0) {
      cuts_[0].removed_s = std::floor(step_s);
    } else if (step_s >= kKeptS + 1) {
      cuts_.push_back(
          {t_[i - 1] + kKeptS / 2, cuts_.back().removed_s + std::floor(step_s - kKeptS)});
    }
    t_[i] -= cuts_.back().removed_s;
  }
}

size_t FilmClock::seconds() const { return SecondCount(t_.empty() ? 0 : t_.back()); }

double FilmClock::FromReal(double real_s) const {
  const auto next = std::partition_point(cuts_.begin() + 1, cuts_.end(), [&](const Cut& cut) {
    return cut.film_s + cut.removed_s <= real_s;
  });
  const double film_s = std::max(0.0, real_s - (next - 1)->removed_s);
  return next == cuts_.end() ? film_s : std::min(film_s, next->film_s);
}

double FilmClock::ToReal(double film_s) const {
  const auto next = std::partition_point(cuts_.begin() + 1, cuts_.end(),
                                         [&](const Cut& cut) { return cut.film_s <= film_s; });
  return film_s + (next - 1)->removed_s;
}

bool FilmClock::HasFrames(double real_s) const {
  if (filmed_s_ > t_.back() - 1.5) return real_s >= cuts_[0].removed_s;  // It has no long gap.
  const auto [begin, end] = FramesIn(t_, FromReal(real_s), 2);
  return begin < end && real_s >= cuts_[0].removed_s;
}

}  // namespace smartphox
