#include "smartphox/vitals/beats/rhythm.h"

#include <algorithm>
#include <numeric>

#include "smartphox/dsp/running.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kLeastLikeness = 0.86;
constexpr double kMostChange = 0.3;  // Of an interval from the median of its neighbours.
constexpr double kLongestIntervalS = 5;
constexpr double kErraticBeats = 60;
// Natural logarithms of the ratio of two intervals in a row.
constexpr double kLeap = 0.17;
constexpr double kLoneLeap = 0.45;

// Whether interval `i` is a dip, a pause or the start of a run of short ones.
bool LooksOdd(const Series& changes, size_t i) {
  const double earlier = i >= 2 ? changes[i - 2] : kMissing;
  const double into = changes[i - 1];
  const double out = changes[i];
  const double next = i + 1 < changes.size() ? changes[i + 1] : kMissing;
  if (into < -0.7 * kLeap && out > kLeap && out - into > 2 * kLeap) {
    // An early beat comes without warning. A breath has already shortened the interval before.
    return !(into + out > 0.04 && into + out + next > 0.04);
  }
  return (into > kLoneLeap && out < -kLeap) ||
         (into > 0.3 && out < -0.09 && std::abs(next) < 0.5 * -out) ||
         (into < -0.2 && std::abs(out) < 0.3 * -into && !(earlier > 0.1));
}

// Whether each interval is the work of an early beat, or is a pause. Breathing can dip one interval
// too, but then it also makes lesser changes of every size.
std::vector<bool> FindLeaps(const Series& log_intervals) {
  const Series changes = Differences(log_intervals);
  Series sizes(log_intervals.size());
  Series others = Absolute(changes);
  for (size_t i = 1; i < changes.size(); ++i) {
    if (!LooksOdd(changes, i)) continue;
    sizes[i] = std::max(std::abs(changes[i - 1]), std::abs(changes[i]));
    // With the return from the pause that follows.
    for (size_t k = i - 1; k <= std::min(i + 1, others.size() - 1); ++k) others[k] = kMissing;
  }
  std::vector<bool> leaps(sizes.size());
  for (ptrdiff_t i = 0; i < std::ssize(sizes); ++i) {
    if (sizes[i] == 0) continue;
    Series lesser = Present(Slice(others, i - 100, i + 100));
    const bool all_leap = 4 * lesser.size() < Present(Slice(changes, i - 100, i + 100)).size();
    const bool made_up_for = changes[i - 1] + changes[i] > 0.7 * kLeap;
    for (const double size : Slice(sizes, i - 100, i + 100)) {
      if (!made_up_for && size > 0 && size < 0.8 * sizes[i]) lesser.insert(lesser.end(), 2, size);
    }
    const double bar = 2.5 * Quantile(lesser, lesser.size() < 30 ? 0.7 : 0.9);
    leaps[i] = all_leap || sizes[i] > std::clamp(bar, made_up_for ? 0 : 1.25 * kLeap, 0.6);
  }
  return leaps;
}

// Whether intervals change much and at random. In a sine of any rate, such as breathing makes, each
// is a fixed share of the sum of its neighbours.
bool IsErratic(SeriesView log_intervals) {
  const double mean = Mean(Present(log_intervals));
  Series middles;
  Series sides;
  for (size_t i = 1; i + 1 < log_intervals.size(); ++i) {
    const double side = log_intervals[i - 1] + log_intervals[i + 1] - 2 * mean;
    if (IsMissing(side + log_intervals[i])) continue;
    middles.push_back(log_intervals[i] - mean);
    sides.push_back(side);
  }
  if (middles.size() < 5 || 2 * middles.size() < log_intervals.size()) return false;
  const double gain = std::inner_product(middles.begin(), middles.end(), sides.begin(), 0.0) /
                      (Square(RootMeanSquare(middles)) * middles.size() + 1e-12);
  for (size_t i = 0; i < sides.size(); ++i) sides[i] -= gain * middles[i];
  const double margin = 1 + 5.0 / middles.size();
  const Series changes = Absolute(Present(Differences(log_intervals)));
  return Median(Absolute(sides)) > 0.085 * margin && Median(changes) > 0.09 * margin &&
         Quantile(changes, 0.25) > 0.035;
}

// The intervals that look like the heart's own, and are left out only for their length.
Series SoundIntervals(const std::vector<Beat>& beats) {
  Series likeness;
  for (const Beat& beat : beats) likeness.push_back(beat.likeness);
  // A noisy recording has no very typical beats, so there the bar is lower.
  const double least = std::min(kLeastLikeness, 1 - 3 * (1 - Median(likeness)));
  Series intervals_s(beats.size(), kMissing);
  for (size_t i = 1; i < beats.size(); ++i) {
    if (std::min(likeness[i], likeness[i - 1]) >= least && beats[i].doubt == Doubt::kNone &&
        beats[i].since_last_s < kLongestIntervalS)
      intervals_s[i] = beats[i].since_last_s;
  }
  return intervals_s;
}

