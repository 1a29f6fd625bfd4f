#include "smartphox/report/drawing/heat_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "smartphox/core/text.h"
#include "smartphox/report/drawing/scale.h"

namespace smartphox {
namespace {

constexpr double kMapLeft = 4;
constexpr double kMapWidth = 380;
constexpr double kMapHeight = 320;
constexpr double kSmallCell = 0.5;

// Dark blue to yellow, lighter at every step, so that it reads in grey too.
Ink Shade(double fraction) {
  constexpr std::array<std::array<double, 3>, 3> kStops = {
      {{24, 40, 110}, {40, 150, 150}, {240, 210, 50}}};
  const double position = 1.999 * std::clamp(fraction, 0.0, 1.0);
  const auto stop = static_cast<size_t>(position);
  Ink ink = 0;
  for (size_t c = 0; c < 3; ++c) {
    ink = ink << 8 | static_cast<Ink>(std::lround(
                         std::lerp(kStops[stop][c], kStops[stop + 1][c], position - stop)));
  }
  return ink;
}

struct CellMap {
  const CellGrid& grid;
  Series values;  // Missing where a cell was left out.
  Axis key;
  std::vector<bool> chosen;  // Empty if there is no choice to show.
};

// The frame's place in the figure.
struct MapFrame {
  double top = 0;
  double cell_width = 0;
  double cell_height = 0;

