#include "smartphox/report/drawing/chart.h"

#include <fmt/format.h>

#include <map>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/report/drawing/scale.h"

namespace smartphox {
namespace {

using Anchor = DrawnText::Anchor;

constexpr double kAxisRoom = 46;  // Under the plot, for ticks and a label of one line.
constexpr double kRuleLabelWidth = 84;
constexpr size_t kLongestName = 44;
constexpr size_t kMostGapRows = 4;
constexpr Ink kShadeInk = 0xE9E9E9;
constexpr Ink kAxisInk = 0x555555;

void DrawLegend(const Chart& chart, double start, Drawing& drawing) {
  std::vector<std::string> names;
  for (const Layer& layer : chart.layers) {
    if (!layer.name.empty() && std::find(names.begin(), names.end(), layer.name) == names.end())
      names.push_back(layer.name);
  }
  if (names.empty() || chart.layers.size() < 2) return;
  double left = start;
  for (const std::string& name : names) {
    double sample_width = 0;
    for (const Layer& layer : chart.layers) {
      if (layer.name == name) sample_width = std::max(sample_width, SampleWidth(layer));
    }
    const std::string text = Shorten(name, kLongestName);
    const double width = sample_width + 5 + TextWidth(text);
    if (left > start && left + width > chart.width - 4) {
      left = start;
      drawing.height += kLineHeight + 1;
    }
    for (const Layer& layer : chart.layers) {
      if (layer.name == name)
        DrawSample(chart, layer, {left + sample_width / 2, drawing.height + 9}, drawing);
    }
    drawing.AddText(left + sample_width + 5, drawing.height + kFontSize, text);
    left += width + 14;
  }
  drawing.height += kLineHeight + 3;
}

// Where a gap lies along the figure, wide enough to see.
std::pair<double, double> GapExtent(const Gap& gap, const AxisScale& x) {
  return {x(gap.from), std::max(x(gap.to) - x(gap.from), 1.0)};
}

std::vector<Gap> VisibleGaps(const Chart& chart, const AxisScale& x) {
  std::vector<Gap> gaps = chart.gaps;
  std::erase_if(gaps, [&](const Gap& gap) { return gap.to <= x.low || gap.from >= x.high; });
  return gaps;
}

// For each reason, its words over a track that marks its gaps. The rarest share the last.
void DrawGapRows(const std::vector<Gap>& gaps, const AxisScale& x, Drawing& drawing) {
  std::map<std::string, double> totals;
  for (const Gap& gap : gaps) totals[gap.reason] += gap.to - gap.from;
  std::vector<std::string> reasons;
  for (const auto& [reason, total] : totals) reasons.push_back(reason);
  std::stable_sort(reasons.begin(), reasons.end(),
                   [&](const auto& a, const auto& b) { return totals[a] > totals[b]; });
  for (size_t row = 0; row < std::min(reasons.size(), kMostGapRows); ++row) {
    const std::vector<std::string> own(
        reasons.begin() + row, row + 1 == kMostGapRows ? reasons.end() : reasons.begin() + row + 1);
    const bool has_data =
        own.size() == 1 && std::ranges::find(gaps, own[0], &Gap::reason)->has_data;
    const auto lines =
        LinesWithin((has_data ? "" : "Gap: ") + Join(own, "; "), drawing.width - x.from);
    drawing.shapes.emplace_back(
        DrawnText{{x.from, drawing.height + kFontSize - 1}, lines, Anchor::kStart, kAxisInk});
    drawing.height += kLineHeight * lines.size();
    drawing.AddBox(x.from, drawing.height + 2, x.to - x.from, 1, 0xCCCCCC);
    for (const Gap& gap : gaps) {
      if (std::find(own.begin(), own.end(), gap.reason) == own.end()) continue;
      const auto [left, width] = GapExtent(gap, x);
      drawing.AddBox(left, drawing.height, width, 5, kAxisInk, gap.reason);
    }
    drawing.height += row + 1 < std::min(reasons.size(), kMostGapRows) ? 10 : 4;
  }
}

void DrawShading(const Chart& chart, const PlotArea& area, Drawing& drawing) {
  for (const Gap& gap : VisibleGaps(chart, area.x)) {
    const auto [left, width] = GapExtent(gap, area.x);
    drawing.AddBox(left, area.top(), width, area.bottom() - area.top(), kShadeInk, gap.reason);
  }
  for (const Rule& rule : chart.rules) {
    if (rule.vertical || IsMissing(rule.low + rule.high)) continue;
    drawing.AddBox(area.x.from, area.y(rule.high), area.x.to - area.x.from,
                   area.y(rule.low) - area.y(rule.high), kShadeInk);
  }
}

void DrawAxes(const Chart& chart, const PlotArea& area, Drawing& drawing, bool names_y = true) {
  DrawnLines grid{.ink = 0xDDDDDD, .width = 0.7};
  DrawnLines axes{
      {{{area.x.from, area.top()}, {area.x.from, area.bottom()}, {area.x.to, area.bottom()}}},
      kAxisInk};
  for (const AxisTick& tick : Ticks(chart.x, area.x, true)) {
    const double x = area.x(tick.value);
    grid.runs.push_back({{x, area.top()}, {x, area.bottom()}});
    axes.runs.push_back({{x, area.bottom()}, {x, area.bottom() + 4}});
    drawing.AddText(std::min(x, drawing.width - TextWidth(tick.text) / 2), area.bottom() + 19,
                    tick.text, Anchor::kMiddle);
  }
  for (const AxisTick& tick : Ticks(chart.y, area.y, false)) {
    const double y = area.y(tick.value);
    grid.runs.push_back({{area.x.from, y}, {area.x.to, y}});
    axes.runs.push_back({{area.x.from - 4, y}, {area.x.from, y}});
    if (names_y) drawing.AddText(area.x.from - 7, y + 5, tick.text, Anchor::kEnd);
  }
  drawing.shapes.emplace_back(std::move(grid));
  drawing.shapes.emplace_back(std::move(axes));
}

// In the right margin, from the top down, and moved apart where they would touch.
void DrawRuleLabels(std::vector<Rule> rules, const PlotArea& area, Drawing& drawing) {
  std::erase_if(rules, [&](const Rule& rule) {
    return rule.vertical || rule.label.empty() || !area.y.Holds(rule.value);
  });
  std::stable_sort(rules.begin(), rules.end(),
                   [](const Rule& a, const Rule& b) { return a.value > b.value; });
  std::vector<DrawnText> labels;
  double free = area.top() - 8;
  for (const Rule& rule : rules) {
    const auto lines = LinesWithin(rule.label, kRuleLabelWidth);
    const double top = std::max(free, area.y(rule.value) - kLineHeight * lines.size() / 2);
    labels.push_back({{area.x.to + 6, top}, lines});
    free = top + kLineHeight * lines.size() + 3;
  }
  free = area.bottom() + 8;
  for (auto label = labels.rbegin(); label != labels.rend(); ++label) {
    const double top = std::min(label->at.y, free - kLineHeight * label->lines.size());
    free = top - 3;
    label->at.y = top + kFontSize - 1;
  }
  drawing.shapes.insert(drawing.shapes.end(), labels.begin(), labels.end());
}

// Each on a row of its own above the plot.
void DrawTopLabels(const Chart& chart, const AxisScale& x, Drawing& drawing) {
  for (const Rule& rule : chart.rules) {
    if (!rule.vertical || rule.label.empty() || !x.Holds(rule.value)) continue;
    const double half = TextWidth(rule.label) / 2;
    drawing.AddText(std::max(half, std::min(x(rule.value), drawing.width - half)),
                    drawing.height + kFontSize + 2, rule.label, Anchor::kMiddle);
    drawing.height += kLineHeight - 1;
  }
}

void DrawRules(const Chart& chart, const PlotArea& area, Drawing& drawing) {
  DrawnLines lines{.width = 1.2, .dashes = {6, 4}};
  for (const Rule& rule : chart.rules) {
    if (rule.vertical && area.x.Holds(rule.value))
      lines.runs.push_back({{area.x(rule.value), area.top()}, {area.x(rule.value), area.bottom()}});
    if (!rule.vertical && area.y.Holds(rule.value))
      lines.runs.push_back({{area.x.from, area.y(rule.value)}, {area.x.to, area.y(rule.value)}});
  }
  if (!lines.runs.empty()) drawing.shapes.emplace_back(std::move(lines));
  DrawRuleLabels(chart.rules, area, drawing);
}

// A label that is too long gives its unit a line of its own.
std::vector<std::string> LabelLines(const std::string& label, double width) {
  std::vector<std::string> lines = LinesWithin(label, width);
  const size_t unit = label.rfind(" (");
  if (lines.size() < 2 || unit == std::string::npos) return lines;
  lines = LinesWithin(label.substr(0, unit), width);
  Append(lines, LinesWithin(label.substr(unit), width));
  return lines;
}

// The x axis takes what the labels at its sides leave.
AxisScale FitAcross(const Chart& chart, size_t label_lines, double plot_height) {
  double left = 0;
  for (const AxisTick& tick : Ticks(chart.y, MakeScale(chart, false, plot_height, 0), false))
    left = std::max(left, TextWidth(tick.text));
  double right = 17;
  for (const Rule& rule : chart.rules) {
    for (const std::string& line : LinesWithin(rule.vertical ? "" : rule.label, kRuleLabelWidth))
      right = std::max(right, TextWidth(line) + 11);
  }
  return MakeScale(chart, true,
                   std::round(std::min(left + 14 + kLineHeight * label_lines, 0.6 * chart.width)),
                   std::round(chart.width - std::min(right, 0.25 * chart.width)));
}

// Below what is drawn already.
void DrawChart(const Chart& chart, Drawing& drawing) {
  const double plot_height = chart.height - kAxisRoom - 10;
  const auto y_label = LabelLines(chart.y.label, plot_height + 20);
  const AxisScale x = FitAcross(chart, y_label.size(), plot_height);
  DrawLegend(chart, std::min(x.from, 60.0), drawing);
  DrawGapRows(VisibleGaps(chart, x), x, drawing);
  DrawTopLabels(chart, x, drawing);
  const double top = drawing.height + 8;
  const PlotArea area{x, MakeScale(chart, false, top + plot_height, top)};
  DrawShading(chart, area, drawing);
  DrawBands(chart, area, drawing);
  DrawAxes(chart, area, drawing);
  DrawLayers(chart, area, drawing);
  DrawRules(chart, area, drawing);

  const double middle = (x.from + x.to) / 2;
  const auto x_label = LabelLines(chart.x.label, 2 * std::min(middle, chart.width - middle));
  drawing.shapes.emplace_back(DrawnText{{middle, area.bottom() + 39}, x_label, Anchor::kMiddle});
  drawing.shapes.emplace_back(
      DrawnText{{kFontSize, top + plot_height / 2}, y_label, Anchor::kMiddle, kBlackInk, true});
  drawing.height = area.bottom() + kAxisRoom + kLineHeight * (x_label.size() - 1.0);
  const auto mapping = [](const AxisScale& scale) {
    return fmt::format("{:.8g} {:.8g} {:g} {:g}", scale.low, scale.high, scale.from, scale.to);
  };
  drawing.data = {{"x", mapping(area.x)},
                  {"x-label", chart.x.label},
                  {"y", mapping(area.y)},
                  {"y-label", chart.y.label}};
}

}  // namespace

Drawing RenderChart(const Chart& chart, bool synthetic) { return RenderPanels({chart}, synthetic); }

Drawing RenderPanels(const std::vector<Chart>& panels, bool synthetic) {
  const Chart& first = panels[0];
  Drawing drawing = StartDrawing(first.width, first.title, first.caption, synthetic, first.warning);
  for (Chart panel : std::span(panels).first(panels.size() - 1)) {
    panel.x.label.clear();
    DrawChart(panel, drawing);
  }
  DrawChart(panels.back(), drawing);
  if (panels.size() > 1) drawing.data.clear();  // No one scale fits them all.
  return drawing;
}

Drawing RenderGrid(Chart frame, const std::vector<Chart>& panels, size_t columns, bool synthetic) {
  Drawing drawing = StartDrawing(frame.width, frame.title, frame.caption, synthetic, frame.warning);
  if (panels.size() <= columns) std::tie(columns, frame.height) = std::pair(panels.size(), 200);
  if (panels.size() == 4) columns = 2;
  for (const Chart& panel : panels) {
    Append(frame.layers, panel.layers);
    Append(frame.rules, panel.rules);
  }
  const AxisScale x = FitAcross(frame, 1, frame.height);
  const AxisScale y = MakeScale(frame, false, 0, 1);
  DrawLegend(panels[0], x.from, drawing);
  const double start = drawing.height;
  const double step = (frame.width - x.from) / columns;
  const double head = kLineHeight * (panels[0].caption.empty() ? 1 : 2) + 6;
  for (size_t k = 0; k < panels.size(); ++k) {
    if (k % columns == 0) drawing.height += head + frame.height + 26;
    const double left = x.from + step * (k % columns);
    const double bottom = drawing.height - 26;
    const PlotArea area{{x.low, x.high, left, left + step - 14},
                        {y.low, y.high, bottom, bottom - frame.height}};
    std::vector<std::string> lines{Shorten(panels[k].title, static_cast<size_t>(step / 9)),
                                   panels[k].caption};
    std::erase(lines, "");
    drawing.shapes.emplace_back(DrawnText{{left, area.top() - head + kLineHeight}, lines});
    DrawShading(panels[k], area, drawing);
    DrawAxes(frame, area, drawing, k % columns == 0);
    DrawLayers(panels[k], area, drawing);
    DrawRules(panels[k], area, drawing);
  }
  drawing.shapes.emplace_back(DrawnText{{kFontSize, (start + drawing.height) / 2},
                                        {frame.y.label},
                                        Anchor::kMiddle,
                                        kBlackInk,
                                        true});
  drawing.AddText((x.from + frame.width) / 2, drawing.height + 12, frame.x.label, Anchor::kMiddle);
  drawing.height += 20;
  drawing.caption = frame.caption;  // Each panel has added how its points were drawn.
  return drawing;
}

Layer PerSecondLine(const std::string& name, size_t colour, const Series& values) {
  Layer line{.name = name, .colour = colour, .y = values};
  for (size_t second = 0; second < values.size(); ++second) line.x.push_back(second);
  return line;
}

std::vector<Gap> PerSecondGaps(const std::vector<std::string>& reasons) {
  std::vector<Gap> gaps;
  for (size_t second = 0; second < reasons.size(); ++second) {
    if (reasons[second].empty()) continue;
    if (second == 0 || reasons[second - 1] != reasons[second])
      gaps.push_back({second - 0.5, 0, reasons[second]});
    gaps.back().to = second + 0.5;
  }
  return gaps;
}

}  // namespace smartphox
