#include "smartphox/report/drawing/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "smartphox/report/drawing/svg.h"

namespace smartphox {
namespace {

constexpr size_t kLongestCategory = 24;
constexpr double kCharacterPx = 6.6;
constexpr size_t kFewPoints = 1500;

// Maps values to pixels along one axis.
struct Scale {
  double low, high, from_px, to_px;

  double operator()(double value) const {
    return from_px + (std::clamp(value, low, high) - low) / (high - low) * (to_px - from_px);
  }
  bool Holds(double value) const { return value >= low && value <= high; }
};

Scale MakeScale(const Chart& chart, bool is_x, double from_px, double to_px) {
  const Axis& axis = is_x ? chart.x : chart.y;
  if (!axis.categories.empty()) {  // The first is at the left, or at the top.
    return {-0.5, axis.categories.size() - 0.5, std::min(from_px, to_px), std::max(from_px, to_px)};
  }
  Series values;
  for (const Layer& layer : chart.layers) {
    for (const Series* series :
         is_x ? std::vector{&layer.x, &layer.x_low, &layer.x_high} : std::vector{&layer.y}) {
      values.insert(values.end(), series->begin(), series->end());
    }
  }
  for (const Rule& rule : chart.rules) {
    if (rule.vertical == is_x) values.push_back(rule.value);
  }
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) values = {0, 1};
  const double margin = Max(values) - Min(values) > 1e-9 ? 0.05 * (Max(values) - Min(values)) : 1;
  const double low = IsMissing(axis.low) ? Min(values) - margin : axis.low;
  const double high = IsMissing(axis.high) ? Max(values) + margin : axis.high;
  return {low, high > low ? high : low + 1, from_px, to_px};
}

std::vector<std::pair<double, std::string>> Ticks(const Axis& axis, const Scale& scale) {
  std::vector<std::pair<double, std::string>> ticks;
  for (const std::string& name : axis.categories)
    ticks.emplace_back(ticks.size(), Shorten(name, kLongestCategory));
  if (!ticks.empty()) return ticks;
  const double rough =
      (scale.high - scale.low) / std::clamp(std::abs(scale.to_px - scale.from_px) / 36, 3.0, 9.0);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade   ? 10
                                : rough > 2 * decade ? 5
                                : rough > decade     ? 2
                                                     : 1);
  const double first = std::ceil(scale.low / step - 1e-9);
  for (int i = 0; i < 12 && (first + i) * step <= scale.high + 1e-9 * step; ++i) {
    ticks.emplace_back((first + i) * step, fmt::format("{:.6g}", (first + i) * step + 0.0));
  }
  return ticks;
}

std::string Axes(const Chart& chart, const Scale& x, const Scale& y) {
  const auto [top, bottom] = std::minmax(y.from_px, y.to_px);
  std::string grid;
  std::string labels;
  for (const auto& [value, text] : Ticks(chart.x, x)) {
    grid += fmt::format("M{:.1f} {}V{}", x(value), top, bottom);
    labels += SvgText(x(value), bottom + 15, "middle", text);
  }
  for (const auto& [value, text] : Ticks(chart.y, y)) {
    grid += fmt::format("M{} {:.1f}H{}", x.from_px, y(value), x.to_px);
    labels += SvgText(x.from_px - 6, y(value) + 4, "end", text);
  }
  return fmt::format(
             R"(<path d="{}" stroke="#e6e6e6"/><path d="M{} {}V{}H{}" fill="none" stroke="#666"/>)",
             grid, x.from_px, top, bottom, x.to_px) +
         labels + SvgText((x.from_px + x.to_px) / 2, chart.height - 8, "middle", chart.x.label) +
         SvgText(-(top + bottom) / 2, 15, "middle", chart.y.label, "transform=\"rotate(-90)\"");
}

std::string Stroke(const Layer& layer, const std::string& path, std::string_view attributes) {
  return fmt::format(
      R"(<path data-name="{}" d="{}" fill="none" stroke="{}" stroke-linecap="round" stroke-linejoin="round" {}/>)",
      EscapeXml(layer.name), path, Colour(layer.colour), attributes);
}

// Leaves out the points that are within a pixel or two of the last one drawn.
std::string Line(const Layer& layer, const Scale& x, const Scale& y) {
  std::string path;
  double last_x = kMissing;
  double last_y = kMissing;
  for (size_t i = 0; i < layer.x.size(); ++i) {
    if (IsMissing(layer.y[i]) || !x.Holds(layer.x[i])) {
      last_x = kMissing;
      continue;
    }
    const bool is_end = i + 1 == layer.x.size() || IsMissing(layer.y[i + 1]);
    if (!is_end && std::hypot(x(layer.x[i]) - last_x, y(layer.y[i]) - last_y) < 2.5) continue;
    const bool starts = IsMissing(last_x);
    last_x = x(layer.x[i]);
    last_y = y(layer.y[i]);
    path += fmt::format("{}{:.1f} {:.1f}{}", starts ? 'M' : 'L', last_x, last_y,
                        starts && is_end ? "h0" : "");
  }
  return Stroke(layer, path, R"(stroke-width="1.5")");
}

