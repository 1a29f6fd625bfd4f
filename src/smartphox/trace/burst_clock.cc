#include "smartphox/trace/burst_clock.h"

#include <algorithm>

#include "smartphox/core/limits.h"

namespace smartphox {
namespace {

// An arrival may be late but never early, so the clock shows in the earliest of this many.
constexpr ptrdiff_t kArrivalsInView = 12;
// In steps: how far those may wander about a clock that fits. A timer that hands over whatever
// frames there are makes them wander by up to one.
constexpr double kMostWander = 1.1;
// Enough drops make any times fit. So a clock with few must fit loosely, one with many tightly, and
// a long run of them is a slower camera.
constexpr size_t kFewDrops = 6;
constexpr double kLooseScatter = 0.45;
constexpr double kTightScatter = 0.15;
constexpr size_t kLongestRunOfDrops = 10;
// Where more of a timer's bursts than this are short of a frame, most of that is the timer's doing.
constexpr double kShareOfShortBursts = 0.2;
constexpr size_t kFewDropsOfTimer = 2;  // Are believed in any case.

// Of each arrival, in steps.
Series Lateness(const std::vector<Arrival>& arrivals, const BurstClock& clock) {
  Series late;
  size_t lost = 0;
  for (size_t i = 0; i < arrivals.size(); ++i) {
    lost += clock.lost[i];
    late.push_back(arrivals[i].time_s / clock.step_s -
                   static_cast<double>(arrivals[i].frame + lost));
  }
  return late;
}

// By least squares, for the frames that the clock has lost.
void FitStep(const std::vector<Arrival>& arrivals, BurstClock& clock) {
  Series ticks;
  Series times_s;
  size_t lost = 0;
  for (size_t i = 0; i < arrivals.size(); ++i) {
    lost += clock.lost[i];
    ticks.push_back(static_cast<double>(arrivals[i].frame + lost));
    times_s.push_back(arrivals[i].time_s);
  }
  clock.step_s = Pearson(ticks, times_s) * PopulationSd(times_s) / PopulationSd(ticks);
}

// Frames were lost where all the arrivals ahead are later than the earliest of those behind.
void FindDrops(const std::vector<Arrival>& arrivals, BurstClock& clock) {
  std::ranges::fill(clock.lost, 0);
  Series late = Lateness(arrivals, clock);
  double lost = 0;
  for (ptrdiff_t i = 1; i < std::ssize(late); ++i) {
    const SeriesView behind = Slice(late, i - kArrivalsInView, i);
    const SeriesView ahead = Slice(late, i, i + kArrivalsInView);
    const double rise = Min(ahead) - lost - Min(behind);
    // Where arrivals are few or scattered, even the earliest may be late.
    const double spread = Median(behind) - Min(behind);
    if (rise > 0.6 + spread * std::max(4.0 / ahead.size(), spread)) {
      clock.lost[i] = static_cast<size_t>(std::lround(rise));
      lost += static_cast<double>(clock.lost[i]);
    }
    late[i] -= lost;
  }
}

// Also sets its scatter.
bool Fits(const std::vector<Arrival>& arrivals, BurstClock& clock) {
  Series late = Lateness(arrivals, clock);
  const ptrdiff_t view = std::clamp<ptrdiff_t>(std::ssize(late) / 8, 1, kArrivalsInView);
  Series earliest;
  for (ptrdiff_t i = 0; i + view <= std::ssize(late); ++i)
    earliest.push_back(Min(Slice(late, i, i + view)));
  const double usual = Median(late);
  for (double& value : late) value = std::abs(value - usual);
  clock.scatter = Mean(late);
  const bool has_run = std::search_n(clock.lost.begin(), clock.lost.end(), kLongestRunOfDrops,
                                     size_t{0}, std::greater()) != clock.lost.end();
  return Max(earliest) - Min(earliest) <= kMostWander && !has_run &&
         (clock.Drops() == 0 ||
          clock.scatter <= (clock.Drops() <= kFewDrops ? kLooseScatter : kTightScatter));
}

// The time for a frame between arrivals that are `lag` apart, at a quantile of them.
double StepBetween(const std::vector<Arrival>& arrivals, size_t lag, double quantile) {
  Series steps_s;
  for (size_t i = lag; i < arrivals.size(); ++i) {
    steps_s.push_back((arrivals[i].time_s - arrivals[i - lag].time_s) /
                      static_cast<double>(arrivals[i].frame - arrivals[i - lag].frame));
  }
  return Quantile(steps_s, quantile);
}

// With the fewest drops first.
std::vector<BurstClock> FittingClocks(const std::vector<Arrival>& arrivals) {
  std::vector<BurstClock> clocks;
  BurstClock clock{.lost = std::vector<size_t>(arrivals.size())};
  FitStep(arrivals, clock);
  if (Fits(arrivals, clock)) clocks.push_back(clock);
  // Long lags even out late arrivals, and short ones fall between drops.
  for (const size_t lag : {64, 16, 4, 1}) {
    for (const double quantile : {0.5, 0.2}) {
      clock.step_s = StepBetween(arrivals, lag, quantile);
      if (!(clock.step_s > 1 / limits::kHighestFps / 2)) continue;
      for (int round = 0; round < 3; ++round) {
        FindDrops(arrivals, clock);
        FitStep(arrivals, clock);
      }
      if (Fits(arrivals, clock)) clocks.push_back(clock);
    }
  }
  std::ranges::stable_sort(clocks, {}, &BurstClock::Drops);
  return clocks;
}

bool ComeByTimer(const std::vector<Arrival>& arrivals, double step_s) {
  Series waits_s;
  for (size_t i = 1; i < arrivals.size(); ++i)
    waits_s.push_back(arrivals[i].time_s - arrivals[i - 1].time_s);
  const bool are_bursts = 2 * (arrivals.back().frame - arrivals[0].frame) > 3 * waits_s.size();
  return are_bursts && Quantile(waits_s, 0.98) - Quantile(waits_s, 0.02) < step_s / 2;
}

}  // namespace

size_t BurstClock::Drops() const { return lost.size() - std::ranges::count(lost, 0); }

std::optional<BurstClock> FitClock(const std::vector<Arrival>& arrivals) {
  std::optional<BurstClock> best;
  for (const BurstClock& clock : FittingClocks(arrivals)) {
    if (best && clock.scatter + 1e-3 > 0.7 * best->scatter) continue;
    const bool has_many_more = clock.Drops() > (best ? best->Drops() : 0) + kFewDropsOfTimer;
    const bool is_in_doubt = has_many_more && ComeByTimer(arrivals, clock.step_s);
    if (is_in_doubt && best)
      best->has_rival = true;
    else if (!is_in_doubt || clock.Drops() <= kShareOfShortBursts * arrivals.size())
      best = clock;
  }
  return best;
}

}  // namespace smartphox
