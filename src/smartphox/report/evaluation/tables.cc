#include "smartphox/report/evaluation/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

// A table of method by value is wider than a page beyond this.
constexpr size_t kMostValueColumns = 12;
constexpr double kFullCoverage = 0.95;

std::string ShownLimits(const Agreement& agreement) {
  return ShownRange({agreement.loa_lower, agreement.loa_upper});
}

std::vector<std::string> AccuracyRow(const std::string& name, const Agreement& agreement) {
  return {name,
          ShownPercent(agreement.coverage()),
          Shown(agreement.rmse),
          ShownRange(agreement.intervals.rmse),
          Shown(agreement.mae),
          Shown(agreement.bias),
          ShownLimits(agreement)};
}

// With the coverage, where that is low.
std::string ShownRmse(const Agreement& agreement) {
  const double coverage = agreement.coverage();
  return Shown(agreement.rmse) +
         (coverage < kFullCoverage ? fmt::format(" ({:.0f} %)", std::floor(100 * coverage)) : "");
}

}  // namespace

TextTable AgreementTable(const std::string& caption, const std::string& first, const Parts& parts) {
  TextTable table{caption,
                  {first, "Pairs", "Coverage %", "RMSE", "MAE", "Bias", "Limits of agreement"}};
  for (const auto& [name, agreement] : parts) {
    table.rows.push_back({name, std::to_string(agreement.n), ShownPercent(agreement.coverage()),
                          Shown(agreement.rmse), Shown(agreement.mae), Shown(agreement.bias),
                          ShownLimits(agreement)});
  }
  return table;
}

TextTable AccuracyTable(const Results& results, const QuantityScore& score) {
  const bool is_main = &score == &results.main();
  TextTable table{
      Labelled(results, fmt::format("{}{}: {}, {}", ErrorTitle(score.quantity()),
                                    is_main ? ", " + ProtocolName(results.evaluation) : "",
                                    Counted(score.pairs().SubjectsWithInstants(), "subject"),
                                    Counted(score.pairs().size(), "pair"))),
      {"Method", "Coverage %", "RMSE", "95 % CI", "MAE", "Bias", "Limits of agreement"},
      {},
      "Errors are estimate minus reference. Coverage is the share of pairs with an estimate. The "
      "confidence interval (CI) and the limits of agreement allow for repeated measures."};
  for (const MethodScore& method : score.methods)
    table.rows.push_back(AccuracyRow(MethodLabel(*method.run), method.agreement()));
  const auto add_column = [&](const std::string& name, const auto& cell) {
    table.header.push_back(name);
    for (size_t m = 0; m < score.methods.size(); ++m)
      table.rows[m].push_back(cell(score.methods[m]));
  };
  for (size_t k = 0; k < score.controls.size(); ++k) {
    if (k > 0 && !(is_main && score.controls[k].gives_answer_away)) continue;
    add_column("Beats " + score.controls[k].control.label, [&](const MethodScore& method) {
      return method.run->is_baseline ? "" : ShownYesNo(results, method.against_controls[k].beaten);
    });
  }
  if (results.fda && is_main) {
    add_column("Below " + Fixed(results.fda->profile->threshold, 1),
               [&](const MethodScore& method) {
                 return ShownYesNo(results, method.oxygen && method.oxygen->fda.below_threshold);
               });
  }
  if (!is_main) {
    // A vital sign's method that the recordings do not suit gives no estimate at all.
    for (size_t m = score.methods.size(); m-- > 0;) {
      if (score.methods[m].agreement().n == 0 && m != score.headline_index)
        table.rows.erase(table.rows.begin() + m);
    }
    return table;
  }
  for (const ControlScore* shown : score.ControlsBesideMethods()) {
    table.rows.push_back(AccuracyRow(shown->control.label + " (control)", shown->agreement));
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
                  {"Subject", "Recording", "Offset, s", "Found by", "By the pulse", "Its offset, s",
                   "Capture"}};
  for (const PairedRecording& one : results.evaluation.recordings) {
    const Alignment& alignment = one.reference.alignment;
    const std::string how =
        alignment.method + (alignment.detail.empty() ? "" : ": " + alignment.detail) +
        (IsMissing(alignment.confidence) ? "" : ", confidence " + Shown(alignment.confidence));
    table.rows.push_back({one.row.subject, one.row.recording_name, Shown(alignment.offset_s), how,
                          one.reference.check.Name(), Fixed(one.reference.check.pulse_offset_s, 0),
                          one.description});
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
