#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dataset/plain_signals.h"
#include "smartphox/report/evaluation/charts.h"

namespace smartphox {
namespace {

constexpr size_t kMostDrawnMethods = 15;
// Beyond these, a table serves better: for one method, and for all.
constexpr size_t kMostGroups = 30;
constexpr size_t kMostGroupsSideBySide = 7;

std::vector<Rule> Threshold(const Results& results, bool vertical) {
  if (!results.fda) return {};
  const double threshold = results.fda->profile->threshold;
  return {{"FDA threshold " + Fixed(threshold, 1), threshold, vertical}};
}

Chart RmseChart(const std::string& title, const Results& results, const QuantityScore& score) {
  return {.title = title,
          .x = {fmt::format("RMSE of {} ({})", score.quantity().noun, score.quantity().unit), 0},
          .layers = {{Layer::Kind::kDots}},
          .rules = Threshold(results, true),
          .height = 64,
          .caption = "Bars are 95 % confidence intervals, with the subject as the unit."};
}

void AddRmseDot(const std::string& name, double row, const Agreement& agreement, Interval interval,
                Layer& dots) {
  dots.y.push_back(row);
  dots.x.push_back(agreement.rmse);
  dots.x_low.push_back(interval.low);
  dots.x_high.push_back(interval.high);
  dots.tips.push_back(
      fmt::format("{}: RMSE {} on {} pairs", name, Shown(agreement.rmse), agreement.n));
}

// To the chart's last layer.
void AddRmseRow(const std::string& name, const Agreement& agreement, Chart& chart) {
  AddRmseDot(name, chart.y.categories.size(), agreement, agreement.intervals.rmse,
             chart.layers.back());
  chart.y.categories.push_back(name);
  chart.height += 24;
}

// The intervals from two or three subjects would squeeze the dots together.
void LimitBars(Chart& chart) {
  double largest = chart.rules.empty() ? 0 : chart.rules[0].value;
  double furthest = 0;
  for (const Layer& dots : chart.layers) {
    largest = std::fmax(largest, Max(Present(dots.x)));
    furthest = std::fmax(furthest, Max(Present(dots.x_high)));
  }
  if (!(furthest > 3 * largest)) return;
  chart.x.high = 3 * largest;
  chart.caption += " Bars that touch the right edge go beyond it.";
}

size_t CountLargeGroups(const Parts& groups) {
  return std::ranges::count(groups, false, &Part::HasTooFewSubjects);
}

Chart MethodsByGroupChart(const Results& results, const std::string& column) {
  const QuantityScore& main = results.main();
  const Parts& groups = main.headline().errors.by_group.at(column);
  Chart chart = RmseChart("RMSE by method and " + column, results, main);
  chart.layers.clear();
  for (const Part& group : groups)
    chart.layers.push_back({Layer::Kind::kDots, group.name, chart.layers.size() + 1});
  for (const MethodScore* method : MethodsToDraw(main, chart.caption)) {
    for (size_t g = 0; g < groups.size(); ++g) {
      const Part& part = method->errors.by_group.at(column)[g];
      const double row =
          chart.y.categories.size() + (g - (groups.size() - 1) / 2.0) / (1.6 * groups.size());
      if (part.agreement.n > 0)
        AddRmseDot(method->name() + ", " + part.name, row, part.agreement, part.intervals().rmse,
                   chart.layers[g]);
    }
    chart.y.categories.push_back(MethodLabel(*method->run));
    chart.height += static_cast<int>(14 * groups.size() + 4);
  }
  if (CountLargeGroups(groups) < groups.size())
    chart.caption += " A group of fewer than three subjects has no bar.";
  LimitBars(chart);
  return chart;
}

// Three methods to a panel, whose bars would otherwise hide each other.
std::vector<Chart> SweepPanels(const Results& results, const Sweep& sweep) {
  const bool learning = sweep.kind == Sweep::Kind::kSubjects;
  Chart empty{learning ? "Learning curve" : "Sweep of " + sweep.noun,
              {.label = fmt::format("{:c}{}", std::toupper(sweep.noun[0]), sweep.noun.substr(1)),
               .counts = true},
              {"RMSE of SpO2 (%)", 0, 0},
              {},
              Threshold(results, false)};
  empty.caption = learning ? "Every subject is tested on models of that many others, drawn at "
                             "random. A curve that still falls at the right would gain from more."
                           : "Each point is a whole cross-validation.";
  empty.caption += " Bars are 95 % confidence intervals, cut off at the top of the chart.";
  empty.y.high = 4;
  const bool is_scale = sweep.kind != Sweep::Kind::kChannels;
  if (!is_scale)
    empty.x.categories.assign(kPlainSignals.begin() + kFirstPlainRatio, kPlainSignals.end());
  if (sweep.methods.size() > 3) {
    empty.height = 240;
    empty.caption += " Each panel has its own scale.";
  }
  std::vector<Chart> panels;
  for (size_t m = 0; m < sweep.methods.size(); ++m) {
    const std::string name = SweptLabel(results, sweep.methods[m].first);
    const std::vector<Sweep::Point>& points = sweep.methods[m].second;
    if (m % 3 == 0) panels.push_back(empty);
    Layer dots{Layer::Kind::kDots, name, m % 3 + 1};
    const double aside = (is_scale ? 0.012 : 0.06) * (points.back().value - points[0].value) *
                         (m % 3 - (sweep.methods.size() > 1 ? 1.0 : 0.0));
    for (const auto& [value, label, agreement] : points) {
      double& top = panels.back().y.high;
      top = std::fmax(top, 1.05 * std::fmin(agreement.intervals.rmse.high, 1.6 * agreement.rmse));
      dots.x.push_back(value + aside);
      dots.y.push_back(agreement.rmse);
      dots.y_low.push_back(agreement.intervals.rmse.low);
      dots.y_high.push_back(agreement.intervals.rmse.high);
      dots.tips.push_back(
          fmt::format("{} at {}: RMSE {}{}, coverage {} %", name, label, Shown(agreement.rmse),
                      ShownInterval(agreement.intervals.rmse), ShownPercent(agreement.coverage())));
    }
    if (is_scale)
      panels.back().layers.push_back({Layer::Kind::kLine, name, dots.colour, dots.x, dots.y});
    panels.back().layers.push_back(dots);
  }
  return panels;
}

}  // namespace

std::vector<const MethodScore*> MethodsToDraw(const QuantityScore& score, std::string& caption) {
  std::vector<const MethodScore*> methods;
  for (const MethodScore& method : score.methods) {
    if (method.agreement().n > 0) methods.push_back(&method);
  }
  if (methods.size() <= kMostDrawnMethods) return methods;
  caption += fmt::format(" Only the best {} of the {} methods are drawn.", kMostDrawnMethods,
                         methods.size());
  std::ranges::stable_sort(methods, {}, [&](const MethodScore* method) {
    return method == &score.headline() ? -1 : method->agreement().rmse;
  });
  methods.resize(kMostDrawnMethods);
  std::ranges::sort(methods);
  return methods;
}

size_t ColourOf(const QuantityScore& score, const MethodScore& method) {
  if (method.run->is_baseline) return 7;  // Grey.
  size_t place = 0;
  for (const MethodScore* before = score.methods.data(); before != &method; ++before)
    place += before->run->is_baseline ? 0 : 1;
  return 1 + place % 6 + 8 * (place / 6);
}

NamedCharts RmseByMethod(const Results& results) {
  const QuantityScore& main = results.main();
  Chart chart = RmseChart("RMSE by method", results, main);
  for (const MethodScore& method : main.methods) {
    if (method.agreement().n > 0) AddRmseRow(MethodLabel(*method.run), method.agreement(), chart);
  }
  if (chart.y.categories.size() < 2) return {};
  chart.layers.push_back({.kind = Layer::Kind::kDots, .colour = 7, .marker = Marker::kSquare});
  for (const ControlScore* score : main.ControlsBesideMethods())
    AddRmseRow(score->control.label + " (control)", score->agreement, chart);
  if (!chart.layers.back().x.empty())
    chart.caption += " A control is no method: it sees no camera.";
  LimitBars(chart);
  return {{"rmse-by-method", {chart}}};
}

NamedCharts RmseByGroup(const Results& results, const QuantityScore& score,
                        const MethodScore& method) {
  NamedCharts charts;
  for (const auto& [column, groups] : method.errors.by_group) {
    if (CountLargeGroups(groups) < 2 || CountLargeGroups(groups) > kMostGroups) continue;
    Chart chart = RmseChart(fmt::format("RMSE by {}: {}", column, method.name()), results, score);
    chart.y.label = Shorten(column, 12);
    for (const Part& group : groups) {
      if (!group.HasTooFewSubjects()) AddRmseRow(group.name, group.agreement, chart);
    }
    chart.height = std::max(chart.height, 150);
    LimitBars(chart);
    charts.push_back({fmt::format("rmse-by-group-{}", charts.size() + 1), {chart}});
  }
  return charts;
}

NamedCharts RmseByGroup(const Results& results) {
  const MethodScore& headline = results.main().headline();
  NamedCharts charts;
  // Those that each method has a figure of come first, and so have the same numbers.
  for (const bool large : {true, false}) {
    for (const auto& [column, groups] : headline.errors.by_group) {
      if (groups.size() < 2 || groups.size() > kMostGroupsSideBySide ||
          large != (CountLargeGroups(groups) >= 2) || headline.agreement().n == 0)
        continue;
      charts.push_back({fmt::format("rmse-by-group-{}", charts.size() + 1),
                        {MethodsByGroupChart(results, column)}});
    }
  }
  return charts;
}

NamedCharts RocCharts(const MethodScore& method) {
  if (!method.oxygen) return {};
  Chart chart{"Screening (ROC): " + method.name(),
              {"False alarms, 100 - specificity (%)", 0, 100},
              {"Sensitivity (%)", 0, 100},
              {{Layer::Kind::kLine, "", 7, {0, 100}, {0, 100}}}};
  chart.caption =
      "How well the estimate finds references below each level, over all pairs. The diagonal is "
      "chance.";
  for (const Screening& level : method.oxygen->screening) {
    Layer line{.name = fmt::format("<{:g} %, AUC {}", level.level, Shown(level.auc)),
               .colour = chart.layers.size()};
    for (const RocPoint& point : level.curve) {
      line.x.push_back(100 * (1 - point.specificity));
      line.y.push_back(100 * point.sensitivity);
    }
    if (!level.curve.empty()) chart.layers.push_back(line);
  }
  if (chart.layers.size() < 2) return {};
  return {{"roc", {chart}}};
}

NamedCharts SweepCharts(const Results& results) {
  NamedCharts charts;
  for (const Sweep& sweep : results.evaluation.sweeps)
    charts.push_back({"sweep-" + sweep.key, SweepPanels(results, sweep)});
  return charts;
}

}  // namespace smartphox