// How much each leap says of the heart. Movement can make a beat seem late, which a heart's never
// is. It can also add one within an interval, which a heart's seldom is. One long pause is enough.
Series SureLeaps(const std::vector<Beat>& beats, const std::vector<bool>& leaps,
                 const Series& usual_s) {
  Series sure(beats.size());
  for (size_t i = 2; i + 1 < beats.size(); ++i) {
    if (!leaps[i]) continue;
    const double before_s = beats[i - 1].since_last_s;
    const double now_s = beats[i].since_last_s;
    const double after_s = beats[i + 1].since_last_s;
    const bool early = now_s < before_s;
    const bool added = early && now_s + std::min(before_s, after_s) < 1.2 * usual_s[i];
    const bool late = early ? before_s > 1.25 * after_s && before_s > 1.15 * usual_s[i]
                            : after_s < 0.8 * before_s;
    const double noise_s = std::hypot(beats[i - 1].noise_s, beats[i].noise_s);
    // An early beat lies on the one before, which makes it seem unlike and badly timed.
    const bool clear = early && beats[i].clearance > 5.5;
    if (late || (!clear && 7 * noise_s >= std::max(std::abs(after_s - now_s), before_s - now_s)))
      continue;
    sure[i] = added && !clear ? 0.4 : now_s > 1.8 * usual_s[i] ? 2 : 1;
  }
  return sure;
}

}  // namespace

Rhythm JudgeIntervals(std::vector<Beat>& beats) {
  const Series sound_s = SoundIntervals(beats);
  const Series all_s = TimesSinceLast(beats);
  Series sure(beats.size(), kMissing);  // Logarithms.
  for (size_t i = 1; i < beats.size(); ++i) {
    if (beats[i].distinct && beats[i - 1].distinct && beats[i].doubt == Doubt::kNone &&
        all_s[i] < kLongestIntervalS)
      sure[i] = std::log(all_s[i]);
  }
  const Series usual_s = RunningMedian(all_s, 5);
  const std::vector<bool> leaps = FindLeaps(sure);
  const Series sure_leaps = SureLeaps(beats, leaps, usual_s);
  std::vector<bool> erratic;
  for (size_t i = 0; i < beats.size(); ++i)
    erratic.push_back(i % 10 == 0 ? IsErratic(WindowOf(sure, 1, i + 5, kErraticBeats))
                                  : erratic.back());
  const size_t sure_count = Present(sure).size();
  const bool irregular =
      Sum(sure_leaps) >= std::max(sure_count < 25 ? 1.0 : 2.0, 0.025 * sure_count) ||
      std::count(erratic.begin(), erratic.end(), true) > 0.3 * beats.size();
  for (ptrdiff_t i = 1; i < std::ssize(beats); ++i) {
    Beat& beat = beats[i];
    // The interval after an early beat is not a normal one either.
    const bool odd =
        leaps[i] || (leaps[i - 1] && sure[i - 1] < sure[i]) || (irregular && erratic[i]);
    if (!odd && std::abs(sound_s[i] / usual_s[i] - 1) <= kMostChange) beat.interval_s = sound_s[i];
    // In a regular pulse, an odd interval with an unlike beat is movement, and a long one has lost
    // a beat.
    const bool as_it_comes = irregular || erratic[i] || sound_s[i] < 1.5 * usual_s[i] ||
                             std::abs(all_s[i] / usual_s[i] - 1) <= kMostChange;
    beat.counted = (!IsMissing(sure[i]) && as_it_comes) || !IsMissing(beat.interval_s);
  }
  if (irregular) return Rhythm::kIrregular;
  // The beats that could not be counted are the likeliest to be irregular.
  if (10 * std::ranges::count(beats, Doubt::kNone, &Beat::doubt) < 9 * std::ssize(beats))
    return Rhythm::kUnknown;
  const size_t normal = std::count_if(beats.begin(), beats.end(),
                                      [](const Beat& beat) { return !IsMissing(beat.interval_s); });
  // Beats that were picked to fit a rhythm show it only if nearly all of them fit.
  const bool known = 2 * sure_count >= beats.size() || normal + 1 >= 0.8 * beats.size();
  return known && normal >= 3 ? Rhythm::kRegular : Rhythm::kUnknown;
}

}  // namespace smartphox
