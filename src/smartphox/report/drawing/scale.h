#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "smartphox/report/drawing/chart.h"

namespace smartphox {

// Maps values to places along one axis.
struct AxisScale {
  double low, high, from, to;

  double operator()(double value) const {
    return from + (std::clamp(value, low, high) - low) / (high - low) * (to - from);
  }
  bool Holds(double value) const { return value >= low && value <= high; }
};

// The rectangle that holds the data.
struct PlotArea {
  AxisScale x;
  AxisScale y;

  double top() const { return std::min(y.from, y.to); }
  double bottom() const { return std::max(y.from, y.to); }
  bool Holds(double x_value, double y_value) const { return x.Holds(x_value) && y.Holds(y_value); }
  Spot At(double x_value, double y_value) const { return {x(x_value), y(y_value)}; }
};

struct AxisTick {
  double value = 0;
  std::string text;
};

// Wide enough for all that the chart holds, unless the axis fixes an end.
AxisScale MakeScale(const Chart& chart, bool is_x, double from, double to);

// The categories, or round numbers as close as their labels allow, and never fewer than two.
std::vector<AxisTick> Ticks(const Axis& axis, const AxisScale& scale, bool is_x);

// In layers.cc, which draws a chart's data. The bands lie under the grid.
void DrawBands(const Chart& chart, const PlotArea& area, Drawing& drawing);
// Clouds, then lines and dots. Adds to the caption how a cloud was simplified.
void DrawLayers(const Chart& chart, const PlotArea& area, Drawing& drawing);
// The layer's look, for the legend.
void DrawSample(const Chart& chart, const Layer& layer, Spot centre, Drawing& drawing);
double SampleWidth(const Layer& layer);

}  // namespace smartphox