// One dot for each 3 px square that holds points, darker the more it holds.
std::string Cloud(const Layer& layer, const Scale& x, const Scale& y) {
  std::map<std::pair<int64_t, int64_t>, size_t> counts;
  size_t most = 1;
  const int bin_px = layer.x.size() > kFewPoints ? 3 : 1;
  for (size_t i = 0; i < layer.x.size(); ++i) {
    if (!x.Holds(layer.x[i]) || !y.Holds(layer.y[i])) continue;
    most = std::max(
        most, ++counts[{std::lround(x(layer.x[i]) / bin_px), std::lround(y(layer.y[i]) / bin_px)}]);
  }
  std::array<std::string, 4> paths;
  for (const auto& [bin, count] : counts) {
    const auto shade = static_cast<size_t>(
        layer.x.size() > kFewPoints ? paths.size() * std::log(count) / std::log(most + 1) : 2);
    paths[shade] += fmt::format("M{} {}h0", bin.first * bin_px, bin.second * bin_px);
  }
  std::string svg;
  for (size_t shade = 0; shade < paths.size(); ++shade) {
    svg += Stroke(layer, paths[shade],
                  fmt::format(R"(stroke-width="{}" opacity="{:.2f}")", bin_px == 1 ? 5 : 3.6,
                              0.25 * (shade + 1)));
  }
  return svg;
}

std::string Dots(const Layer& layer, const Scale& x, const Scale& y) {
  std::string svg;
  for (size_t i = 0; i < layer.x.size(); ++i) {
    if (!x.Holds(layer.x[i]) || !y.Holds(layer.y[i])) continue;
    if (!layer.x_low.empty() && !IsMissing(layer.x_low[i])) {
      svg +=
          fmt::format(R"(<path d="M{:.1f} {:.1f}H{:.1f}" stroke="{}" stroke-width="2"/>)",
                      x(layer.x_low[i]), y(layer.y[i]), x(layer.x_high[i]), Colour(layer.colour));
    }
    const std::string tip =
        layer.tips.empty() ? fmt::format("{}: {:.4g}, {:.4g}", layer.name, layer.x[i], layer.y[i])
                           : layer.tips[i];
    svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4" fill="{}" data-tip="{}"/>)",
                       x(layer.x[i]), y(layer.y[i]), Colour(layer.colour), EscapeXml(tip));
  }
  return svg;
}

std::string Dashed(const Rule& rule, const Scale& x, const Scale& y) {
  if (!(rule.vertical ? x : y).Holds(rule.value)) return "";
  constexpr std::string_view kHalo =
      R"(font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke")";
  const double top = std::min(y.from_px, y.to_px);
  const std::string path = rule.vertical
                               ? fmt::format("M{:.1f} {}V{}", x(rule.value), y.from_px, y.to_px)
                               : fmt::format("M{} {:.1f}H{}", x.from_px, y(rule.value), x.to_px);
  return fmt::format(R"(<path d="{}" stroke="#333" stroke-dasharray="5 4"/>)", path) +
         (rule.vertical
              ? SvgText(std::min(x(rule.value), x.to_px - 40), top - 3, "middle", rule.label, kHalo)
              : SvgText(x.to_px - 2, y(rule.value) - 4, "end", rule.label, kHalo));
}

// Returns the legend, and moves `top_px` below it.
std::string Legend(const Chart& chart, double& top_px) {
  std::vector<const Layer*> named;
  for (const Layer& layer : chart.layers) {
    const bool is_new = std::none_of(named.begin(), named.end(),
                                     [&](const Layer* other) { return other->name == layer.name; });
    if (!layer.name.empty() && is_new) named.push_back(&layer);
  }
  if (named.size() < 2) return "";
  std::string svg;
  double left_px = 8;
  for (const Layer* layer : named) {
    const double width_px = 28 + kCharacterPx * layer->name.size();
    if (left_px + width_px > chart.width) std::tie(left_px, top_px) = std::pair(8, top_px + 16);
    svg += fmt::format(R"(<path d="M{:.0f} {}h12" stroke="{}" stroke-width="4"/>)", left_px,
                       top_px + 1, Colour(layer->colour));
    svg += SvgText(left_px + 16, top_px + 5, "start", layer->name);
    left_px += width_px;
  }
  top_px += 16;
  return svg;
}

}  // namespace

const char* Colour(size_t index) {
  constexpr std::array kColours = {"#222222", "#0072B2", "#D55E00", "#009E73",
                                   "#CC79A7", "#E69F00", "#56B4E9", "#999999"};
  return kColours[index % kColours.size()];
}

std::string RenderChart(const Chart& chart, bool synthetic) {
  double top_px = 30;
  std::string body = Legend(chart, top_px);
  if (std::any_of(chart.rules.begin(), chart.rules.end(),
                  [](const Rule& rule) { return rule.vertical; }))
    top_px += 8;
  double left_px = 58;
  for (const std::string& name : chart.y.categories)
    left_px =
        std::max(left_px, std::round(14 + kCharacterPx * std::min(name.size(), kLongestCategory)));
  const Scale x = MakeScale(chart, true, left_px, chart.width - 18);
  const Scale y = MakeScale(chart, false, chart.height - 42, top_px);
  body += Axes(chart, x, y);
  for (const Layer& layer : chart.layers) {
    body += layer.kind == Layer::Kind::kLine    ? Line(layer, x, y)
            : layer.kind == Layer::Kind::kCloud ? Cloud(layer, x, y)
                                                : Dots(layer, x, y);
  }
  for (const Rule& rule : chart.rules) body += Dashed(rule, x, y);
  // The page's script turns pixels back into values with these.
  const auto mapping = [](char name, const Scale& scale, const Axis& axis) {
    return fmt::format(R"(data-{0}="{1:.8g} {2:.8g} {3} {4}" data-{0}-label="{5}" )", name,
                       scale.low, scale.high, scale.from_px, scale.to_px, EscapeXml(axis.label));
  };
  return SvgDocument(chart.width, chart.height, chart.title, synthetic,
                     mapping('x', x, chart.x) + mapping('y', y, chart.y), body);
}

Layer PerSecondLine(const std::string& name, size_t colour, const Series& values) {
  Layer line{.name = name, .colour = colour, .y = values};
  for (size_t second = 0; second < values.size(); ++second) line.x.push_back(second);
  return line;
}

}  // namespace smartphox
