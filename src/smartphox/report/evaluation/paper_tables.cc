// The tables of a manuscript: LaTeX to read, and CSV with every method's unrounded numbers.
#include <fmt/format.h>

#include "smartphox/core/containers.h"
#include "smartphox/report/evaluation/metrics.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

std::string MainTableCsv(const Results& results) {
  const QuantityScore& main = results.main();
  TextTable table;
  const auto add = [&](const std::string& name, const Agreement& agreement, bool beats,
                       const std::string& below, const char* role) {
    AddUnrounded(MetricsOf(agreement), kMainCsv, table.Row().Cell("method", name));
    table.Cell("rmse_lower", Unrounded(agreement.intervals.rmse.low))
        .Cell("rmse_upper", Unrounded(agreement.intervals.rmse.high))
        .Cell("beats_mean", TrueOrFalse(beats))
        .Cell("below_threshold", below)
        .Cell("data", DataLabel(results))
        .Cell("trained_on_test", TrueOrFalse(results.evaluation.trained_on_test))
        .Cell("status", results.verdict.StatusName())
        .Cell("role", role)
        .Cell("split", ProtocolName(results.evaluation));
  };
  for (const MethodScore& method : main.methods) {
    add(method.name(), method.agreement(), method.against_controls[0].beaten,
        method.oxygen && !results.IsVoid() ? TrueOrFalse(method.oxygen->fda.below_threshold) : "",
        "method");
  }
  // A control is no device, so it is never said to be below the threshold.
  for (const ControlScore* score : main.ControlsBesideMethods())
    add(score->control.kind == Control::Kind::kGroup ? score->control.label : score->control.name,
        score->agreement, score->against_constant.beaten && !results.IsVoid(),
        results.fda && !results.IsVoid() ? TrueOrFalse(false) : "", "control");
  return table.ForCsv();
}

// By the stems of their files.
using CsvTables = std::map<std::string, TextTable>;

void AddCsvRows(const QuantityScore& score, const MethodScore& method, CsvTables& tables) {
  const auto start = [&](const char* stem) -> TextTable& {
    return tables[stem].Row().Cell("quantity", score.quantity().key).Cell("method", method.name());
  };
  const auto add_part = [](const Part& part, TextTable& table) {
    AddUnrounded(MetricsOf(part), kGroupCsv, table);
    table.Cell("too_few_subjects", TrueOrFalse(part.HasTooFewSubjects()));
  };
  TextTable& methods = start("accuracy-by-method");
  AddUnrounded(MetricsOf(method), kMethodCsv, methods);
  for (size_t k = 0; k < score.controls.size(); ++k) {
    if (const Control& control = score.controls[k].control; control.kind != Control::Kind::kGroup)
      AddUnrounded(MetricsOf(method.against_controls[k]), kMethodCsv, methods, control.name + "_");
  }
  for (const auto& [column, parts] : method.errors.by_group) {
    for (const Part& part : parts)
      add_part(part, start("accuracy-by-group").Cell("column", column).Cell("group", part.name));
  }
  if (!method.oxygen) return;
  for (const Part& part : method.oxygen->by_range)
    add_part(part, start("accuracy-by-decade").Cell("decade", part.name));
  for (const Screening& level : method.oxygen->screening) {
    for (const Calls* calls : {&level.at_level, &level.tuned}) {
      AddUnrounded(MetricsOf(level, *calls), kMethodCsv,
                   start("screening")
                       .Cell("reference_below", Unrounded(level.level))
                       .Cell("tuned", TrueOrFalse(calls == &level.tuned)));
    }
  }
}

void MakeCsvFiles(const Results& results, const FileSink& sink) {
  CsvTables tables;
  for (const QuantityScore& score : results.quantities) {
    for (const MethodScore& method : score.methods) AddCsvRows(score, method, tables);
    if (results.fda) break;  // Beside SpO2, the vital signs are in report.json alone.
  }
  for (auto& [stem, table] : tables) {
    Append(table.header, {"data", "status"});
    for (auto& row : table.rows) Append(row, {DataLabel(results), results.verdict.StatusName()});
    sink("tables/" + stem + ".csv", table.ForCsv());
  }
}

}  // namespace

void MakeTableFiles(const Results& results, const FileSink& sink) {
  const QuantityScore& main = results.main();
  const StudyTables study(results);
  sink("participants.csv", study.participants_csv.ForCsv());
  sink("recordings.csv", study.recordings_csv.ForCsv());
  sink("tables/participants.tex", study.summary.ForLatex("participants-summary") +
                                      study.participants.ForLatex("participants"));
  sink("tables/participants-summary.csv", study.summary_csv.ForCsv());
  sink("table.csv", MainTableCsv(results));
  sink("table.tex", AccuracyTable(results, main).ForLatex("main"));
  MakeCsvFiles(results, sink);
  if (!results.signals.empty()) sink("tables/signals.csv", SignalsCsv(results).ForCsv());
  // The second and later tables of a file have a number after their label.
  const auto add_latex = [&](const std::string& name, const std::vector<TextTable>& tables) {
    std::string latex;
    for (size_t k = 0; k < tables.size(); ++k) {
      if (!tables[k].rows.empty())
        latex += tables[k].ForLatex(ReplaceAll(name, "/", ":") +
                                    (k == 0 ? "" : fmt::format("-{}", k + 1)));
    }
    if (!latex.empty()) sink("tables/" + name + ".tex", latex);
  };
  std::vector<TextTable> by_method;
  for (const QuantityScore& score : results.quantities)
    by_method.push_back(AccuracyTable(results, score));
  add_latex("accuracy-by-method", by_method);
  add_latex("method-by-group", MethodByGroupTables(results, main));
  add_latex("sweeps", SweepTables(results));
  add_latex("stress", {StressTable(results)});
  if (!results.evaluation.stress.empty()) sink("tables/stress.csv", StressTable(results).ForCsv());
  add_latex("recordings", {study.recordings});
  const std::vector<std::string> folders = MethodFolders(main.run->methods);
  for (size_t m = 0; m < main.methods.size(); ++m) {
    const std::string folder = m == main.headline_index ? "" : folders[m] + "/";
    add_latex(folder + "accuracy-by-decade", {RangeTable(results, main.methods[m])});
    add_latex(folder + "accuracy-by-group", GroupTables(results, main, main.methods[m]));
    add_latex(folder + "screening", {ScreeningTable(results, main.methods[m])});
  }
}

}  // namespace smartphox
