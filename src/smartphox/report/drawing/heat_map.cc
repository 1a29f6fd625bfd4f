#include "smartphox/report/drawing/heat_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "smartphox/core/text.h"
#include "smartphox/report/drawing/svg.h"

namespace smartphox {
namespace {

constexpr int kWidth = 480;
constexpr int kHeight = 290;
constexpr double kLeft = 8;
constexpr double kTop = 28;

// Dark blue to yellow, lighter at every step, so that it reads in grey too.
std::string Shade(double fraction) {
  constexpr std::array<std::array<double, 3>, 3> kStops = {
      {{24, 40, 110}, {40, 150, 150}, {250, 230, 60}}};
  const double position = 1.999 * std::clamp(fraction, 0.0, 1.0);
  const auto stop = static_cast<size_t>(position);
  const auto mix = [&](size_t c) {
    return std::lround(kStops[stop][c] +
                       (kStops[stop + 1][c] - kStops[stop][c]) * (position - stop));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", mix(0), mix(1), mix(2));
}

std::string Key(double left, double low, double high) {
  constexpr int kSteps = 20;
  std::string svg = SvgText(left, kTop + 10, "start", "Ratio of ratios", R"(font-size="11")");
  for (int step = 0; step < kSteps; ++step) {
    svg += fmt::format(R"(<rect x="{:.0f}" y="{}" width="14" height="9" fill="{}"/>)", left,
                       kTop + 20 + 8 * step, Shade(1 - step / (kSteps - 1.0)));
  }
  return svg + SvgText(left + 19, kTop + 30, "start", Fixed(high, 2)) +
         SvgText(left + 19, kTop + 180, "start", Fixed(low, 2)) +
         SvgText(kLeft, kHeight - 8, "start", "Outlined: the Meta-ROI. Grey: clipped or black.");
}

}  // namespace

std::string RenderRrMap(const MapPicture& picture, const std::string& name, bool synthetic) {
  const CellGrid& grid = picture.grid;
  const double aspect = grid.cell.width > 0 && grid.cell.height > 0
                            ? static_cast<double>(grid.cell.height) / grid.cell.width
                            : 1;
  const double width = std::min(380.0 / grid.columns, (kHeight - kTop - 28) / grid.rows / aspect);
  const double height = width * aspect;
  const Series known = Present(picture.ratios);
  const double low = Quantile(known, 0.02);
  const double high = Quantile(known, 0.98);
  const auto in_roi = [&](int row, int column) {
    return row >= 0 && column >= 0 && column < grid.columns &&
           std::binary_search(picture.meta_roi.begin(), picture.meta_roi.end(),
                              static_cast<size_t>(row) * grid.columns + column);
  };
  std::string cells;
  std::string outline;
  for (int row = 0; row <= grid.rows; ++row) {
    for (int column = 0; column <= grid.columns; ++column) {
      const double x = kLeft + column * width;
      const double y = kTop + row * height;
      if (in_roi(row, column) != in_roi(row - 1, column))
        outline += fmt::format("M{:.1f} {:.1f}h{:.1f}", x, y, width);
      if (in_roi(row, column) != in_roi(row, column - 1))
        outline += fmt::format("M{:.1f} {:.1f}v{:.1f}", x, y, height);
      if (row == grid.rows || column == grid.columns) continue;
      const double ratio = picture.ratios[static_cast<size_t>(row) * grid.columns + column];
      cells += fmt::format(
          R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" data-tip="{}{}"/>)",
          x, y, width + 0.4, height + 0.4,
          IsMissing(ratio) ? "#ccc" : Shade((ratio - low) / (high - low + 1e-12)),
          Fixed(ratio, 3, "left out"), in_roi(row, column) ? ", Meta-ROI" : "");
    }
  }
  const auto stroke = [&](const char* colour, double stroke_width) {
    return fmt::format(
        R"(<path d="{}" stroke="{}" stroke-width="{}" stroke-linecap="square" pointer-events="none"/>)",
        outline, colour, stroke_width);
  };
  return SvgDocument(kWidth, kHeight, fmt::format("RR Map at {} s: {}", picture.second, name),
                     synthetic, "",
                     cells + stroke("#fff", 3.5) + stroke("#000", 1.5) +
                         Key(kLeft + grid.columns * width + 10, low, high));
}

}  // namespace smartphox
