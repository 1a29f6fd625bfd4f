// The table and the figure of --stress.
#include <fmt/format.h>

#include "smartphox/core/text.h"
#include "smartphox/report/evaluation/charts.h"

namespace smartphox {

TextTable StressTable(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  TextTable table{Labelled(results, "Each method after a simulated fault of the camera")};
  table.note = fmt::format(
      "The recordings are {}, and the faults simulated. The models were trained without them. The "
      "RMSE covers every estimate, and the shares are of all pairs. An estimate is wrong if the "
      "fault moved it by over {:g} points.",
      evaluation.synthetic ? "synthetic" : "real", kWrongPoints);
  for (const StressRun& stress : evaluation.stress) {
    table.note += fmt::format(" With {}, {}.", stress.fault.name, stress.fault.description);
    for (size_t m = 1; m < stress.methods.size(); ++m) {
      const MethodScore& method = results.main().methods[m];
      const StressRun::Score& score = stress.methods[m];
      table.Row()
          .Cell("Fault", stress.fault.name)
          .Cell("Method", method.name())
          .Cell("RMSE without it", Shown(method.agreement().rmse))
          .Cell("RMSE", Shown(score.rmse))
          .Cell("Coverage, %", Fixed(100 * score.coverage, 1))
          .Cell("Marked, %", Fixed(100 * score.marked_share, 1))
          .Cell("Wrong and unmarked, %", Fixed(100 * score.unmarked_wrong_share, 1));
    }
  }
  return table;
}

NamedCharts StressChart(const Results& results) {
  const QuantityScore& main = results.main();
  const std::vector<StressRun>& faults = results.evaluation.stress;
  Chart chart{.title = "Wrong and unmarked estimates after a simulated fault",
              .x = {"Wrong and unmarked (% of pairs)", 0},
              .height = 64,
              .caption =
                  "A dot far to the right is a fault that misleads unnoticed. A fault that is "
                  "marked stays at the left, and shows in the table's RMSE."};
  std::vector<const MethodScore*> methods = MethodsToDraw(main, chart.caption);
  std::erase_if(methods, [](const MethodScore* method) { return method->run->is_baseline; });
  if (faults.empty() || methods.empty()) return {};
  for (const MethodScore* method : methods) {
    const double aside =
        (chart.layers.size() - (methods.size() - 1) / 2.0) / (1.6 * methods.size());
    Layer& dots = chart.layers.emplace_back(
        Layer{Layer::Kind::kDots, method->name(), ColourOf(main, *method)});
    for (const StressRun& stress : faults) {
      dots.y.push_back(dots.x.size() + aside);
      dots.x.push_back(100 * stress.methods[method - main.methods.data()].unmarked_wrong_share);
    }
  }
  for (const StressRun& stress : faults) {
    chart.y.categories.emplace_back(stress.fault.name);
    chart.height += static_cast<int>(20 + 6 * methods.size());
  }
  return {{"stress", {chart}}};
}

}  // namespace smartphox
