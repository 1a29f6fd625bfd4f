#include "smartphox/report/evaluation/report_figures.h"

#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/report/drawing/heat_map.h"
#include "smartphox/report/evaluation/shown.h"

namespace smartphox {
namespace {

constexpr size_t kMostMappedSubjects = 12;

}  // namespace

Figures DrawCharts(const NamedCharts& charts, const std::string& folder, const Json& report) {
  Figures figures;
  for (auto [stem, chart] : charts) {
    if (IsVoid(report)) chart.warning = "void study";
    figures.push_back({fmt::format("figures/{}{}{}.svg", folder, folder.empty() ? "" : "/", stem),
                       RenderChart(chart, report["synthetic"])});
  }
  return figures;
}

NamedCharts MethodCharts(const Evaluation& evaluation, const ScoredQuantity& quantity,
                         const Estimates& method, const Json& report) {
  const Json& result = quantity.results[method.name];
  if (result["n"] == 0) return {};
  NamedCharts charts = AgreementCharts(quantity, method);
  if (quantity.IsSpo2()) {
    Append(charts, RocCharts(method.name, result));
    const auto curve = evaluation.curves.find(method.name);
    if (curve != evaluation.curves.end() && !curve->second.ratios.empty())
      charts.emplace_back("calibration-curve", CurveChart(method.name, curve->second));
  }
  Append(charts, RmseByGroup(quantity, method.name, report));
  return charts;
}

NamedCharts VitalCharts(const Evaluation& evaluation) {
  NamedCharts charts;
  for (const VitalScores* scores : evaluation.Vitals()) {
    if (scores->methods.empty() || Present(scores->methods[0].value).empty()) continue;
    charts.emplace_back(ReplaceAll(Lower(scores->title), " ", "-"),
                        BlandAltman(scores->title + ", default method", scores->unit, scores->pairs,
                                    scores->methods[0].value));
  }
  return charts;
}

Figures MapFigures(const Evaluation& evaluation) {
  Figures figures;
  std::set<size_t> subjects;
  for (const PairedRecording& recording : evaluation.recordings) {
    if (!recording.picture || subjects.size() == kMostMappedSubjects ||
        !subjects.insert(recording.subject).second)
      continue;
    const MapPicture& picture = *recording.picture;
    const std::string& name = recording.row.recording_name;
    figures.push_back({fmt::format("figures/rr-map-{:03}.svg", subjects.size()),
                       RenderRrMap(picture, name, evaluation.synthetic)});
    if (picture.weights.empty()) continue;
    figures.push_back({fmt::format("figures/weight-map-{:03}.svg", subjects.size()),
                       RenderWeightMap(picture, name, evaluation.synthetic)});
  }
  return figures;
}

}  // namespace smartphox
