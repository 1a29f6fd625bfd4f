#include <fmt/format.h>

#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/report/drawing/heat_map.h"
#include "smartphox/report/evaluation/charts.h"

namespace smartphox {
namespace {

constexpr size_t kMostMappedSubjects = 12;

}  // namespace

Figures DrawCharts(const NamedCharts& charts, const std::string& folder, const Results& results) {
  const bool synthetic = results.evaluation.synthetic;
  Figures figures;
  for (auto [stem, panels, columns] : charts) {
    if (results.IsVoid()) panels[0].warning = "void study";
    figures.push_back({fmt::format("figures/{}{}{}.svg", folder, folder.empty() ? "" : "/", stem),
                       columns == 0 ? RenderPanels(panels, synthetic)
                                    : RenderGrid(panels[0], {panels.begin() + 1, panels.end()},
                                                 columns, synthetic)});
  }
  return figures;
}

std::vector<MethodFolder> FoldersOf(const Results& results) {
  const QuantityScore& main = results.main();
  std::vector<MethodFolder> folders;
  for (const std::string& name : MethodFolders(main.run->methods))
    folders.push_back({&main, &main.methods[folders.size()], name});
  for (const QuantityScore& score : results.quantities) {
    if (!results.fda && &score != &main)
      folders.push_back({&score, &score.headline(), score.quantity().key});
  }
  return folders;
}

Figures ShownFigures(const Results& results, const MethodFolder& folder) {
  if (folder.method->agreement().n == 0) return {};
  NamedCharts charts = AgreementCharts(*folder.score, *folder.method);
  Append(charts, RocCharts(*folder.method));
  return DrawCharts(charts, folder.name, results);
}

Figures UnshownFigures(const Results& results, const MethodFolder& folder) {
  if (folder.method->agreement().n == 0) return {};
  NamedCharts charts = SeriesCharts(results, *folder.score, *folder.method);
  Append(charts, BlandAltmanBySubject(*folder.score, *folder.method));
  Append(charts, CalibrationBySubject(*folder.score, *folder.method));
  Append(charts, ErrorCdf(*folder.score, *folder.method));
  Append(charts, RmseByGroup(results, *folder.score, *folder.method));
  return DrawCharts(charts, folder.name, results);
}

Figures VitalFigures(const Results& results) {
  NamedCharts charts;
  for (const QuantityScore& score : results.quantities) {
    const MethodScore& method = score.headline();
    if (method.oxygen || method.agreement().n == 0) continue;
    charts.push_back({score.quantity().figure,
                      {BlandAltman(fmt::format("{}, {}", score.quantity().noun, method.name()),
                                   score, method)}});
  }
  return DrawCharts(charts, "", results);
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
