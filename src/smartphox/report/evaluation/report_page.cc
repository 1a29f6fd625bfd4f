#include <fmt/format.h>

#include "smartphox/core/containers.h"
#include "smartphox/core/version.h"
#include "smartphox/report/evaluation/charts.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

constexpr size_t kMostOpenLimits = 3;
constexpr size_t kMostOpenSubjects = 12;  // In a figure with a panel for each.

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

// A sheet that is just called "study" goes by its folder.
std::string StudyName(const Path& file) {
  const Path whole = std::filesystem::absolute(file).lexically_normal();
  return Lower(whole.stem().string()) == "study" ? whole.parent_path().filename().string()
                                                 : whole.stem().string();
}

Section MainResult(const Results& results) {
  Section section{"Main result",
                  {AccuracyTable(results, results.main()), More{"The same as figures"}}};
  NamedCharts charts = RmseByMethod(results);
  Append(charts, ErrorCdf(results.main()));
  section.blocks.emplace_back(DrawCharts(charts, "", results));
  return section;
}

// The headline method's errors, and the calibration of that one or else of the best ratio method.
Figures SubjectFigures(const Results& results) {
  const QuantityScore& main = results.main();
  const std::vector<std::string> folders = MethodFolders(main.run->methods);
  const auto ratio = std::ranges::min_element(main.methods, {}, [&](const MethodScore& method) {
    return !method.run->curve || method.agreement().n == 0 ? HUGE_VAL
           : &method == &main.headline()                   ? -1
                                                           : method.agreement().rmse;
  });
  Figures figures = DrawCharts(BlandAltmanBySubject(main, main.headline()),
                               folders[main.headline_index], results);
  Append(figures, DrawCharts(CalibrationBySubject(main, *ratio),
                             folders[ratio - main.methods.begin()], results));
  return figures;
}

Section WhySection(const Results& results) {
  Section section{"Why the error is what it is",
                  {Bullets{"", results.verdict.diagnosis.sentences}, BudgetTable(results),
                   SharesAndSignalsTable(results)}};
  std::vector<Block>& blocks = section.blocks;
  if (results.main().pairs().subjects.size() > kMostOpenSubjects)
    blocks.emplace_back(More{"A panel for each subject"});
  blocks.emplace_back(SubjectFigures(results));
  for (const MethodRun& method : results.main().run->methods) {
    if (!method.weights.empty())
      Append(blocks, {More{"What " + method.name + " relies on"}, WeightsTable(results, method)});
  }
  return section;
}

Section LimitsSection(const Results& results) {
  // The page's banner has the first of a synthetic study.
  const auto first = results.verdict.limits.begin() + (results.evaluation.synthetic ? 1 : 0);
  const auto end = results.verdict.limits.end();
  const auto fold = first + std::min<size_t>(end - first, kMostOpenLimits);
  if (first == end) return {};
  return {
      "What limits this result",
      {Bullets{"", {first, fold}}, Bullets{fmt::format("{} more", end - fold), {fold, end}, true}}};
}

Section GroupSection(const Results& results) {
  Section section{"By group", {}, "", true};
  AddTables(MethodByGroupTables(results, results.main()), section);
  if (!section.blocks.empty())
    section.blocks.emplace_back(DrawCharts(RmseByGroup(results), "", results));
  return section;
}

Section DetailSection(const Results& results, const MethodFolder& folder) {
  const MethodRun& method = *folder.method->run;
  const bool is_main = folder.score == &results.main();
  Section section{(is_main ? "Agreement of " + method.name
                           : folder.score->quantity().title + std::string(" in detail")),
                  {},
                  is_main ? method.name : "",
                  !is_main};
  const About& about = method.about;
  if (!about.summary.empty())
    section.blocks.emplace_back(
        Paragraph{fmt::format("{} is {}. {}", method.name, about.summary, about.departures)});
  const Figures figures = ShownFigures(results, folder);
  const auto fold = figures.begin() + std::min<size_t>(figures.size(), 2);
  Append(section.blocks,
         {Bullets{"", method.notes}, Figures(figures.begin(), fold),
          More{"More plots, and all statistics of " + method.name}, Figures(fold, figures.end())});
  AddTables(MethodTables(results, *folder.score, *folder.method), section);
  return section;
}

