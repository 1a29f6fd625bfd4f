#pragma once

#include <string>
#include <vector>

#include "smartphox/core/series.h"

// The one SVG layer behind every chart. A charting library would need a browser to draw, and the
// same charts must also be files for a manuscript.

namespace smartphox {

// Okabe and Ito's colours, which the colour-blind can tell apart. Index 0 is near black.
const char* Colour(size_t index);

struct Axis {
  std::string label;      // With its unit.
  double low = kMissing;  // From the data where missing.
  double high = kMissing;
  std::vector<std::string> categories;  // Names for the positions 0, 1, 2 and so on.
};

struct Layer {
  enum class Kind {
    kLine,   // Broken where y is missing.
    kCloud,  // Any number of points, shaded by density.
    kDots,   // A few points.
  };
  Kind kind = Kind::kLine;
  std::string name;  // For the legend and for hovering.
  size_t colour = 1;
  Series x;
  Series y;
  // For dots: a bar along x, and the text to show on hovering.
  Series x_low;
  Series x_high;
  std::vector<std::string> tips;
};

// A dashed line across the chart.
struct Rule {
  std::string label;
  double value = 0;
  bool vertical = false;
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Layer> layers;
  std::vector<Rule> rules;
  int width = 480;
  int height = 340;
};

// A whole SVG document. It says so if the data is synthetic.
std::string RenderChart(const Chart& chart, bool synthetic);

// A per-second series as a line.
Layer PerSecondLine(const std::string& name, size_t colour, const Series& values);

}  // namespace smartphox
