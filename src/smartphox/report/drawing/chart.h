#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/report/drawing/drawing.h"

// The one layer behind every chart. A charting library would need a browser to draw, and the same
// charts must also be files for a manuscript.

namespace smartphox {

struct Axis {
  std::string label;      // With its unit.
  double low = kMissing;  // From the data where missing.
  double high = kMissing;
  std::vector<std::string> categories;  // Names for the positions 0, 1, 2 and so on.
  bool counts = false;                  // Ticks only at whole numbers.
};

struct Layer {
  enum class Kind {
    kLine,   // Broken where y is missing.
    kCloud,  // Any number of points. One cloud is shaded by density; several are thinned.
    kDots,   // A few points.
    kBand,   // Shaded from y_low to y_high, behind the others.
  };
  Kind kind = Kind::kLine;
  std::string name;  // For the legend and for hovering. Layers of one name share an entry.
  // Each has its own dashes and marker too, for grey. 0 is near black, 1 blue and solid, 7 grey.
  size_t colour = 1;
  Series x;
  Series y;
  // For dots: a bar along x, and the text to show on hovering.
  Series x_low;
  Series x_high;
  std::vector<std::string> tips;
  Series y_low;  // For dots too, as a bar along y.
  Series y_high;
  std::optional<Marker> marker;  // In place of the colour's own.
  bool heavy = false;            // A line that the others are read against: solid and thick.
};

// A dashed line across the chart, with its label outside.
struct Rule {
  std::string label;
  double value = 0;
  bool vertical = false;
  // A horizontal rule's interval, as a band.
  double low = kMissing;
  double high = kMissing;
};

// A stretch of the x axis with no data. It is shaded, and a row above the chart names the reason.
struct Gap {
  double from = 0;
  double to = 0;
  std::string reason;
  bool has_data = false;  // It is there, but unreliable.
};

struct Chart {
  std::string title;  // Starts the caption.
  Axis x;
  Axis y;
  std::vector<Layer> layers;
  std::vector<Rule> rules;
  int width = 480;
  int height = 340;     // Without the legend and the gaps' rows.
  std::string caption;  // Whole sentences that say how to read it.
  std::vector<Gap> gaps;
  std::string warning;  // A word or two that must stay with the figure wherever it goes.
};

Drawing RenderChart(const Chart& chart, bool synthetic);
// One above the other, under the title, caption and warning of the first. They share their x axis.
Drawing RenderPanels(const std::vector<Chart>& panels, bool synthetic);

// Small panels in `columns`, on the axes of `frame`, whose height is that of one. Each panel's
// title and caption head it, so they must be short.
Drawing RenderGrid(Chart frame, const std::vector<Chart>& panels, size_t columns, bool synthetic);

// A per-second series as a line.
Layer PerSecondLine(const std::string& name, size_t colour, const Series& values);

// From the reason that each second has no value, which is empty where it has one.
std::vector<Gap> PerSecondGaps(const std::vector<std::string>& reasons);

}  // namespace smartphox