// A section that has nothing to show has no blocks.
std::vector<Section> OtherResults(const Results& results) {
  Section series{"Over time"};
  if (Figures figures = DrawCharts(OverviewOverTime(results), "", results); !figures.empty())
    series.blocks = {std::move(figures), More{"Every method, in every recording"},
                     DrawCharts(SeriesCharts(results), "", results)};
  Section maps{"RR Maps", {}, "", true};
  if (Figures figures = MapFigures(results.evaluation); !figures.empty())
    maps.blocks = {Paragraph{"The middle of one recording for each of the first subjects."},
                   std::move(figures)};
  Section sweeps{"Sweeps", {}, "", true};
  if (!results.evaluation.sweeps.empty()) {
    sweeps.blocks = {
        Paragraph{"Picking a sweep's best point would be tuning on the test subjects."},
        DrawCharts(SweepCharts(results), "", results)};
    AddTables(SweepTables(results), sweeps);
  }
  Section vitals{results.fda ? "Vital signs" : "Other vital signs", {}, "", true};
  for (const QuantityScore& score : std::span(results.quantities).subspan(1))
    AddTables({AccuracyTable(results, score)}, vitals);
  if (results.fda && !vitals.blocks.empty()) vitals.blocks.emplace_back(VitalFigures(results));
  Section personal{"Personal calibration", {}, "", true};
  AddTables(PersonalTables(results), personal);
  return {series, GroupSection(results), sweeps, vitals, personal, maps};
}

std::vector<Section> StudySections(const Results& results) {
  const StudyTables study(results);
  std::vector<std::string> facts = study.group_counts;
  if (const size_t count = results.main().run->without_reference; count > 0)
    facts.push_back(
        fmt::format("Not scored for lack of a reference: {}.",
                    Counted(count, results.evaluation.recordings.empty() ? "row" : "second")));
  std::vector<std::string> warnings = results.evaluation.warnings;
  for (const Problem& problem : results.evaluation.problems)
    std::erase(warnings, problem.Describe());
  Section section{warnings.empty() ? "Participants"
                                   : "Participants, and " + Counted(warnings.size(), "warning") +
                                         " about the input",
                  {Bullets{"", facts}, Bullets{"Warnings", warnings}},
                  "",
                  true};
  AddTables({StudyChecksTable(results), study.summary, study.participants}, section);
  Section recordings{"Recordings and their offsets", {}, "", true};
  AddTables({study.recordings, OffsetsTable(results)}, recordings);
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
  const Verdict& verdict = results.verdict;
  Page page{.title = fmt::format("{}: {} accuracy report", StudyName(results.evaluation.file),
                                 main.quantity().noun),
            .synthetic = results.evaluation.synthetic,
            .answer = verdict.answer,
            .sections = {{"", {Bullets{"Problems", ProblemNotes(results)}}},
                         MainResult(results),
                         WhySection(results),
                         LimitsSection(results)},
            .chosen_method = main.headline().name(),
            .status = verdict.StatusName(),
            .heading = "Verdict: " + verdict.Heading(),
            .question = verdict.comparison};
  std::vector<Section>& sections = page.sections;
  if (!results.evaluation.stress.empty()) {
    sections.push_back({"What each method relies on",
                        {DrawCharts(StressChart(results), "", results), StressTable(results)}});
  }
  for (const MethodFolder& folder : FoldersOf(results))
    sections.push_back(DetailSection(results, folder));
  Append(sections, OtherResults(results));
  Append(sections, StudySections(results));
  sections.push_back({"Methods paragraph", {Paragraph{MethodsParagraph(results)}}, "", true});
  sections.push_back(Reproduction(results));
  std::erase_if(sections, [](const Section& section) { return section.blocks.empty(); });
  for (Section& section : sections) {
    for (Block& block : section.blocks) {
      if (!std::holds_alternative<Figures>(block)) continue;
      for (Figure& figure : std::get<Figures>(block)) {
        if (!IsWritten(results, figure.file)) figure.file.clear();
      }
    }
  }
  return page;
}

}  // namespace smartphox
