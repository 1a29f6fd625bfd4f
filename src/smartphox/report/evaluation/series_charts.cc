#include <fmt/format.h>

#include "smartphox/core/text.h"
#include "smartphox/report/evaluation/charts.h"

namespace smartphox {
namespace {

void AddGap(double time, double step, const char* reason, std::vector<Gap>& gaps) {
  if (!gaps.empty() && gaps.back().reason == reason && time - gaps.back().to < step)
    gaps.back().to = time + step / 2;
  else
    gaps.push_back({time - step / 2, time + step / 2, reason});
}

// Spans the seconds whose window fits, and marks those that no method is scored on.
void AddLosses(const std::vector<Loss>& losses, Chart& chart) {
  for (size_t second = 0; second < losses.size(); ++second) {
    const Loss loss = losses[second];
    if (loss == Loss::kTrimmed || loss == Loss::kAtEnds) continue;
    chart.x.low = std::fmin(chart.x.low, second);
    chart.x.high = second;
    if (loss != Loss::kNone) AddGap(second, 1, kLossWords[static_cast<size_t>(loss)], chart.gaps);
  }
}

// A line for each method and one for the reference, over one recording after another.
class SeriesPainter {
 public:
  SeriesPainter(const Results& results, const QuantityScore& score,
                const std::vector<const MethodScore*>& methods)
      : recordings_(results.evaluation.recordings),
        score_(score),
        pairs_(score.pairs()),
        instants_(pairs_.ByRecording()),
        axis_{fmt::format("{} ({})", score.quantity().title, score.quantity().unit),
              Min(pairs_.reference) - 1, Max(pairs_.reference) + 1},
        stride_(pairs_.size() / 30'000 + 1) {
    for (const MethodScore* method : methods) {
      const Series values = Present(method->run->value);
      axis_.low = std::fmin(axis_.low, Min(values) - 1);
      axis_.high = std::fmax(axis_.high, Max(values) + 1);
    }
  }

  // `panels` makes the charts of one recording.
  template <typename Panels>
  NamedCharts ForEachRecording(const Panels& panels) const {
    NamedCharts charts;
    for (size_t r = 0; r < instants_.size(); ++r) {
      if (instants_[r].size() >= 3 * stride_)
        charts.push_back({fmt::format("series-{:03}", r + 1), panels(r)});
    }
    return charts;
  }

  // With the reference, and the gaps that all methods share.
  Chart Start(size_t r) const {
    const Pairs::Recording& recording = pairs_.recordings[r];
    Chart chart{
        pairs_.subjects[recording.subject] + (recording.name.empty() ? "" : ": " + recording.name),
        {.label = pairs_.timed || !recordings_.empty() ? "Time (s)" : "Pair number",
         .counts = !pairs_.timed},
        axis_,
        {Line(r, "reference", 0, pairs_.reference)}};
    chart.layers[0].heavy = true;
    chart.height = 220;
    if (!recordings_.empty())
      AddLosses(LossesOf(recordings_[r], ReferenceOf(recordings_[r], score_.quantity()),
                         score_.run->scope),
                chart);
    const Series times = Times(r);
    const double longest = LongestStep(times);
    for (size_t k = 1; k < times.size() && recordings_.empty(); ++k) {
      if (times[k] - times[k - 1] > longest)
        chart.gaps.push_back({times[k - 1], times[k], "no pairs"});
    }
    return chart;
  }

  Layer Line(size_t r, const std::string& name, size_t colour, const Series& values) const {
    Layer line{Layer::Kind::kLine, name, colour};
    const std::vector<size_t>& instants = instants_[r];
    const Series times = Times(r);
    const double longest = LongestStep(times);
    for (size_t k = 0; k < instants.size(); ++k) {
      const bool jumps = k > 0 && times[k] - times[k - 1] > longest;
      const bool turns =
          k > 0 && IsMissing(values[instants[k]]) != IsMissing(values[instants[k - 1]]);
      if (k % stride_ != 0 && !jumps && !turns) continue;
      line.x.insert(line.x.end(), jumps ? 2 : 1, times[k]);
      if (jumps) line.y.push_back(kMissing);
      line.y.push_back(values[instants[k]]);
    }
    return line;
  }

  void AddDeclines(size_t r, const std::vector<const char*>& reasons, Chart& chart) const {
    const double step = Step(Times(r));
    for (const size_t i : instants_[r]) {
      if (reasons[i] != nullptr) AddGap(pairs_.t[i], step, reasons[i], chart.gaps);
    }
  }

