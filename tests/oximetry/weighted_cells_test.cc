#include "smartphox/oximetry/weighted_cells.h"

#include "cell_traces.h"
#include "smartphox/core/random.h"
#include "smartphox/oximetry/feature_source.h"

namespace smartphox {
namespace {

Series WeightedRatios(const Trace& trace, const FeatureOptions& options = {}) {
  FeatureSource source(trace, options);
  return WeightedCellsRatio(source.Map(), source.windowing()).Column(0);
}

double ShareOfFirstCells(const Trace& trace, ptrdiff_t count) {
  FeatureSource source(trace, {});
  const Series weights = PictureOf(source.Map(), source.windowing()).value_or(MapPicture()).weights;
  EXPECT_NEAR(Sum(weights), 1, 1e-9);
  return Sum(Slice(weights, 0, count));
}

// Steady(), but with this ratio of green's depth to red's.
double WithRatio(double ratio, int channel, double t) {
  return channel == kGreen ? 60 + ratio / 3 * (Steady(kGreen, t) - 60) : Steady(channel, t);
}

TEST(WeightedCells, IsTheRatioOfPulseDepthsWithAnyWindow) {
  const Trace trace = TraceOf(
      [](int cell, int channel, double t) { return Steady(channel, t) * (1 - cell / 100.0); });
  for (const double window_s : {2.0, 3.0, 4.5, 10.0, 25.0}) {
    for (const int depth : {1, 2, 6, 30}) {
      const Series ratios = Present(WeightedRatios(trace, {.window_s = window_s, .depth = depth}));
      EXPECT_GE(ratios.size(), 29 - window_s);
      EXPECT_THAT(ratios, testing::Each(testing::DoubleNear(3, 0.02)));
    }
  }
}

TEST(WeightedCells, PassesOverLooseClippedAndPulselessCells) {
  Random random(1);
  const auto spoilt = [&](int count, const auto& level) {
    return TraceOf([&](int cell, int channel, double t) {
      return (cell < count ? level(channel, t) : Steady(channel, t)) + random.Normal(0, 0.02);
    });
  };
  const Trace loose = spoilt(14, [](int channel, double t) {
    return Steady(channel, t) * (1 + 0.05 * std::sin(kTwoPi * 1.9 * t));
  });
  const Trace clipped = spoilt(
      14, [](int channel, double t) { return channel == kRed ? 254.5 : Steady(channel, t); });
  const Trace pulseless = spoilt(24, [&](int, double) { return random.Normal(80, 0.5); });
  for (const Trace* trace : {&loose, &clipped, &pulseless})
    EXPECT_THAT(Present(WeightedRatios(*trace)), testing::Each(testing::DoubleNear(3, 0.03)));
  EXPECT_LT(ShareOfFirstCells(loose, 14), 0.01);
  EXPECT_EQ(ShareOfFirstCells(clipped, 14), 0);
}

TEST(WeightedCells, FollowsASteadyMinorityAgainstADriftingMajority) {
  const Trace trace = TraceOf([](int cell, int channel, double t) {
    return WithRatio(cell < 25 ? 3 + 0.8 * std::sin(0.3 * t) : 3, channel, t);
  });
  EXPECT_THAT(Present(WeightedRatios(trace)), testing::Each(testing::DoubleNear(3, 0.06)));
}

TEST(WeightedCells, FindsThatMinorityThroughTheNoiseOfAVideo) {
  Random random(1);
  const auto drift = [](double t) { return 0.8 * std::sin(0.3 * t); };
  const Trace trace = TraceOf(
      [&](int cell, int channel, double t) {
        return WithRatio(cell < 24 ? 3 + drift(t) : 3, channel, t) + random.Normal(0, 0.6);
      },
      90);
  Series errors = Present(WeightedRatios(trace));
  for (double& error : errors) error -= 3;
  // Weighed alike, two thirds of the cells would pass on their drift, less a third that a window of
  // 10 s evens out.
  const double alike = 2.0 / 3 * 0.8 / std::sqrt(2) * std::sin(1.5) / 1.5;
  EXPECT_LT(RootMeanSquare(errors), 0.6 * alike);
}

TEST(WeightedCells, CountsCellsOfDifferentFixedRatiosAlike) {
  const Trace trace = TraceOf(
      [](int cell, int channel, double t) { return WithRatio(cell < 9 ? 3.9 : 2.7, channel, t); });
  EXPECT_NEAR(WeightedRatios(trace)[15], 3, 0.01);
  EXPECT_NEAR(ShareOfFirstCells(trace, 9), 0.25, 0.01);
}

TEST(WeightedCells, ReadsNoMoreThanTheMetaRoisWindows) {
  const Series ratios = WeightedRatios(TraceOf(
      [](int, int channel, double t) { return WithRatio(t < 30 ? 3 : 2, channel, t); }, 60));
  EXPECT_THAT(Slice(ratios, 5, 23), testing::Each(testing::DoubleNear(3, 0.01)));
  EXPECT_THAT(Slice(ratios, 38, 55), testing::Each(testing::DoubleNear(2, 0.01)));
}

}  // namespace
}  // namespace smartphox
