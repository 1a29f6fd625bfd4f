#include "smartphox/report/evaluation/references.h"

#include <fmt/ranges.h>

#include <map>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/report/evaluation/bibliography.h"

namespace smartphox {
namespace {

// What each paper is cited for.
using Uses = std::map<Paper, std::set<std::string>>;

void AddOxygenUses(const OxygenScore& oxygen, Uses& uses) {
  for (const Screening& level : oxygen.screening) {
    if (IsMissing(level.auc)) continue;
    uses[Paper::kHoffman2022].insert("screening's tuned boundary");
    uses[Paper::kWilson1927].insert("the confidence intervals of shares");
    uses[Paper::kObuchowski1997].insert("the AUC's confidence interval");
  }
  if (oxygen.occult.all.Cases() > 0) uses[Paper::kSjoding2020].insert("occult hypoxaemia");
}

Uses UsesOf(const Results& results) {
  Uses uses = {{Paper::kBland1986, {"the limits of agreement"}},
               {Paper::kBland2007, {"the limits of agreement"}},
               {Paper::kBland1999, {"the line of proportional bias"}},
               {Paper::kZou2013, {"the confidence intervals of the RMSE and the limits"}},
               {Paper::kKendall1938, {"Kendall's tau"}}};
  if (results.fda)
    uses[results.fda->profile->is_draft ? Paper::kFda2025 : Paper::kFda2013] = {"the threshold"};
  for (const QuantityScore& score : results.quantities) {
    for (const MethodScore& method : score.methods) {
      if (method.agreement().n == 0) continue;
      for (const Paper paper : method.run->about.papers)
        uses[paper].insert(fmt::format("the {} method {}", score.quantity().noun, method.name()));
      if (method.oxygen) AddOxygenUses(*method.oxygen, uses);
    }
  }
  return uses;
}

}  // namespace

std::string References(const Results& results) {
  std::string bibtex = fmt::format(
      "% Written by SmartPhOx. The methods and statistics that this report "
      "used.\n\n@misc{{smartphox,\n"
      "  author = {{{{The SmartPhOx developers}}}},\n"
      "  title = {{{{SmartPhOx}}: a research toolkit for smartphone oximetry}},\n"
      "  note = {{Software, version {}}}\n}}\n",
      ProgramVersion());
  const Uses uses = UsesOf(results);
  for (const auto& [paper, entry] : Bibliography()) {
    if (uses.contains(paper))
      bibtex += fmt::format(
          "\n{}\n{}\n", Wrap(fmt::format("% For {}.", fmt::join(uses.at(paper), "; ")), 100, "% "),
          entry);
  }
  return bibtex;
}

}  // namespace smartphox