 private:
  Series Times(size_t r) const {
    Series times;
    for (const size_t i : instants_[r]) times.push_back(pairs_.t[i]);
    return times;
  }

  double Step(const Series& times) const {
    if (!recordings_.empty()) return 1;
    Series steps = Differences(times);
    std::erase_if(steps, [](double length) { return !(length > 0); });
    return steps.empty() ? 1 : Median(steps);
  }

  // That a line is drawn across.
  double LongestStep(const Series& times) const {
    return (recordings_.empty() ? 3 : 1.5) * Step(times);
  }

  const std::vector<PairedRecording>& recordings_;  // None for a table of pairs.
  const QuantityScore& score_;
  const Pairs& pairs_;
  std::vector<std::vector<size_t>> instants_;
  Axis axis_;      // One for all recordings, so that they compare at a glance.
  size_t stride_;  // Thins the lines of a large study, which keeps its page light.
};

}  // namespace

NamedCharts SeriesCharts(const Results& results, const QuantityScore& score,
                         const MethodScore& method) {
  const SeriesPainter painter(results, score, {&method});
  const std::vector<const char*> reasons = method.run->DeclineReasons();
  return painter.ForEachRecording([&](size_t r) {
    Chart chart = painter.Start(r);
    chart.layers.insert(chart.layers.begin(), painter.Line(r, method.name(), 1, method.run->value));
    painter.AddDeclines(r, reasons, chart);
    return std::vector{chart};
  });
}

NamedCharts SeriesCharts(const Results& results) {
  constexpr size_t kMethodsInPanel = 3;
  const QuantityScore& main = results.main();
  std::string caption;
  std::vector<const MethodScore*> methods = MethodsToDraw(main, caption);
  // The baseline is a flat line, and takes up no place.
  const auto flat =
      std::stable_partition(methods.begin(), methods.end(),
                            [](const MethodScore* method) { return !method->run->is_baseline; });
  const size_t lines = flat - methods.begin();
  if (methods.empty()) return {};
  const SeriesPainter painter(results, main, methods);
  return painter.ForEachRecording([&](size_t r) {
    std::vector<Chart> panels(lines == 0 ? 1 : (lines - 1) / kMethodsInPanel + 1, painter.Start(r));
    for (Chart& lower : std::span(panels).subspan(1)) lower.layers[0].name.clear();
    for (size_t m = 0; m < methods.size(); ++m) {
      Chart& panel = panels[m < lines ? m * panels.size() / lines : 0];
      panel.layers.push_back(painter.Line(r, MethodLabel(*methods[m]->run),
                                          ColourOf(main, *methods[m]), methods[m]->run->value));
      if (panels.size() > 1) panel.height = 170;
    }
    panels[0].caption = Trim(caption);
    return panels;
  });
}

NamedCharts OverviewOverTime(const Results& results) {
  constexpr size_t kPanels = 6;  // In each of two figures.
  const QuantityScore& main = results.main();
  const MethodScore& method = main.headline();
  const SeriesPainter painter(results, main, {&method});
  const NamedCharts each = painter.ForEachRecording([&](size_t r) {
    Chart chart = painter.Start(r);
    chart.title =
        fmt::format("{}, no. {}", main.pairs().subjects[main.pairs().recordings[r].subject], r + 1);
    chart.layers.push_back(painter.Line(r, method.name(), 1, method.run->value));
    return std::vector{chart};
  });
  const size_t count = std::min(each.size(), 2 * kPanels);
  const size_t in_first = count <= 2 ? count : 2 * ((count + 3) / 4);
  NamedCharts charts;
  for (size_t k = 0; k < count; ++k) {
    const Chart& panel = each[k].panels[0];
    if (k == 0 || k == in_first) {
      const Chart frame{
          .title = method.name() + " and the reference over time",
          .x = {.label = panel.x.label, .counts = panel.x.counts},
          .y = panel.y,
          .height = 95,
          .caption =
              k > 0 ? ""
                    : fmt::format("This shows {} of the {}, numbered as in the study. Grey marks "
                                  "seconds that were not scored.",
                                  count, Counted(main.pairs().recordings.size(), "recording"))};
      charts.push_back({fmt::format("over-time-{}", charts.size() + 1), {frame}, 2});
    }
    charts.back().panels.push_back(panel);
  }
  return charts;
}

}  // namespace smartphox
