#pragma once

#include <string>
#include <vector>

#include "smartphox/report/drawing/chart.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/report/evaluation/tables.h"

// Each function gives none where there is nothing to show.

namespace smartphox {

struct NamedChart {
  std::string stem;           // Of its file's name.
  std::vector<Chart> panels;  // One above the other. The first has the title and the caption.
  size_t columns = 0;  // If there are any, the first chart is the frame of a grid of the others.
};
using NamedCharts = std::vector<NamedChart>;

// Of the methods that have an estimate, those that one picture has room for: the headline method
// and then the best. They keep the order of the tables, and `caption` is told of any others.
std::vector<const MethodScore*> MethodsToDraw(const QuantityScore& score, std::string& caption);
// The same in every figure. 0, near black, is kept for the reference.
size_t ColourOf(const QuantityScore& score, const MethodScore& method);

// In agreement_charts.cc. The method needs at least one estimate.
Chart BlandAltman(const std::string& title, const QuantityScore& score, const MethodScore& method);
NamedCharts AgreementCharts(const QuantityScore& score, const MethodScore& method);
// Its Bland-Altman plot and its calibration, with a panel for each subject.
NamedCharts BlandAltmanBySubject(const QuantityScore& score, const MethodScore& method);
NamedCharts CalibrationBySubject(const QuantityScore& score, const MethodScore& method);
// For one method beside the baseline, and for all.
NamedCharts ErrorCdf(const QuantityScore& score, const MethodScore& method);
NamedCharts ErrorCdf(const QuantityScore& score);

// In summary_charts.cc.
NamedCharts RmseByMethod(const Results& results);
NamedCharts RmseByGroup(const Results& results, const QuantityScore& score,
                        const MethodScore& method);
NamedCharts RmseByGroup(const Results& results);
NamedCharts RocCharts(const MethodScore& method);
NamedCharts SweepCharts(const Results& results);

// In stress_report.cc.
NamedCharts StressChart(const Results& results);

// In series_charts.cc: estimates and reference over time, for each recording.
NamedCharts SeriesCharts(const Results& results, const QuantityScore& score,
                         const MethodScore& method);
NamedCharts SeriesCharts(const Results& results);
// The headline method in small panels, for the first recordings.
NamedCharts OverviewOverTime(const Results& results);

// In report_figures.cc: figures, each with its file's name. `folder` is within figures/, or empty.
Figures DrawCharts(const NamedCharts& charts, const std::string& folder, const Results& results);

// One method's figures, in one folder.
struct MethodFolder {
  const QuantityScore* score;
  const MethodScore* method;
  std::string name;
};
// Each method of the main quantity. Without SpO2, also the headline method of each other one.
std::vector<MethodFolder> FoldersOf(const Results& results);
// Those that the page shows for every method, and the rest.
Figures ShownFigures(const Results& results, const MethodFolder& folder);
Figures UnshownFigures(const Results& results, const MethodFolder& folder);

// Bland-Altman for each vital sign's headline method.
Figures VitalFigures(const Results& results);
// The RR Map and the weights in the middle of one recording each, for the first subjects.
Figures MapFigures(const Evaluation& evaluation);

}  // namespace smartphox