  Spot Corner(int row, int column) const {
    return {kMapLeft + column * cell_width, top + row * cell_height};
  }
};

void DrawOutline(const CellMap& map, const MapFrame& frame, Drawing& drawing) {
  const auto chosen = [&](int row, int column) {
    return row >= 0 && column >= 0 && row < map.grid.rows && column < map.grid.columns &&
           map.chosen[static_cast<size_t>(row) * map.grid.columns + column];
  };
  DrawnLines outline{.ink = 0, .width = 1.8};
  for (int row = 0; row <= map.grid.rows; ++row) {
    for (int column = 0; column <= map.grid.columns; ++column) {
      if (chosen(row, column) != chosen(row - 1, column))
        outline.runs.push_back({frame.Corner(row, column), frame.Corner(row, column + 1)});
      if (chosen(row, column) != chosen(row, column - 1))
        outline.runs.push_back({frame.Corner(row, column), frame.Corner(row + 1, column)});
    }
  }
  drawing.shapes.emplace_back(std::move(outline));
}

void DrawCells(const CellMap& map, const AxisScale& shade, const MapFrame& frame,
               Drawing& drawing) {
  DrawnMarkers crosses{
      .ink = 0x888888,
      .marker = Marker::kCross,
      .radius = std::min(0.25 * std::min(frame.cell_width, frame.cell_height), 6.0),
      .tip = "left out"};
  for (size_t cell = 0; cell < map.values.size(); ++cell) {
    const Spot corner = frame.Corner(static_cast<int>(cell / map.grid.columns),
                                     static_cast<int>(cell % map.grid.columns));
    const Spot centre{corner.x + frame.cell_width / 2, corner.y + frame.cell_height / 2};
    if (IsMissing(map.values[cell])) {
      crosses.centres.push_back(centre);
      continue;
    }
    const bool chosen = !map.chosen.empty() && map.chosen[cell];
    const double size = chosen || map.chosen.empty() ? 1 : kSmallCell;
    // A little over, so that no seam shows.
    drawing.AddBox(centre.x - size * frame.cell_width / 2, centre.y - size * frame.cell_height / 2,
                   size * frame.cell_width + 0.4, size * frame.cell_height + 0.4,
                   Shade(shade(map.values[cell])),
                   Fixed(map.values[cell], 3) + (chosen ? ", Meta-ROI" : ""));
  }
  drawing.shapes.emplace_back(std::move(crosses));
  const int rows = map.grid.rows;
  const int columns = map.grid.columns;
  drawing.shapes.emplace_back(
      DrawnLines{{{frame.Corner(0, 0), frame.Corner(0, columns), frame.Corner(rows, columns),
                   frame.Corner(rows, 0), frame.Corner(0, 0)}},
                 0x888888,
                 0.7});
  if (!map.chosen.empty()) DrawOutline(map, frame, drawing);
}

void DrawColourBar(const Axis& key, const AxisScale& bar, double left, Drawing& drawing) {
  constexpr int kSteps = 32;
  const double step = (bar.from - bar.to) / kSteps;
  for (int i = 0; i < kSteps; ++i)
    drawing.AddBox(left, bar.to + i * step, 12, step + 0.4, Shade(1 - i / (kSteps - 1.0)));
  DrawnLines marks;
  double widest = 0;
  for (const AxisTick& tick : Ticks(key, bar, false)) {
    marks.runs.push_back({{left + 12, bar(tick.value)}, {left + 16, bar(tick.value)}});
    drawing.AddText(left + 18, bar(tick.value) + 5, tick.text);
    widest = std::max(widest, TextWidth(tick.text));
  }
  drawing.shapes.emplace_back(std::move(marks));
  drawing.shapes.emplace_back(
      DrawnText{{std::min(left + widest + 36, drawing.width - 4), (bar.from + bar.to) / 2},
                {key.label},
                DrawnText::Anchor::kMiddle,
                kBlackInk,
                true});
}

// What each kind of cell means, and how many there are of it.
void DrawCellKey(const CellMap& map, Drawing& drawing) {
  const size_t used = Present(map.values).size();
  size_t chosen = 0;
  for (size_t cell = 0; cell < map.chosen.size(); ++cell) chosen += map.chosen[cell] ? 1 : 0;
  double left = kMapLeft;
  const auto entry = [&](const char* meaning, size_t count, const DrawnMarkers& sample) {
    if (count == 0) return;
    const std::string text = fmt::format("{} ({})", meaning, count);
    DrawnMarkers placed = sample;
    placed.centres = {{left + 8, drawing.height + 15}};
    if (sample.radius > 5)
      drawing.shapes.emplace_back(
          DrawnMarkers{placed.centres, 0, sample.marker, sample.radius + 2});
    drawing.shapes.emplace_back(std::move(placed));
    drawing.AddText(left + 21, drawing.height + 20, text);
    left += TextWidth(text) + 34;
  };
  entry("chosen", chosen, {{}, Shade(0.5), Marker::kSquare, 7});
  entry("not chosen", map.chosen.empty() ? 0 : used - std::min(used, chosen),
        {{}, Shade(0.5), Marker::kSquare, 4});
  entry("left out", map.values.size() - used, {{}, 0x888888, Marker::kCross, 4});
  drawing.height += left > kMapLeft ? 28 : 8;
}

// Below what is drawn already.
MapFrame FrameFor(const CellGrid& grid, const Drawing& drawing) {
  const double aspect = grid.cell.width > 0 && grid.cell.height > 0
                            ? static_cast<double>(grid.cell.height) / grid.cell.width
                            : 1;
  const double width = std::min(kMapWidth / grid.columns, kMapHeight / grid.rows / aspect);
  return {drawing.height + 8, width, width * aspect};
}

Drawing DrawMap(const CellMap& map, Drawing drawing) {
  const CellGrid& grid = map.grid;
  const MapFrame frame = FrameFor(grid, drawing);
  const Spot end = frame.Corner(grid.rows, grid.columns);
  drawing.height = std::ceil(std::max(end.y, frame.top + 170));
  const AxisScale bar = MakeScale({.y = map.key}, false, drawing.height, frame.top);
  DrawCells(map, {bar.low, bar.high, 0, 1}, frame, drawing);
  DrawColourBar(map.key, bar, end.x + 10, drawing);
  DrawCellKey(map, drawing);
  return drawing;
}

}  // namespace

Drawing RenderRrMap(const MapPicture& picture, const std::string& name, bool synthetic) {
  const Series known = Present(picture.ratios);
  CellMap map{picture.grid,
              picture.ratios,
              {"Ratio of ratios", Quantile(known, 0.02), Quantile(known, 0.98)},
              std::vector<bool>(picture.ratios.size())};
  for (const size_t cell : picture.meta_roi) map.chosen[cell] = true;
  return DrawMap(
      map, StartDrawing(480, fmt::format("RR Map at {} s: {}", picture.second, name),
                        "The ratio in each cell of the frame. The cells that Meta-ROI chose are "
                        "full size and outlined. Saturated and black cells are left out. The scale "
                        "spans the middle 96 % of the ratios.",
                        synthetic));
}

Drawing RenderWeightMap(const MapPicture& picture, const std::string& name, bool synthetic) {
  CellMap map{picture.grid, picture.weights};
  for (double& weight : map.values) weight = weight > 0 ? weight : kMissing;
  const double equal = Mean(Present(map.values));
  for (double& weight : map.values) weight /= equal;
  map.key = {"Relative weight", 0, Max(Present(map.values))};
  return DrawMap(
      map, StartDrawing(480, fmt::format("Cell weights at {} s: {}", picture.second, name),
                        "How much each cell of the frame counts in weighted-cells; 1 is the mean "
                        "of the cells used. Cells with no weight are left out.",
                        synthetic));
}

Drawing RenderColourMap(const CellGrid& grid, const std::vector<float>& colours, bool synthetic) {
  Drawing drawing = StartDrawing(480, "The picture's mean colours",
                                 "A fingertip fills it with one colour that fades gently. A white "
                                 "patch is the torch, or light that leaks past the finger.",
                                 synthetic);
  const MapFrame frame = FrameFor(grid, drawing);
  for (size_t cell = 0; cell < grid.count(); ++cell) {
    const Spot corner =
        frame.Corner(static_cast<int>(cell / grid.columns), static_cast<int>(cell % grid.columns));
    Ink ink = 0;
    for (size_t c = 0; c < 3; ++c) ink = ink << 8 | static_cast<Ink>(colours[3 * cell + c]);
    drawing.AddBox(corner.x, corner.y, frame.cell_width + 0.4, frame.cell_height + 0.4, ink,
                   fmt::format("red {}, green {}, blue {}", ink >> 16, ink >> 8 & 255, ink & 255));
  }
  drawing.height = frame.Corner(grid.rows, 0).y + 8;
  return drawing;
}

Drawing RenderSaturationMap(const CellGrid& grid, const Series& shares, const std::string& name,
                            bool synthetic) {
  CellMap map{grid, shares, {"Saturated (%)", 0, 100}};
  for (double& share : map.values) share *= 100;
  return DrawMap(map, StartDrawing(480, "Where the picture saturates: " + name,
                                   "How much of each cell is too bright to pulse, in its worst "
                                   "channel. A cell is left out of the RR Map from 20 % on.",
                                   synthetic));
}

}  // namespace smartphox
