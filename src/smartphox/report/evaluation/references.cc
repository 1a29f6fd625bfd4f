#include <fmt/ranges.h>

#include <map>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/report/assets/assets.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

// What each paper is cited for.
using Uses = std::map<std::string, std::set<std::string>>;

void AddOxygenUses(const OxygenScore& oxygen, Uses& uses) {
  for (const Screening& level : oxygen.screening) {
    if (IsMissing(level.auc)) continue;
    uses["hoffman2022"].insert("screening's tuned boundary");
    uses["wilson1927"].insert("the confidence intervals of shares");
    uses["obuchowski1997"].insert("the AUC's confidence interval");
  }
  if (oxygen.occult.all.Cases() > 0) uses["sjoding2020"].insert("occult hypoxaemia");
}

Uses UsesOf(const Results& results) {
  Uses uses = {{"bland1986", {"the limits of agreement"}},
               {"bland2007", {"the limits of agreement"}},
               {"bland1999", {"the line of proportional bias"}},
               {"zou2013", {"the confidence intervals of the RMSE and the limits"}},
               {"kendall1938", {"Kendall's tau"}}};
  if (results.fda) uses[results.fda->profile->is_draft ? "fda2025" : "fda2013"] = {"the threshold"};
  for (const QuantityScore& score : results.quantities) {
    for (const MethodScore& method : score.methods) {
      if (method.agreement().n == 0) continue;
      for (const std::string& paper : method.run->about.papers)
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
  for (const std::string& entry : Split(kPapersBib, '@')) {
    const size_t key = entry.find('{') + 1;
    const auto use = uses.find(entry.substr(key, entry.find(',') - key));
    if (use == uses.end()) continue;
    const std::string comment = fmt::format("% For {}.", fmt::join(use->second, "; "));
    bibtex += fmt::format("\n{}\n@{}", Wrap(comment, 100, "% "), entry);
  }
  return bibtex;
}

}  // namespace smartphox
