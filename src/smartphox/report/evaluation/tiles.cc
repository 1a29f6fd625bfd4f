#include "smartphox/report/evaluation/tiles.h"

#include <fmt/format.h>

#include "smartphox/scoring/shown.h"

namespace smartphox {
namespace {

std::vector<Tile> OxygenTiles(const QuantityScore& main, const OxygenScore& oxygen,
                              const FdaProfile& profile) {
  const Agreement& agreement = main.headline().agreement();
  const Agreement& stopwatch = main.controls[1].agreement;
  const Share& missed = oxygen.missed.all;
  std::vector<std::string> ranges;
  std::vector<std::string> biases;
  for (const Part& range : oxygen.by_range) {
    ranges.push_back(range.name);
    biases.push_back(ShownSigned(range.agreement.bias));
  }
  return {
      {"RMSE of " + main.headline().name(), Shown(agreement.rmse) + " %",
       "95 % confidence interval " + ShownRange(agreement.intervals.rmse)},
      {"FDA threshold", Fixed(profile.threshold, 1) + " %", profile.title},
      {"RMSE of the constant baseline", Shown(main.controls[0].agreement.rmse) + " %",
       stopwatch.n == 0 ? "it guesses the other subjects' mean"
                        : "of a stopwatch: " + Shown(stopwatch.rmse) + " %"},
      {"Bias by SpO2 range", Join(biases, ", "), fmt::format("at {} %", Join(ranges, ", "))},
      {"Missed hypoxaemia",
       missed.Cases() == 0 ? "not known" : ShownPercent(missed.Pooled()) + " %",
       missed.Cases() == 0
           ? fmt::format("no reading below {:g} % was estimated", kHypoxaemicSpo2)
           : fmt::format("of {} below {:g} % read {:g} % or more",
                         Counted(missed.Cases(), "reference"), kHypoxaemicSpo2, kReassuringSpo2)}};
}

std::vector<Tile> VitalTiles(const Results& results) {
  std::vector<Tile> tiles;
  for (const QuantityScore& score : results.quantities) {
    const Agreement& agreement = score.headline().agreement();
    const char* unit = score.quantity().unit;
    tiles.push_back({fmt::format("MAE of {}", score.quantity().noun),
                     fmt::format("{} {}", Shown(agreement.mae), unit),
                     fmt::format("95 % confidence interval {}; the constant baseline has {}",
                                 ShownRange(agreement.intervals.mae),
                                 Shown(score.headline().against_controls[0].mae))});
    if (&score != &results.main()) continue;
    tiles.push_back({"Its limits of agreement",
                     ShownRange({agreement.loa_lower, agreement.loa_upper}),
                     fmt::format("{}; bias {}", unit, Shown(agreement.bias))});
    tiles.push_back(
        {"Its coverage", ShownPercent(agreement.coverage()) + " %", "of the pairs were answered"});
  }
  return tiles;
}

}  // namespace

std::vector<Tile> HeadlineTiles(const Results& results) {
  if (results.IsVoid()) return {};
  const QuantityScore& main = results.main();
  const std::optional<OxygenScore>& oxygen = main.headline().oxygen;
  std::vector<Tile> tiles = oxygen && results.fda
                                ? OxygenTiles(main, *oxygen, *results.fda->profile)
                                : VitalTiles(results);
  const Pairs& pairs = main.pairs();
  tiles.push_back(
      {"Study", Counted(pairs.SubjectsWithInstants(), "subject"),
       fmt::format("{}, {} {:.0f}-{:.0f} {}", Counted(pairs.size(), "pair"), main.quantity().noun,
                   Min(pairs.reference), Max(pairs.reference), main.quantity().unit)});
  return tiles;
}

}  // namespace smartphox
