#include "smartphox/trace/bursts.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "smartphox/core/limits.h"
#include "smartphox/trace/burst_clock.h"

namespace smartphox {
namespace {

// Frames arrived together if they are under half a usual step apart, and closer than at 60 fps.
constexpr double kLongestStepInBurstS = 0.015;
constexpr double kLongestBurstS = 5;
// Phones whose stamps merely jitter, as in the Welltory data, have up to a fifth of such steps, but
// under 1 % of their frames in runs of four.
constexpr double kShareOfSteps = 0.3;
constexpr size_t kLongBurst = 4;
constexpr double kShareInLongBursts = 0.05;
// A drop at an unknown place in its burst may move one beat by a frame. Once in this time, at 30
// fps, that adds at most 6 % to an RMSSD of 20 ms.
constexpr double kSecondsForEachDrop = 120;

// The frames [first, last]. Most bursts of a sound recording are of one frame.
struct Burst {
  size_t size() const { return last - first + 1; }

  size_t first, last;
};

// Over stretches that are longer than a burst, and mostly free of pauses.
double UsualStep(const Series& t) {
  const size_t lag = std::min<size_t>(t.size() / 4, 600);
  Series steps_s;
  for (size_t i = lag; i < t.size(); i += lag / 16 + 1)
    steps_s.push_back((t[i] - t[i - lag]) / lag);
  return Median(steps_s);
}

std::vector<Burst> FindBursts(const Series& t, double step_s) {
  const double close_s = std::min(step_s / 2, kLongestStepInBurstS);
  std::vector<Burst> bursts;
  for (size_t first = 0, last = 0; first < t.size(); first = ++last) {
    while (last + 1 < t.size() && t[last + 1] - t[last] < close_s) ++last;
    // A burst is waited for. Without that, the camera was only faster for a while.
    const double around_s = t[std::min(last + 1, t.size() - 1)] - t[first - (first > 0 ? 1 : 0)];
    const double filmed_s = static_cast<double>(last - first + 1) * step_s;
    const bool is_at_end = first == 0 || last + 1 == t.size();
    if ((is_at_end || around_s > 0.6 * filmed_s) && filmed_s <= kLongestBurstS) {
      bursts.push_back({first, last});
    } else {
      for (size_t frame = first; frame <= last; ++frame) bursts.push_back({frame, frame});
    }
  }
  return bursts;
}

// Those at the ends, where no wait can show, do not count.
bool AreCommon(const std::vector<Burst>& bursts, size_t frames) {
  size_t steps = 0;
  size_t in_long = 0;
  for (const Burst& burst : std::span(bursts).subspan(1, bursts.size() - 2)) {
    steps += burst.size() - 1;
    in_long += burst.size() >= kLongBurst ? burst.size() : 0;
  }
  return steps >= kShareOfSteps * frames || in_long >= kShareInLongBursts * frames;
}

// Whether they are a few stalls among frames that otherwise came on time.
bool AreStalls(const std::vector<Burst>& bursts, const Series& t, double step_s) {
  if (std::none_of(bursts.begin() + 1, bursts.end() - 1,
                   [](Burst burst) { return burst.size() > 2; }))
    return false;
  Series errors;
  for (size_t i = 1; i < bursts.size(); ++i) {
    if (bursts[i - 1].size() + bursts[i].size() == 2)
      errors.push_back(std::abs((t[bursts[i].first] - t[bursts[i - 1].first]) / step_s - 1));
  }
  return Quantile(errors, 0.9) < 0.15;
}

// From the frame before to this one.
double ColourChange(const Trace& trace, size_t frame) {
  double sum = 0;
  for (int c = 0; c < 3; ++c) sum += std::abs(trace.Colour(frame, c) - trace.Colour(frame - 1, c));
  return sum;
}

// Frames that were truly filmed at their stamps differ more across a wait than within a burst.
bool ColoursFollowStamps(const Trace& trace, const std::vector<Burst>& bursts, double step_s) {
  Series across;
  Series within;
  Series steps_s;
  for (const Burst& burst : bursts) {
    if (burst.first > 0 && burst.size() > 1) across.push_back(ColourChange(trace, burst.first));
    for (size_t frame = burst.first + 1; frame <= burst.last; ++frame) {
      within.push_back(ColourChange(trace, frame));
      steps_s.push_back(trace.t[frame] - trace.t[frame - 1]);
    }
  }
  return Mean(steps_s) > step_s / 10 && Mean(across) > 2 * Mean(within);
}

// Which frame of a burst is taken to have been filmed at which of its stamps.
struct Reading {
  size_t Burst::*frame;
  size_t Burst::*stamp;
};
// The last frame sets the burst off; or it has just caught up; or the first frame gives its time.
constexpr std::array<Reading, 3> kReadings = {
    {{&Burst::last, &Burst::first}, {&Burst::last, &Burst::last}, {&Burst::first, &Burst::first}}};

std::vector<Arrival> ArrivalsOf(std::span<const Burst> bursts, Reading reading, const Series& t,
                                double step_s) {
  // The bursts at the ends may be cut short, which is no drop. They count only if a pause follows.
  const double longest_s =
      step_s * static_cast<double>(std::ranges::max(bursts, {}, &Burst::size).size());
  const auto is_near = [&](size_t i) {
    return t[bursts[i].first] - t[bursts[i - 1].first] < 2 * longest_s;
  };
  if (is_near(1)) bursts = bursts.subspan(1);
  if (is_near(bursts.size() - 1)) bursts = bursts.first(bursts.size() - 1);
  std::vector<Arrival> arrivals;
  for (const Burst& burst : bursts)
    arrivals.push_back({burst.*reading.frame, t[burst.*reading.stamp]});
  return arrivals;
}

// It has lost frames only in pauses that no late burst explains.
BurstClock RoughClock(const std::vector<Arrival>& arrivals, double step_s) {
  constexpr double kShortestPauseS = 0.5;
  BurstClock clock{step_s, {0}};
  for (size_t i = 1; i < arrivals.size(); ++i) {
    const double filmed_s = (arrivals[i].frame - arrivals[i - 1].frame) * step_s;
    const double extra_s = arrivals[i].time_s - arrivals[i - 1].time_s - filmed_s;
    clock.lost.push_back(extra_s > filmed_s + kShortestPauseS ? std::lround(extra_s / step_s) : 0);
  }
  return clock;
}

// The stamps tell in which burst frames were lost, but not where in it. They are put where the
// colours jump most.
Series TimesOn(const BurstClock& clock, const std::vector<Arrival>& arrivals, const Trace& trace) {
  const size_t last = trace.frames() - 1;
  const auto jump = [&](size_t frame) {
    return 2 * ColourChange(trace, frame) - ColourChange(trace, std::max<size_t>(frame - 1, 1)) -
           ColourChange(trace, std::min(frame + 1, last));
  };
  Series t(trace.frames(), 1);  // At first the ticks since the frame before.
  t[0] = 0;
  for (size_t i = 1; i < arrivals.size(); ++i) {
    if (clock.lost[i] == 0) continue;
    size_t place = arrivals[i - 1].frame + 1;
    // A burst may lack its own last frames.
    const size_t end = place == arrivals[i].frame ? place : std::min(arrivals[i].frame + 1, last);
    for (size_t frame = place + 1; frame <= end; ++frame)
      place = jump(frame) > jump(place) ? frame : place;
    t[place] += static_cast<double>(clock.lost[i]);
  }
  std::partial_sum(t.begin(), t.end(), t.begin());
  for (double& time : t) time *= clock.step_s;
  return t;
}

double DropsWithinBursts(const BurstClock& clock, const std::vector<Arrival>& arrivals) {
  double drops = 0;
  for (size_t i = 1; i < arrivals.size(); ++i)
    drops += clock.lost[i] > 0 && arrivals[i].frame > arrivals[i - 1].frame + 1 ? 1 : 0;
  return drops;
}

// Stretches the times so that they meet an arrival every few seconds.
void FollowArrivals(const std::vector<Arrival>& arrivals, Series& t) {
  constexpr double kStretchS = 3;
  const Series even = t;
  const Arrival* from = arrivals.data();
  for (const Arrival& to : arrivals) {
    const bool is_last = &to == &arrivals.back();
    const double left_s = arrivals.back().time_s - to.time_s;
    if (!is_last && std::min(to.time_s - from->time_s, left_s) < kStretchS) continue;
    const double scale = (to.time_s - from->time_s) / (even[to.frame] - even[from->frame]);
    for (size_t i = from->frame; i < (is_last ? t.size() : to.frame + 1); ++i)
      t[i] = t[from->frame] + scale * (even[i] - even[from->frame]);
    from = &to;
  }
}

}  // namespace

bool RestoreBurstTimes(Trace& trace) {
  constexpr size_t kFewestBursts = 5;
  const Series& t = trace.t;
  const auto goes_back = [](double before, double after) { return !(after >= before); };
  if (t.size() < 4 * kFewestBursts || trace.rgb.size() != 3 * t.size() ||
      std::ranges::adjacent_find(t, goes_back) != t.end() ||
      !(t.back() - t[0] <= limits::kRecordingSeconds))
    return false;
  const double step_s = UsualStep(t);
  if (!IsFrameRate(1 / step_s)) return false;
  const std::vector<Burst> bursts = FindBursts(t, step_s);
  if (bursts.size() < kFewestBursts || bursts.size() == t.size()) return false;
  const bool are_common = AreCommon(bursts, t.size());
  if (are_common ? ColoursFollowStamps(trace, bursts, step_s) : !AreStalls(bursts, t, step_s))
    return false;
  std::optional<BurstClock> best;
  std::vector<Arrival> arrivals = ArrivalsOf(bursts, kReadings[1], t, step_s);
  for (const Reading reading : kReadings) {
    std::vector<Arrival> read = ArrivalsOf(bursts, reading, t, step_s);
    const std::optional<BurstClock> clock = FitClock(read);
    if (!clock || (best && clock->scatter + 1e-3 > 0.8 * best->scatter)) continue;
    best = clock;
    arrivals = std::move(read);
  }
  if (!best && (!are_common || arrivals.back().time_s == arrivals[0].time_s)) return false;
  trace.t = TimesOn(best ? *best : RoughClock(arrivals, step_s), arrivals, trace);
  if (!best) FollowArrivals(arrivals, trace.t);
  const bool is_sure =
      best && !best->has_rival &&
      DropsWithinBursts(*best, arrivals) * kSecondsForEachDrop <= trace.duration_s();
  trace.capture.warnings.push_back(
      is_sure ? fmt::format("its frames were stamped on arrival, in bursts, so they were given "
                            "even times at {:.2f} fps",
                            1 / best->step_s)
              : std::string(kRoughTimesWarning));
  trace.capture.rough_times = !is_sure;
  return true;
}

}  // namespace smartphox
