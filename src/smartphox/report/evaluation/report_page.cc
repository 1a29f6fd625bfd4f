#include <fmt/format.h>

#include "smartphox/core/containers.h"
#include "smartphox/core/version.h"
#include "smartphox/report/evaluation/charts.h"
#include "smartphox/report/evaluation/report.h"
#include "smartphox/report/evaluation/study_tables.h"

namespace smartphox {
namespace {

constexpr size_t kMostOpenWarnings = 6;

// A note stands only under the first table of a section that has it.
void AddTables(const std::vector<TextTable>& tables, Section& section) {
  for (TextTable table : tables) {
    for (const Block& block : section.blocks) {
      const auto* earlier = std::get_if<TextTable>(&block);
      if (earlier != nullptr && earlier->note == table.note) table.note.clear();
    }
    if (!table.rows.empty()) section.blocks.emplace_back(std::move(table));
  }
}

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

// A sheet that is just called "study" goes by its folder.
std::string StudyName(const Path& file) {
  const Path whole = std::filesystem::absolute(file).lexically_normal();
  return Lower(whole.stem().string()) == "study" ? whole.parent_path().filename().string()
                                                 : whole.stem().string();
}

Section LimitsSection(const Results& results) {
  Section section{"What limits this result"};
  if (!results.verdict.limits.empty()) section.blocks = {Bullets{"", results.verdict.limits}};
  return section;
}

Section MainResult(const Results& results) {
  const QuantityScore& main = results.main();
  Section section{"Main result"};
  AddTables({AccuracyTable(results, main)}, section);
  NamedCharts charts = RmseByMethod(results);
  Append(charts, ErrorCdf(main));
  section.blocks.emplace_back(DrawCharts(charts, "", results));
  return section;
}

Section GroupSection(const Results& results) {
  Section section{"By group"};
  AddTables(MethodByGroupTables(results, results.main()), section);
  if (!section.blocks.empty())
    section.blocks.emplace_back(DrawCharts(RmseByGroup(results), "", results));
  return section;
}

Section DetailSection(const Results& results, const MethodFolder& folder) {
  const MethodRun& method = *folder.method->run;
  const bool is_main = folder.score == &results.main();
  Section section{(is_main ? method.name : folder.score->quantity().title) + " in detail"};
  if (is_main) section.method = method.name;
  if (!method.about.summary.empty())
    section.blocks.emplace_back(Paragraph{"Its estimate is " + method.about.summary + "."});
  section.blocks.emplace_back(Bullets{"", method.notes});
  section.blocks.emplace_back(ShownFigures(results, folder));
  AddTables(MethodTables(results, *folder.score, *folder.method), section);
  return section;
}

// A section that has nothing to show has no blocks.
std::vector<Section> OtherResults(const Results& results) {
  Section series{"Over time", {}, "", true};
  if (Figures figures = DrawCharts(SeriesCharts(results), "", results); !figures.empty())
    series.blocks = {Paragraph{"Each method's estimates beside the reference, which is the thick "
                               "line. A line breaks where its method gave no estimate."},
                     std::move(figures)};
  Section maps{"RR Maps", {}, "", true};
  if (Figures figures = MapFigures(results.evaluation); !figures.empty())
    maps.blocks = {Paragraph{"The middle of one recording for each of the first subjects."},
                   std::move(figures)};
  Section sweeps{"Sweeps"};
  if (!results.evaluation.sweeps.empty()) {
    sweeps.blocks = {
        Paragraph{"Picking a sweep's best point would be tuning on the test subjects."},
        DrawCharts(SweepCharts(results), "", results)};
    AddTables(SweepTables(results), sweeps);
  }
  Section vitals{results.fda ? "Vital signs" : "Other vital signs"};
  for (const QuantityScore& score : std::span(results.quantities).subspan(1))
    AddTables({AccuracyTable(results, score)}, vitals);
  if (results.fda && !vitals.blocks.empty()) vitals.blocks.emplace_back(VitalFigures(results));
  Section personal{"Personal calibration"};
  AddTables(PersonalTables(results), personal);
  return {series, maps, sweeps, vitals, personal};
}

std::vector<Section> StudySections(const Results& results) {
  const StudyLedger ledger(results);
  std::vector<std::string> facts = ledger.GroupCounts();
  if (const size_t count = results.main().run->without_reference; count > 0)
    facts.push_back(
        fmt::format("Not scored for lack of a reference: {}.",
                    Counted(count, results.evaluation.recordings.empty() ? "row" : "second")));
  std::vector<std::string> warnings = results.evaluation.warnings;
  for (const Problem& problem : results.evaluation.problems)
    std::erase(warnings, problem.Describe());
  Section section{
      "Participants",
      {Bullets{"", facts}, Bullets{Counted(warnings.size(), "warning") + " about the input",
                                   warnings, warnings.size() > kMostOpenWarnings}}};
  AddTables({ledger.Summary(), ledger.Participants()}, section);
  Section recordings{"Recordings and their offsets", {}, "", true};
  AddTables({ledger.Recordings(), OffsetsTable(results)}, recordings);
  return {section, recordings};
}

Section Reproduction(const Results& results) {
  std::string options;
  std::string checksums;
  for (const auto& [name, value] : results.provenance.options)
    options += fmt::format("{} = {}\n", name, value);
  for (const auto& [name, sum] : results.evaluation.checksums)
    checksums += fmt::format("{}  {}\n", sum, name);
  return {"Command, options and checksums",
          {Paragraph{fmt::format("SmartPhOx {} was run as:", ProgramVersion())},
           Code{results.provenance.command_line}, Paragraph{"The options in force:"}, Code{options},
           Paragraph{"SHA-256 of the inputs:"}, Code{checksums}},
          "",
          true};
}

}  // namespace

Page BuildReportPage(const Results& results) {
  const QuantityScore& main = results.main();
  Page page{fmt::format("{}: {} accuracy report", StudyName(results.evaluation.file),
                        main.quantity().noun),
            results.evaluation.synthetic,
            results.verdict.answer,
            HeadlineTiles(results),
            {{"", {Bullets{"Problems", ProblemNotes(results)}, StudyChecksTable(results)}},
             LimitsSection(results),
             MainResult(results),
             GroupSection(results)},
            main.headline().name(),
            results.verdict.StatusName()};
  std::vector<Section>& sections = page.sections;
  for (const MethodFolder& folder : FoldersOf(results))
    sections.push_back(DetailSection(results, folder));
  Append(sections, OtherResults(results));
  Append(sections, StudySections(results));
  sections.push_back({"Methods paragraph", {Paragraph{MethodsParagraph(results)}}});
  sections.push_back(Reproduction(results));
  std::erase_if(sections, [](const Section& section) { return section.blocks.empty(); });
  return page;
}

}  // namespace smartphox
