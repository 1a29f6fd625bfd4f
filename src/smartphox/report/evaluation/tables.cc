#include "smartphox/report/evaluation/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/report/drawing/drawing.h"
#include "smartphox/report/evaluation/metrics.h"

namespace smartphox {
namespace {

// A table of method by value is wider than a page beyond this.
constexpr size_t kMostValueColumns = 12;
constexpr double kFullCoverage = 0.95;

// With the coverage, where that is low.
std::string ShownRmse(const Agreement& agreement) {
  const double coverage = agreement.coverage();
  return Shown(agreement.rmse) +
         (coverage < kFullCoverage ? fmt::format(" ({:.0f} %)", std::floor(100 * coverage)) : "");
}

}  // namespace

std::string Labelled(const Results& results, const std::string& caption) {
  return caption + (results.evaluation.synthetic ? " (synthetic)" : "") +
         (results.IsVoid() ? " (void)" : "");
}

std::string ProtocolName(const Evaluation& evaluation) {
  const std::string name = std::array<std::string, 4>{
      evaluation.split.Name(),
      evaluation.trained_on_test ? "a model trained on some of these subjects" : "a given model",
      "given pairs", "nothing fitted"}[static_cast<size_t>(evaluation.protocol)];
  const Where& where = evaluation.options.where;
  return where.empty() ? name : name + ", where " + DescribeWhere(where);
}

std::string MethodLabel(const MethodRun& method) {
  return method.name + (method.about.from_user ? " (user's)"
                        : method.is_baseline   ? " (baseline)"
                                               : "");
}

std::string SweptLabel(const Results& results, const std::string& name) {
  const std::vector<MethodRun>& methods = results.main().run->methods;
  const auto method = std::ranges::find(methods, name, &MethodRun::name);
  return method == methods.end() ? name : MethodLabel(*method);
}

std::string ShownYesNo(const Results& results, std::optional<bool> flag) {
  return results.IsVoid() ? "void" : !flag ? "not known" : *flag ? "yes" : "no";
}

std::string Unrounded(double number) {
  return Fixed(number, number == std::floor(number) ? 0 : 6, "");
}

std::vector<std::string> MethodFolders(const std::vector<MethodRun>& methods) {
  std::vector<std::string> folders;
  std::set<std::string> taken;
  for (const MethodRun& method : methods) {
    std::string plain = Shorten(Drawable(method.name), 48);
    for (char& c : plain) {
      if (!IsLetter(c) && !IsDigit(c) && c != '-' && (c & 0x80) == 0) c = '_';
    }
    std::string folder = plain;
    for (int copy = 2; folder.empty() || !taken.insert(Folded(folder)).second; ++copy)
      folder = fmt::format("{}_{}", plain, copy);
    folders.push_back(folder);
  }
  return folders;
}

TextTable AgreementTable(const std::string& caption, const std::string& first, const Parts& parts) {
  TextTable table{caption};
  for (const Part& part : parts)
    AddShown(MetricsOf(part), kPartTable, table.Row().Cell(first, part.name));
  return table;
}

TextTable AccuracyTable(const Results& results, const QuantityScore& score) {
  const bool is_main = &score == &results.main();
  TextTable table{.caption = Labelled(
                      results, fmt::format("{} error in {}{}: {}, {}", score.quantity().title,
                                           score.quantity().unit,
                                           is_main ? ", " + ProtocolName(results.evaluation) : "",
                                           Counted(score.pairs().SubjectsWithInstants(), "subject"),
                                           Counted(score.pairs().size(), "pair"))),
                  .note =
                      "An error is the estimate minus the reference. RMSE is its root mean square, "
                      "MAE its mean size and bias its mean, and 95 % of the errors lie within the "
                      "limits of agreement. Coverage is the share of pairs with an estimate. The "
                      "confidence interval (CI) and the limits allow for repeated measures."};
  for (const MethodScore& method : score.methods) {
    // A vital sign's method that the recordings do not suit gives no estimate at all.
    if (!is_main && method.agreement().n == 0 && &method != &score.headline()) continue;
    AddShown(MetricsOf(method.agreement()), kMainTable,
             table.Row().Cell("Method", MethodLabel(*method.run)));
    for (size_t k = 0; k < score.controls.size(); ++k) {
      if (k > 0 && !(is_main && score.controls[k].gives_answer_away)) continue;
      table.Cell(
          "Beats " + score.controls[k].control.label,
          method.run->is_baseline ? "" : ShownYesNo(results, method.against_controls[k].beaten));
    }
    if (results.fda && method.oxygen)
      table.Cell("Below " + Fixed(results.fda->profile->threshold, 1),
                 ShownYesNo(results, method.oxygen->fda.below_threshold));
  }
  if (!is_main) return table;
  for (const ControlScore* shown : score.ControlsBesideMethods()) {
    AddShown(MetricsOf(shown->agreement), kMainTable,
             table.Row().Cell("Method", shown->control.label + " (control)"));
    table.rows.back().resize(table.header.size());
    table.note += fmt::format(" The {} control sees no camera, and guesses {}.",
                              shown->control.label, shown->control.summary);
  }
  return table;
}

std::vector<TextTable> MethodByGroupTables(const Results& results, const QuantityScore& score,
                                           const std::string& only) {
  std::vector<TextTable> tables;
  for (const auto& [column, groups] : score.headline().errors.by_group) {
    if (groups.size() < 2 || groups.size() > kMostValueColumns || (!only.empty() && column != only))
      continue;
    TextTable& table = tables.emplace_back(TextTable{
        Labelled(results,
                 fmt::format("RMSE of {} in {} by {}, {}", score.quantity().noun,
                             score.quantity().unit, column, ProtocolName(results.evaluation))),
        {"Method"},
        {},
        "n is the number of subjects. A coverage under 95 % is in brackets."});
    for (const Part& group : groups)
      table.header.push_back(fmt::format("{} (n={})", group.name, group.agreement.subjects));
    for (const MethodScore& method : score.methods) {
      table.rows.push_back({MethodLabel(*method.run)});
      for (const Part& group : method.errors.by_group.at(column))
        table.rows.back().push_back(ShownRmse(group.agreement));
    }
  }
  return tables;
}

TextTable StudyChecksTable(const Results& results) {
  if (!results.fda) return {};
  TextTable table{fmt::format("What {} asks of a study", results.fda->profile->title),
                  {"Check", "Asked for", "Found", "Met"}};
  for (const StudyCheck& check : results.fda->checks)
    table.rows.push_back({check.name, check.required, check.found, ShownYesNo(results, check.met)});
  return table;
}

TextTable OffsetsTable(const Results& results) {
  TextTable table{"Offsets: log time = recording time + offset",
                  {"Subject", "Recording", "Offset, s", "Found by", "Check by the pulse",
                   "The pulse's offset, s", "Capture"}};
  for (const PairedRecording& one : results.evaluation.recordings) {
    const Alignment& alignment = one.reference.alignment;
    const std::string how =
        alignment.method + (alignment.detail.empty() ? "" : ": " + alignment.detail) +
        (IsMissing(alignment.confidence) ? "" : ", confidence " + Shown(alignment.confidence));
    table.rows.push_back({one.row.subject, one.row.recording_name, Shown(alignment.offset_s), how,
                          alignment.method == "auto" && one.reference.check.finding.empty()
                              ? "none: found from it"
                              : one.reference.check.Name(),
                          Fixed(one.reference.check.pulse_offset_s, 0), one.description});
  }
  return table;
}

std::vector<TextTable> PersonalTables(const Results& results) {
  std::vector<TextTable> tables;
  for (size_t k = 0; k < results.personal.size(); ++k) {
    tables.push_back(AgreementTable(
        Labelled(results, "Personal calibration, not comparable with the main table") + ". " +
            results.evaluation.personal[k].description,
        "Method", results.personal[k]));
  }
  return tables;
}

std::vector<TextTable> SweepTables(const Results& results) {
  std::vector<TextTable> tables;
  for (const Sweep& sweep : results.evaluation.sweeps) {
    TextTable& table = tables.emplace_back(
        TextTable{Labelled(results, "RMSE of SpO2 in % by " + sweep.noun), {"Method"}});
    bool has_brackets = false;
    std::vector<std::string> others;
    for (const MethodScore& method : results.main().methods) others.push_back(method.name());
    for (const auto& [name, points] : sweep.methods) {
      std::erase(others, name);
      std::vector<std::string>& row = table.rows.emplace_back(1, SweptLabel(results, name));
      for (const Sweep::Point& point : points) {
        if (!IsAmong(table.header, point.label)) table.header.push_back(point.label);
        row.resize(table.header.size());
        row[std::ranges::find(table.header, point.label) - table.header.begin()] =
            ShownRmse(point.agreement);
        has_brackets = has_brackets || point.agreement.coverage() < kFullCoverage;
      }
    }
    for (std::vector<std::string>& row : table.rows) row.resize(table.header.size());
    std::vector<std::string> notes;
    if (has_brackets) notes.emplace_back("A coverage under 95 % is in brackets.");
    if (!others.empty()) notes.push_back("Not swept: " + Join(others, ", ") + ".");
    table.note = Join(notes, " ");
  }
  return tables;
}

std::vector<std::string> ProblemNotes(const Results& results) {
  std::vector<std::string> notes;
  for (const Problem& problem : results.evaluation.problems)
    notes.push_back(fmt::format("{}{}: {}.", problem.code,
                                problem.blocking ? ", which voids the study" : "",
                                problem.Describe()));
  return notes;
}

}  // namespace smartphox
