#include <algorithm>
#include <array>

#include "smartphox/vitals/beats/beats.h"

namespace smartphox {
namespace {

// The change from one normal interval to the next, around the beat `middle`.
struct Bend {
  size_t middle;
  double change_s;
  double noise_s2;  // The variance that the three beats' noise gives it.
};

constexpr std::array<double, 3> kBendTaps = {1, -2, 1};

double BendOf(const Series& times_s, size_t middle) {
  return times_s[middle - 1] - 2 * times_s[middle] + times_s[middle + 1];
}

// The mean square of the true changes, in which a clean change counts for more. At most three
// quarters of what was measured is put down to noise.
double TrueVariance(const std::vector<Bend>& bends, double measured_s2) {
  double variance = measured_s2;
  for (int round = 0; round < 10; ++round) {
    double sum = 0;
    double weights = 0;
    for (const Bend& bend : bends) {
      const double weight = 1 / Square(variance + bend.noise_s2);
      sum += weight * (Square(bend.change_s) - bend.noise_s2);
      weights += weight;
    }
    variance = std::clamp(sum / weights, measured_s2 / 4, measured_s2);
  }
  return variance;
}

// The likeliest error of each beat's time, by Gauss-Seidel steps on the changes.
Series LikeliestShifts(const std::vector<Beat>& beats, const std::vector<Bend>& bends,
                       double variance) {
  Series shifts_s(beats.size());
  Series pulls(bends.size());
  for (int round = 0; round < 30; ++round) {
    for (size_t k = 0; k < bends.size(); ++k) {
      const Bend& bend = bends[k];
      const double step = (bend.change_s + BendOf(shifts_s, bend.middle) - variance * pulls[k]) /
                          (variance + bend.noise_s2);
      pulls[k] += step;
      for (size_t j = 0; j < kBendTaps.size(); ++j)
        shifts_s[bend.middle + j - 1] -=
            step * kBendTaps[j] * Square(beats[bend.middle + j - 1].noise_s);
    }
  }
  return shifts_s;
}

}  // namespace

void RemoveTimingNoise(std::vector<Beat>& beats) {
  std::vector<Bend> bends;
  double measured_s2 = 0;
  for (size_t i = 1; i + 1 < beats.size(); ++i) {
    const double change_s = beats[i + 1].interval_s - beats[i].interval_s;
    if (IsMissing(change_s)) continue;
    bends.push_back({i, change_s,
                     Square(beats[i - 1].noise_s) + 4 * Square(beats[i].noise_s) +
                         Square(beats[i + 1].noise_s)});
    measured_s2 += Square(change_s);
  }
  if (bends.size() < 8 || measured_s2 < 1e-12) return;
  const double variance = TrueVariance(bends, measured_s2 / bends.size());
  const Series shifts_s = LikeliestShifts(beats, bends, variance);
  // The whole of those shifts would smooth away true variation too. The squared changes are a
  // parabola in the share of them that is taken.
  double squares = kTiny;
  double products = 0;
  for (const Bend& bend : bends) {
    squares += Square(BendOf(shifts_s, bend.middle));
    products -= BendOf(shifts_s, bend.middle) * bend.change_s;
  }
  const double excess = measured_s2 - variance * bends.size();
  const double share = std::clamp(
      (products - std::sqrt(std::max(0.0, Square(products) - squares * excess))) / squares, 0.0,
      1.5);
  for (size_t i = 0; i < beats.size(); ++i) {
    const double longer_s = i == 0 ? 0 : share * (shifts_s[i] - shifts_s[i - 1]);
    beats[i].time_s += share * shifts_s[i];
    beats[i].interval_s += longer_s;
    beats[i].since_last_s += longer_s;
  }
}

}  // namespace smartphox
