#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/vitals/beats/beats.h"

namespace smartphox {
namespace {

constexpr double kLeastTemplateCorrelation = 0.86;
constexpr double kMostChange = 0.3;  // Of a normal interval from the median of its neighbours.
constexpr double kLongestIntervalS = 5;

bool IsCountable(const Beat& beat) {
  return beat.doubt == Doubt::kNone && beat.since_last_s < kLongestIntervalS;
}

// Whether both ends of the interval before beat `i` were found by their shape, and so owe nothing
// to the rhythm.
bool IsSure(const std::vector<Beat>& beats, size_t i) {
  return beats[i].distinct && beats[i - 1].distinct && IsCountable(beats[i]);
}

// Whether the intervals follow a sine of four beats or more, as in slow and deep breathing. In a
// sine, the sum of a value's neighbours is a fixed multiple of it.
bool IsSwing(const Series& intervals_s) {
  const double mean = Mean(Present(intervals_s));
  double middles = 1e-12, products = 0, sides = 0, changes = 0;
  for (size_t i = 1; i + 1 < intervals_s.size(); ++i) {
    const double middle = intervals_s[i] - mean;
    const double side = intervals_s[i - 1] + intervals_s[i + 1] - 2 * mean;
    if (IsMissing(middle + side)) continue;
    middles += middle * middle;
    products += middle * side;
    sides += side * side;
    changes += Square(intervals_s[i] - intervals_s[i - 1]);
  }
  const double gain = std::max(-0.2, products / middles);
  return sides - 2 * gain * products + gain * gain * middles < Square(0.4) * changes;
}

// The steps from each interval to the next.
struct Steps {
  explicit Steps(const std::vector<Beat>& beats) : leaps(beats.size()) {
    const Series intervals_s = TimesSinceLast(beats);
    const bool swing = beats.size() > 16 && IsSwing(intervals_s);
    for (size_t i = 2; i < beats.size(); ++i) {
      const double change = std::log(intervals_s[i] / intervals_s[i - 1]);
      if (IsMissing(change)) continue;
      ++all;
      if (swing) continue;
      const double share = LeapShare(beats[i - 1], beats[i]);
      leaps[i] = share > 1;
      if (share > 0.75 || std::abs(change) > 0.22) ++wide;
      if (!IsSure(beats, i) || !IsSure(beats, i - 1)) continue;
      ++sure;
      const double noise_s =
          std::hypot(beats[i - 2].noise_s, 2 * beats[i - 1].noise_s, beats[i].noise_s);
      if (leaps[i] && std::abs(intervals_s[i] - intervals_s[i - 1]) > 5 * noise_s) ++sure_leaps;
    }
  }

  std::vector<bool> leaps;  // For each beat: whether its interval leaps from the one before.
  double all = 0;
  double wide = 0;  // Deep breathing can make these, and so can an early beat.
  double sure = 0;
  double sure_leaps = 0;
};

// Sets `interval_s` and `counted`.
void SortIntervals(std::vector<Beat>& beats, const std::vector<bool>& leaps, bool irregular) {
  const Series all_s = TimesSinceLast(beats);
  const Series usual_s = RunningMedian(all_s, 5);
  const auto oddness = [&](size_t i) { return std::abs(all_s[i] / usual_s[i] - 1); };
  Series template_correlation;
  Series pauses;
  for (size_t i = 0; i < beats.size(); ++i) {
    template_correlation.push_back(beats[i].template_correlation);
    pauses.push_back(IsPause(all_s[i], usual_s[i]) ? 1 : 0);
  }
  const Series pause_shares = RunningMean(pauses, 30);
  // A noisy recording has no very typical beats, so there the bar is lower.
  const double least =
      std::min(kLeastTemplateCorrelation, 1 - 3 * (1 - Median(template_correlation)));
  for (size_t i = 1; i < beats.size(); ++i) {
    // Of the two intervals of a leap, the odder is to blame.
    const bool odd = (leaps[i] && oddness(i) > oddness(i - 1)) ||
                     (i + 1 < beats.size() && leaps[i + 1] && oddness(i) > oddness(i + 1));
    const bool alike = std::min(template_correlation[i], template_correlation[i - 1]) >= least;
    const bool fits = oddness(i) <= kMostChange;
    const bool normal = alike && fits && !odd && beats[i].doubt == Doubt::kNone;
    if (normal) beats[i].interval_s = all_s[i];
    // In a regular pulse, an odd interval with an unlike beat is movement, and a pause has lost a
    // beat. In an irregular one, to count only the intervals that fit would bias the rate.
    const bool own = irregular ? IsSure(beats, i) || (alike && IsCountable(beats[i]))
                               : IsSure(beats, i) && (fits || (alike && pauses[i] == 0));
    // A rare pause of two intervals hides a beat that ejected no blood.
    const bool hides_beat = std::abs(all_s[i] / usual_s[i] - 2) < 0.35 && pause_shares[i] < 0.1;
    beats[i].counted = normal || (own && !hides_beat);
  }
}

}  // namespace

double LeapShare(const Beat& before, const Beat& beat) {
  const bool shortens = beat.since_last_s < before.since_last_s;
  const Beat& sooner = shortens ? beat : before;
  const Beat& later = shortens ? before : beat;
  const double change = std::log(later.since_last_s / sooner.since_last_s);
  // An early beat finds the heart half filled, and so it is weak too.
  const double weaker = sooner.size > 0 && later.size > 0 ? std::log(later.size / sooner.size) : 0;
  // This allows a sixth after an interval of 0.5 s, and a half after one of 0.8 s. It was set on
  // Liu 2022 against the healthy people of Hoffman 2022; scripts/compare-vitals scores it.
  const double most = std::clamp(0.62 * Square(sooner.since_last_s), 0.15, 0.55);
  return (change + 0.4 * std::clamp(weaker, 0.0, std::min(1.0, 4 * change))) / most;
}

Rhythm JudgeIntervals(std::vector<Beat>& beats) {
  const Steps steps(beats);
  // An early beat makes two or three leaps, so this is one in about 50 beats.
  const bool irregular = steps.sure_leaps >= std::max(1.0, 0.05 * steps.sure);
  SortIntervals(beats, steps.leaps, irregular);
  if (irregular) return Rhythm::kIrregular;
  // Ten seconds cannot tell what made a wide step. A longer recording may have a few.
  const bool steady = steps.all >= 2 && steps.sure_leaps <= 0.015 * steps.all &&
                      steps.wide <= std::max(0.0, 0.1 * (steps.all - 10));
  const auto normal =
      std::ranges::count_if(beats, [](const Beat& beat) { return !IsMissing(beat.interval_s); });
  const bool seen = normal + 1 >= 0.75 * beats.size() && DoubtAbout(beats) == Doubt::kNone;
  return steady && seen ? Rhythm::kRegular : Rhythm::kUnknown;
}

}  // namespace smartphox
