#include "smartphox/vitals/breaths.h"

#include "support.h"

namespace smartphox {
namespace {

constexpr double kHalfABin = 0.5;  // A minute resolves one breath a minute.

Series BreathsAt(double per_minute, double rate_hz = Modulations::kRateHz) {
  return Sampled(60, rate_hz, [&](double t) { return std::sin(kTwoPi * per_minute / 60 * t); });
}

// Of a heart at 84 bpm. Each has one rhythm, per minute.
Modulations ModulationsAt(double amplitude, double intervals, double baseline) {
  return {.heart_hz = {1.4},
          .frequency = BreathsAt(intervals),
          .amplitude = BreathsAt(amplitude),
          .normal_intervals = BreathsAt(intervals),
          .baseline = BreathsAt(baseline),
          .between_beats = BreathsAt(baseline, Modulations::kBetweenRateHz),
          .all_intervals = BreathsAt(intervals)};
}

TEST(Breaths, TwoModulationsOfThreeMustAgree) {
  EXPECT_NEAR(ReadBreaths(ModulationsAt(15, 26, 15), 30, 60).fused, 15, kHalfABin);
  EXPECT_NEAR(ReadBreaths(ModulationsAt(12, 26, 26), 30, 60).fused, 26, kHalfABin);
  const Breaths split = ReadBreaths(ModulationsAt(10, 20, 30), 30, 60);
  EXPECT_TRUE(IsMissing(split.fused));
  EXPECT_NEAR(split.by_amplitude, 10, kHalfABin);
  EXPECT_NEAR(split.by_frequency, 20, kHalfABin);
}

TEST(Breaths, TheBaselineShowsThatASlowRhythmIsAnAlias) {
  const Breaths breaths = ReadBreaths(ModulationsAt(84 - 60, 84 - 60, 60), 30, 60);
  EXPECT_TRUE(breaths.out_of_range);
  EXPECT_TRUE(IsMissing(breaths.fused) && IsMissing(breaths.by_amplitude));
}

TEST(Breaths, AnIrregularPulseIsReadFromItsBaselineUnlessItsBeatsMakeAPattern) {
  Modulations modulations = ModulationsAt(9, 18, 18);
  EXPECT_TRUE(IsMissing(ReadBreathsFromBaseline(modulations, 30, 60).fused));
  modulations.all_intervals = Series(240);
  modulations.all_intervals[100] = 1;  // It has every rhythm.
  EXPECT_NEAR(ReadBreathsFromBaseline(modulations, 30, 60).fused, 18, kHalfABin);
}

}  // namespace
}  // namespace smartphox
