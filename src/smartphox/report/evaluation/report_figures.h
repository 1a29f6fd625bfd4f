#pragma once

#include <string>

#include "smartphox/report/drawing/page.h"
#include "smartphox/report/evaluation/charts.h"

// The report's figures, each with its file's name under figures/.

namespace smartphox {

// `folder` is within figures/, or empty.
Figures DrawCharts(const NamedCharts& charts, const std::string& folder, const Results& results);

// One method's figures, in one folder.
struct MethodFolder {
  const QuantityScore* score;
  const MethodScore* method;
  std::string name;
};
// Each method of the main quantity. Without SpO2, also the headline method of each other one.
std::vector<MethodFolder> FoldersOf(const Results& results);
// Those that the page shows, and those that it leaves to a figure of all methods.
Figures ShownFigures(const Results& results, const MethodFolder& folder);
Figures UnshownFigures(const Results& results, const MethodFolder& folder);

// Bland-Altman for each vital sign's headline method.
Figures VitalFigures(const Results& results);
// The RR Map and the weights in the middle of one recording each, for the first subjects.
Figures MapFigures(const Evaluation& evaluation);

}  // namespace smartphox
