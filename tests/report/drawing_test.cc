#include <gmock/gmock.h>

#include <set>

#include "property.h"
#include "smartphox/report/drawing/heat_map.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/report/drawing/scale.h"

namespace smartphox {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

template <typename Shape>
std::vector<Shape> ShapesOf(const Drawing& drawing) {
  std::vector<Shape> found;
  for (const auto& shape : drawing.shapes) {
    if (const auto* part = std::get_if<Shape>(&shape)) found.push_back(*part);
  }
  return found;
}

TEST(Ticks, EveryAxisHasAtLeastTwoThatDiffer) {
  ExpectAlways([] {
    const double low = Draw(-1000, 1000) * std::pow(10, Draw(-8, 12));
    const double high = low + Draw(0, 99) * std::pow(10, Draw(-14, 8));
    const bool is_x = Draw(0, 1) == 1;
    Chart chart{.layers = {{Layer::Kind::kLine, "", 1, {low, high}, {low, high}}}};
    Axis& axis = is_x ? chart.x : chart.y;
    axis.counts = Draw(0, 1) == 1;
    if (Draw(0, 1) == 1) axis.low = low;
    if (Draw(0, 1) == 1) axis.high = high;
    const AxisScale scale = MakeScale(chart, is_x, 0, Draw(30, 420));
    const std::vector<AxisTick> ticks = Ticks(axis, scale, is_x);
    std::set<std::string> texts;
    for (const AxisTick& tick : ticks) texts.insert(tick.text);
    RC_ASSERT(scale.Holds(low) && scale.Holds(high));
    RC_ASSERT(ticks.size() >= 2U && texts.size() == ticks.size());
  });
}

TEST(Chart, RuleLabelsStayOutsideThePlotAndApart) {
  const Drawing drawing = RenderChart(
      {.layers = {{Layer::Kind::kCloud, "", 1, {0, 1}, {-50, 50}}},
       .rules = {{"upper limit 50.00", 50}, {"bias 49.90", 49.9}, {"lower limit 49.80", 49.8}}},
      false);
  const double rightmost = ShapesOf<DrawnMarkers>(drawing).at(0).centres.at(1).x;
  double free = 0;
  size_t labels = 0;
  for (const DrawnText& text : ShapesOf<DrawnText>(drawing)) {
    if (text.anchor != DrawnText::Anchor::kStart) continue;
    EXPECT_GT(text.at.x, rightmost + 4);
    EXPECT_GE(text.at.y - kFontSize + 1, free);
    free = text.at.y + kLineHeight * (text.lines.size() - 1);
    ++labels;
  }
  EXPECT_EQ(labels, 3U);
}

TEST(Chart, ThinningKeepsALonePointAndHidesNoLayer) {
  Chart chart{.x = {"", 0, 200},
              .layers = {{Layer::Kind::kCloud, "a", 1}, {Layer::Kind::kCloud, "b", 2}}};
  for (Layer& layer : chart.layers) {
    for (int i = 0; i < 10'000; ++i) {
      layer.x.push_back(i % 101);
      layer.y.push_back(i % 97);
    }
  }
  chart.layers[0].x[77] = 200;
  std::vector<DrawnMarkers> clouds = ShapesOf<DrawnMarkers>(RenderChart(chart, false));
  std::erase_if(clouds, [](const DrawnMarkers& markers) { return !markers.is_data; });
  ASSERT_EQ(clouds.size(), 2U);
  EXPECT_NE(clouds[0].marker, clouds[1].marker);
  EXPECT_NEAR(1.0 * clouds[0].centres.size() / clouds[1].centres.size(), 1, 0.3);
  EXPECT_GT(clouds[0].centres.back().x, 450);
}

TEST(Chart, LinesDifferWithoutColour) {
  Chart chart;
  for (size_t colour = 0; colour < 8; ++colour)
    chart.layers.push_back(PerSecondLine("", colour, {0, 1}));
  std::set<std::vector<double>> dashes;
  for (const DrawnLines& lines : ShapesOf<DrawnLines>(RenderChart(chart, false))) {
    if (lines.is_data) dashes.insert(lines.dashes);
  }
  EXPECT_EQ(dashes.size(), 8U);
}

TEST(Chart, GapsJoinSecondsOfOneReason) {
  const std::vector<Gap> gaps = PerSecondGaps({"a", "a", "b", "", "b"});
  ASSERT_EQ(gaps.size(), 3U);
  EXPECT_EQ(std::tuple(gaps[0].from, gaps[0].to, gaps[0].reason), std::tuple(-0.5, 1.5, "a"));
  EXPECT_EQ(std::tuple(gaps[2].from, gaps[2].to, gaps[2].reason), std::tuple(3.5, 4.5, "b"));
}

TEST(Maps, CountTheChosenCellsAndScaleTheWeights) {
  const MapPicture picture{.grid = {.rows = 2, .columns = 2},
                           .ratios = {1, 2, kMissing, 3},
                           .meta_roi = {0, 1},
                           .weights = {0.5, 0.25, 0, 0.25}};
  const std::string map = ToSvg(RenderRrMap(picture, "clip", false));
  for (const char* text : {">chosen (2)", ">not chosen (1)", ">left out (1)", "2.000, Meta-ROI"})
    EXPECT_THAT(map, HasSubstr(text));
  const std::string weights = ToSvg(RenderWeightMap(picture, "clip", false));
  for (const char* text : {"tip=\"1.500\"", "tip=\"0.750\"", ">left out (1)"})
    EXPECT_THAT(weights, HasSubstr(text));
}

TEST(Pdf, TakesAnyBytesAsText) {
  const std::string text = "a\xFF \x01\n";
  for (const std::string& label : {text, std::string("\uFFFF\uFDD0\U0001FFFE \u5B57")}) {
    const Drawing drawing = RenderChart({.x = {label}}, false);
    EXPECT_TRUE(ToPdf(drawing).starts_with("%PDF-1.4"));
    EXPECT_THAT(ToSvg(drawing), Not(HasSubstr("\uFFFF")));
  }
}

TEST(TextTable, UsersTextStaysText) {
  const TextTable table{"", {"Name", "Bias"}, {{"=1+1", "-0.50"}, {"[a]--b<\\x_&", "n/a"}}};
  EXPECT_EQ(table.ForCsv(), "Name,Bias\n'=1+1,-0.50\n[a]--b<\\x_&,n/a\n");
  EXPECT_THAT(table.ForLatex("label"),
              HasSubstr("{[}a{]}-{}-b\\textless{}\\textbackslash{}x\\_\\& & n/a \\\\"));
}

}  // namespace
}  // namespace smartphox
