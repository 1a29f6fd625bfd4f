#include "smartphox/report/evaluation/paper_tables.h"

#include <fmt/format.h>

#include "smartphox/core/containers.h"
#include "smartphox/report/evaluation/method_tables.h"

namespace smartphox {
namespace {

// One row of a CSV file, each cell with its column's name.
class NamedRow {
 public:
  NamedRow& Text(const std::string& column, const std::string& text) {
    columns_.push_back(column);
    cells_.push_back(text);
    return *this;
  }
  NamedRow& Number(const std::string& column, double value) {
    return Text(column, Unrounded(value));
  }
  NamedRow& Number(const std::string& column, double value, Interval interval) {
    return Number(column, value)
        .Number(column + "_ci_lower", interval.low)
        .Number(column + "_ci_upper", interval.high);
  }
  NamedRow& Counts(const Agreement& agreement) {
    return Number("subjects", agreement.subjects)
        .Number("n", agreement.n)
        .Number("coverage", agreement.coverage());
  }
  void AddTo(TextTable& table) const {
    table.header = columns_;
    table.rows.push_back(cells_);
  }

 private:
  std::vector<std::string> columns_;
  std::vector<std::string> cells_;
};

std::string MainTableCsv(const Results& results) {
  const QuantityScore& main = results.main();
  TextTable table;
  const auto add = [&](const std::string& name, const Agreement& agreement, bool beats,
                       const std::string& below, const char* role) {
    NamedRow()
        .Text("method", name)
        .Number("n", agreement.n)
        .Number("coverage", agreement.coverage())
        .Number("rmse", agreement.rmse)
        .Number("mae", agreement.mae)
        .Number("bias", agreement.bias)
        .Number("loa_lower", agreement.loa_lower)
        .Number("loa_upper", agreement.loa_upper)
        .Number("rmse_lower", agreement.intervals.rmse.low)
        .Number("rmse_upper", agreement.intervals.rmse.high)
        .Text("beats_mean", TrueOrFalse(beats))
        .Text("below_threshold", below)
        .Text("data", DataLabel(results))
        .Text("trained_on_test", TrueOrFalse(results.evaluation.trained_on_test))
        .Text("status", results.verdict.StatusName())
        .Text("role", role)
        .Text("split", ProtocolName(results.evaluation))
        .AddTo(table);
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

class ResultCsvs {
 public:
  explicit ResultCsvs(const Results& results) : results_(results) {
    for (const QuantityScore& score : results.quantities) {
      // Beside SpO2, the vital signs are in report.json alone.
      if (results.fda && &score != &results.main()) continue;
      for (const MethodScore& method : score.methods)
        Add(method,
            NamedRow().Text("quantity", score.quantity().key).Text("method", method.name()));
    }
  }

  TextTable methods, ranges, groups, screening;

 private:
  void Finish(NamedRow row, TextTable& table) const {
    row.Text("data", DataLabel(results_))
        .Text("status", results_.verdict.StatusName())
        .AddTo(table);
  }

  void AddPart(NamedRow row, const Part& part, TextTable& table) const {
    const Agreement& agreement = part.agreement;
    Finish(row.Counts(agreement)
               .Number("rmse", agreement.rmse, part.intervals().rmse)
               .Number("mae", agreement.mae)
               .Number("bias", agreement.bias, part.intervals().bias)
               .Number("loa_lower", agreement.loa_lower)
               .Number("loa_upper", agreement.loa_upper)
               .Text("too_few_subjects", TrueOrFalse(part.HasTooFewSubjects())),
           table);
  }

  void AddCalls(NamedRow row, const Screening& level, const Calls& calls) {
    Finish(row.Number("reference_below", level.level)
               .Text("tuned", TrueOrFalse(&calls == &level.tuned))
               .Number("positives", level.at_level.sensitivity.Cases())
               .Number("negatives", level.at_level.specificity.Cases())
               .Number("boundary", calls.boundary)
               .Number("sensitivity", calls.sensitivity.Pooled(), calls.sensitivity.Interval95())
               .Number("specificity", calls.specificity.Pooled(), calls.specificity.Interval95())
               .Number("auc", level.auc, level.auc_interval)
               .Number("mean_over_subjects_sensitivity", calls.sensitivity.MeanOverSubjects())
               .Number("mean_over_subjects_specificity", calls.specificity.MeanOverSubjects())
               .Number("mean_over_subjects_auc", level.mean_subject_auc),
           screening);
  }

  void Add(const MethodScore& method, const NamedRow& start) {
    const Agreement& agreement = method.agreement();
    const AgreementIntervals& intervals = agreement.intervals;
    Finish(NamedRow(start)
               .Counts(agreement)
               .Number("rmse", agreement.rmse, intervals.rmse)
               .Number("mae", agreement.mae, intervals.mae)
               .Number("bias", agreement.bias, intervals.bias)
               .Number("loa_lower", agreement.loa_lower, intervals.loa_lower)
               .Number("loa_upper", agreement.loa_upper, intervals.loa_upper)
               .Number("proportional_bias_slope", agreement.error_slope)
               .Number("constant_rmse", method.against_controls[0].rmse)
               .Text("constant_beaten", TrueOrFalse(method.against_controls[0].beaten))
               .Number("stopwatch_rmse", method.against_controls[1].rmse)
               .Text("stopwatch_beaten", TrueOrFalse(method.against_controls[1].beaten)),
           methods);
    for (const auto& [column, parts] : method.errors.by_group) {
      for (const Part& part : parts)
        AddPart(NamedRow(start).Text("column", column).Text("group", part.name), part, groups);
    }
    if (!method.oxygen) return;
    for (const Part& part : method.oxygen->by_range)
      AddPart(NamedRow(start).Text("decade", part.name), part, ranges);
    for (const Screening& level : method.oxygen->screening) {
      AddCalls(start, level, level.at_level);
      AddCalls(start, level, level.tuned);
    }
  }

  const Results& results_;
};

// The second and later tables of a file have a number after their label.
std::string LatexOf(const std::vector<TextTable>& tables, const std::string& label) {
  std::string latex;
  for (size_t k = 0; k < tables.size(); ++k) {
    if (!tables[k].rows.empty())
      latex += tables[k].ForLatex(k == 0 ? label : fmt::format("{}-{}", label, k + 1));
  }
  return latex;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> PaperTables(const Results& results) {
  const QuantityScore& main = results.main();
  std::vector<std::pair<std::string, std::string>> files = {
      {"table.csv", MainTableCsv(results)},
      {"table.tex", AccuracyTable(results, main).ForLatex("main")}};
  const auto add_latex = [&](const std::string& folder, const std::string& stem,
                             const std::vector<TextTable>& tables) {
    files.emplace_back(fmt::format("tables/{}{}.tex", folder.empty() ? "" : folder + "/", stem),
                       LatexOf(tables, folder.empty() ? stem : folder + ":" + stem));
  };
  const ResultCsvs csvs(results);
  for (const auto& [stem, table] : {std::pair{"accuracy-by-method", &csvs.methods},
                                    {"accuracy-by-decade", &csvs.ranges},
                                    {"accuracy-by-group", &csvs.groups},
                                    {"screening", &csvs.screening}})
    files.emplace_back(fmt::format("tables/{}.csv", stem),
                       table->rows.empty() ? "" : table->ForCsv());
  std::vector<TextTable> by_method;
  for (const QuantityScore& score : results.quantities)
    by_method.push_back(AccuracyTable(results, score));
  add_latex("", "accuracy-by-method", by_method);
  add_latex("", "method-by-group", MethodByGroupTables(results, main));
  add_latex("", "sweeps", SweepTables(results));
  const std::vector<std::string> folders = MethodFolders(main.run->methods);
  for (size_t m = 0; m < main.methods.size(); ++m) {
    const std::string folder = m == main.headline_index ? "" : folders[m];
    add_latex(folder, "accuracy-by-decade", {RangeTable(results, main.methods[m])});
    add_latex(folder, "accuracy-by-group", GroupTables(results, main, main.methods[m]));
    add_latex(folder, "screening", {ScreeningTable(results, main.methods[m])});
  }
  return files;
}

}  // namespace smartphox
