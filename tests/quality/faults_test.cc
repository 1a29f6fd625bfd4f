// Glitches and saturation, on a fingertip whose ratio is known.
#include "filmed.h"
#include "smartphox/oximetry/rr_map.h"
#include "smartphox/oximetry/weighted_cells.h"
#include "support.h"

namespace smartphox {
namespace {

TEST(SteadyFrames, LeavesASoundTraceAlone) {
  Trace trace = Filmed(60);
  EXPECT_TRUE(SteadyFrames(trace).artefacts().empty());
  // Ten dropped frames move the pulse further than any one does.
  trace.t.erase(trace.t.begin() + 607, trace.t.begin() + 617);
  trace.rgb.erase(trace.rgb.begin() + 1821, trace.rgb.begin() + 1851);
  EXPECT_TRUE(SteadyFrames(trace).artefacts().empty());
}

TEST(SteadyFrames, GivesTheRatioAndTheLevelsBackAfterAGlitch) {
  const std::vector<std::function<double(double, int, double)>> cameras = {
      [](double t, int, double level) { return t == 30 ? 0 : level; },
      [](double t, int, double level) { return t >= 30 && t < 31 ? 0 : level; },
      [](double t, int, double level) { return t == 30 ? 255 : level; },
      [](double t, int, double level) { return t >= 30 ? 0.8 * level : level; },
      [](double t, int c, double level) { return t >= 30 ? level * (1.03 - 0.03 * c) : level; },
      [](double t, int, double level) { return level * (1 + std::clamp(t - 30, 0.0, 0.2)); }};
  for (const auto& camera : cameras) {
    const Trace trace = Filmed(60, 0, camera);
    const Windowing windowing(trace, {});
    ASSERT_EQ(windowing.assessment().steady.artefacts().size(), 1);
    EXPECT_TRUE(windowing.assessment().steady.artefacts()[0].mended);
    EXPECT_NEAR(windowing.assessment().steady.artefacts()[0].from_s, 30, 0.1);
    for (const double ratio : Present(FullFrameRatio(windowing).Column(0)))
      EXPECT_NEAR(ratio, 3, 0.12);
    EXPECT_NEAR(windowing.Means(windowing.Levels({}, kRed))[50], 185, 0.5);
  }
}

TEST(SteadyFrames, DoesNotUndoALiftedFinger) {
  const Trace trace =
      Filmed(60, 0, [](double t, int, double level) { return t > 20 && t < 26 ? 20 : level; });
  const SteadyFrames steady(trace);
  ASSERT_EQ(steady.artefacts().size(), 2);
  EXPECT_FALSE(steady.artefacts()[0].mended || steady.artefacts()[1].mended);
  EXPECT_EQ(steady.For(1500).gain[kRed], 1);
}

TEST(SteadyFrames, DoesNotUndoASlipThatSettles) {
  const Trace trace = Filmed(60, 0, [](double t, int, double level) {
    return t < 30 ? level : level * (1 + 0.12 * std::exp(-(t - 30) / 3));
  });
  const SteadyFrames steady(trace);
  ASSERT_EQ(steady.artefacts().size(), 1);
  EXPECT_FALSE(steady.artefacts()[0].mended);
  EXPECT_EQ(steady.For(1500).gain[kRed], 1);
}

TEST(SteadyFrames, DoesNotUndoOnlyTheEndOfASlip) {
  const Trace trace = Filmed(60, 0, [](double t, int, double level) {
    return t < 20 || t > 28 ? level : level * (0.7 - 0.2 * std::exp(20 - t));
  });
  EXPECT_EQ(SteadyFrames(trace).For(1500).gain[kRed], 1);
}

TEST(Saturation, IsFoundWhereverTheToneCurveEnds) {
  for (const double ceiling : {165.0, 200.0, 216.0}) {
    const Trace trace =
        Filmed(30, 10, [&](double, int, double level) { return std::min(level, ceiling); });
    const Saturation saturation(trace);
    EXPECT_NEAR(saturation.FramePercent(450, kRed), 100 * (220 - ceiling) / 70, 2);
    EXPECT_NEAR(saturation.Ceiling(kRed), ceiling, 0.5);
    EXPECT_EQ(saturation.FramePercent(450, kGreen), 0);
    const Windowing windowing(trace, {});
    const RrMap map(windowing);
    EXPECT_LT(Max(Present(map.ratios.Row(15))), 3 / 0.75);
  }
}

TEST(Saturation, CountsClippedCellsInATraceThatCountedNoPixels) {
  const Trace trace =
      Filmed(30, 10, [](double, int, double level) { return std::min(1.25 * level, 254.9); });
  EXPECT_NEAR(Saturation(trace).FramePercent(450, kRed), 100 * (220 - 204) / 70.0, 2);
}

TEST(Saturation, IsNotFoundInAGentleShoulderOrAStillPicture) {
  const Trace bent =
      Filmed(30, 10, [](double, int, double level) { return 300 * std::tanh(level / 300); });
  EXPECT_EQ(Saturation(bent).FramePercent(450, kRed), 0);
  EXPECT_EQ(Saturation(Filmed(30, 10, [](double, int c, double) { return 220 - 80 * c; }))
                .FramePercent(450, kRed),
            0);
}

TEST(Saturation, OfAWholeChannelNeedsNoCells) {
  const Trace trace =
      Filmed(30, 0, [](double, int c, double level) { return c == kRed ? 242 : level; });
  EXPECT_EQ(Saturation(trace).FramePercent(450, kRed), 100);
}

TEST(CellPulses, HaveNoSeamInALongRecording) {
  const Trace trace = Filmed(1300, 2);
  const Windowing windowing(trace, {});
  const RrMap map(windowing);
  const Features weighted = WeightedCellsRatio(map, windowing);
  for (size_t second = 1180; second < 1220; ++second) {
    EXPECT_NEAR(map.ratios.Row(second)[3], 3, 0.02);
    EXPECT_NEAR(weighted.Row(second)[0], 3, 0.02);
  }
}

}  // namespace
}  // namespace smartphox
