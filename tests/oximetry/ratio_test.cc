#include "smartphox/oximetry/feature_source.h"
#include "smartphox/oximetry/pho2_features.h"
#include "support.h"

namespace smartphox {
namespace {

// 30 s of 6 x 6 cells, whose levels come from `level(cell, channel, t)`.
template <typename Level>
Trace TraceOf(const Level& level) {
  Trace trace{.t = Sampled(30, 30, [](double t) { return t; }), .grid = {6, 6, {10, 10}}};
  trace.rgb.resize(3 * trace.frames());
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    for (int i = 0; i < 3 * 36; ++i) {
      trace.cells.push_back(static_cast<float>(level(i / 3, i % 3, trace.t[frame])));
      trace.rgb[3 * frame + i % 3] += trace.cells.back() / 36;
    }
  }
  return trace;
}

// Green pulses three times as deeply as red.
double Steady(int channel, double t) {
  return std::array{200, 60, 30}[channel] *
         (1 + std::array{0.01, 0.03, 0.02}[channel] * std::sin(kTwoPi * 1.2 * t));
}

TEST(RrMap, IsTheRatioOfPulseDepths) {
  const Trace trace = TraceOf(
      [](int cell, int channel, double t) { return Steady(channel, t) * (1 - cell / 100.0); });
  FeatureSource source(trace, {});
  EXPECT_THAT(source.Map().ratios.Row(15), testing::Each(testing::DoubleNear(3, 1e-3)));
  EXPECT_EQ(source.Map().strongest_cell[15], 0);
  EXPECT_FALSE(source.Map().ratios.Has(4));
  EXPECT_NEAR(
      FullFrameRatio(Windowing(trace, {.numerator = kRed, .denominator = kBlue})).Row(15)[0], 0.5,
      1e-3);
}

TEST(RrMap, LeavesOutClippedCellsAndSaysWhyWhenNoneIsLeft) {
  const Trace some = TraceOf([](int cell, int channel, double t) {
    return cell < 6 && channel == kRed ? 255 : Steady(channel, t);
  });
  EXPECT_EQ(Present(RrMap(Windowing(some, {})).ratios.Row(15)).size(), 30);
  const Trace all = TraceOf(
      [](int, int channel, double t) { return channel == kGreen ? 0 : Steady(channel, t); });
  EXPECT_EQ(RrMap(Windowing(all, {})).ratios.Reason(15), "green is black");
}

TEST(Clustering, DaviesBouldinWorkedByHand) {
  // Spreads 1, 2 and 0 at 1, 12 and 31: the worst ratios are 3/11, 3/11 and 2/19.
  const Points points{1, {0, 2, 10, 14, 31}};
  EXPECT_NEAR(DaviesBouldin(points, {{0, 0, 1, 1, 2}, {1, {1, 12, 31}}}), (6.0 / 11 + 2.0 / 19) / 3,
              1e-12);
}

TEST(MetaRoi, IsTheSteadyRegion) {
  const Trace trace = TraceOf([](int cell, int channel, double t) {
    const double swell =
        cell % 6 < 2 || channel != kGreen ? 0 : (cell < 18 ? 3 : 6) * (1.1 + std::sin(0.3 * t));
    return Steady(channel, t) + swell * std::sin(kTwoPi * 1.2 * t) +
           0.01 * std::sin(9.0 * cell * t);
  });
  FeatureSource source(trace, {});
  const MetaRoi roi = MetaRoiAt(source.Map(), 12, {});
  EXPECT_THAT(roi.members, testing::ElementsAre(0, 1, 6, 7, 12, 13, 18, 19, 24, 25, 30, 31));
  EXPECT_NEAR(roi.ratio, 3, 0.01);
}

TEST(MetaRoi, OfCellsThatAreAllAlikeIsAllOfThem) {
  const MetaRoi roi = SearchMetaRoi({2, Series(40, 1.5)}, 1);
  EXPECT_EQ(roi.members.size(), 20);
  EXPECT_DOUBLE_EQ(roi.ratio, 1.5);
}

TEST(Pho2, FindsTheDividerAndReadsPeakToPeakOverTrough) {
  const Trace divided = TraceOf([](int cell, int channel, double t) {
    return Steady(channel, t) * ((cell % 6 < 3) == (channel == kRed) ? 1 : 0.2);
  });
  const Divider divider = FindDivider(divided, 1);
  EXPECT_THAT(divider.red_cells,
              testing::Each(testing::Truly([](size_t cell) { return cell % 6 < 3; })));
  EXPECT_EQ(divider.infrared_cells.size(), 18);
  const Features features = Pho2Features(Windowing(divided, {}));
  // Taking out the drift changes the pulse's depth by up to a tenth, on both sides alike.
  EXPECT_NEAR(features.Row(15)[kRedPerfusion], 0.02 / 0.99, 0.0025);
  EXPECT_NEAR(features.Row(15)[kInfraredPerfusion] / features.Row(15)[kRedPerfusion],
              (2.4 / 87.6) / (2 / 198.0), 0.02);
  EXPECT_EQ(features.note, "");
  const Trace plain = TraceOf([](int, int channel, double t) { return Steady(channel, t); });
  EXPECT_THAT(Pho2Features(Windowing(plain, {})).note, HasSubstr("no divider"));
}

}  // namespace
}  // namespace smartphox
