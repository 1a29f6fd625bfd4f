#include <fmt/format.h>

#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/report/evaluation/metrics.h"

namespace smartphox {
namespace {

// On the pairs that the method answered.
TextTable ControlsTable(const Results& results, const QuantityScore& score,
                        const MethodScore& method) {
  TextTable table{
      .caption = "Its error minus that of each control, paired by subject",
      .note =
          "A control is a guess that sees no camera. The correlation says whether the estimates "
          "show the changes that this guess misses: 1 is fully, and 0 not at all."};
  for (size_t k = 0; k < score.controls.size() && !method.run->is_baseline; ++k) {
    const ControlComparison& comparison = method.against_controls[k];
    const Control& control = score.controls[k].control;
    if (IsMissing(comparison.rmse)) continue;
    table.Row()
        .Cell("Control", control.label)
        .Cell("Beaten", ShownYesNo(results, comparison.beaten));
    AddShown(MetricsOf(comparison, control), kPartTable, table);
  }
  for (std::vector<std::string>& row : table.rows) row.resize(table.header.size());
  return table;
}

TextTable ComparisonTable(const QuantityScore& score, const std::string& name) {
  TextTable table{
      "Its MAE minus another method's, paired by subject; below 0 is better, and p is not "
      "corrected for the number of tests"};
  for (auto [a, b, test] : score.comparisons) {
    if (a != name && b != name) continue;
    if (a != name)
      test = {
          test.count, -test.mean, {-test.interval.high, -test.interval.low}, test.p_value, test.sd};
    AddShown(MetricsOf(test), kPartTable, table.Row().Cell("Against", a == name ? b : a));
  }
  return table;
}

TextTable DifferentialBiasTable(const std::vector<DifferentialBias>& ranges,
                                const SkinTones& tones) {
  TextTable table{
      "Bias by skin tone, with the number of subjects; groups of fewer than three are not "
      "compared"};
  for (const DifferentialBias& range : ranges) {
    table.Row().Cell("SpO2 range, %", range.range);
    for (size_t band = 0; band < range.bias.size(); ++band)
      table.Cell(tones.band_names[band],
                 fmt::format("{} ({})", Shown(range.bias[band]), range.subjects[band]));
    table.Cell("Largest difference", Shown(range.largest_difference))
        .Cell("Its upper bound", Shown(range.upper_bound))
        .Cell("2025 draft's limit", Fixed(range.limit, 1));
  }
  return table;
}

TextTable ShareTable(const std::string& caption, const ShareByTone& shares) {
  TextTable table{caption};
  const auto add = [&](const std::string& name, const Share& share) {
    if (share.Cases() > 0)
      AddShown(MetricsOf(share), kGroupTable, table.Row().Cell("Skin tone", name));
  };
  add("all", shares.all);
  for (const auto& [band, share] : shares.by_tone) add(band, share);
  return table;
}

TextTable GroupTable(const std::string& caption, const std::string& first, const Parts& parts) {
  TextTable table{caption};
  for (const Part& part : parts) {
    AddShown(MetricsOf(part), kGroupTable, table.Row().Cell(first, part.name));
    if (part.HasTooFewSubjects())
      table.note =
          "Fewer than three subjects are no finding about a group, so no comparison is drawn.";
  }
  return table;
}

}  // namespace

TextTable RangeTable(const Results& results, const MethodScore& method) {
  if (!method.oxygen) return {};
  return GroupTable(Labelled(results, "SpO2 error of " + method.name() + " in %, by SpO2 range"),
                    "SpO2 range, %", method.oxygen->by_range);
}

std::vector<TextTable> GroupTables(const Results& results, const QuantityScore& score,
                                   const MethodScore& method) {
  std::vector<TextTable> tables;
  for (const auto& [column, groups] : method.errors.by_group) {
    const std::string caption = fmt::format("{} error of {} in {}, by {}", score.quantity().title,
                                            method.name(), score.quantity().unit, column);
    tables.push_back(GroupTable(Labelled(results, caption), column, groups));
  }
  return tables;
}

TextTable ScreeningTable(const Results& results, const MethodScore& method) {
  if (!method.oxygen) return {};
  TextTable table{
      Labelled(results, "Screening for hypoxaemia by " + method.name()),
      {"Reference below", "Pairs below", "Measure", "All pairs", "95 % CI", "Mean over subjects"},
      {},
      "An estimate is called low if it is below the level itself, or below a boundary "
      "tuned on the training subjects only, whose mean is given. The confidence intervals take the "
      "subject as the unit."};
  for (const Screening& level : method.oxygen->screening) {
    table.rows.push_back(
        {fmt::format("{:g} %", level.level), std::to_string(level.at_level.sensitivity.Cases()),
         "AUC", Shown(level.auc), ShownRange(level.auc_interval), Shown(level.mean_subject_auc)});
    for (const Calls* calls : {&level.at_level, &level.tuned}) {
      if (IsMissing(calls->boundary)) continue;
      const std::string how =
          calls == &level.tuned ? ", tuned to " + Fixed(calls->boundary, 1) : "";
      for (const auto& [measure, share] :
           {std::pair{"Sensitivity", &calls->sensitivity}, {"Specificity", &calls->specificity}}) {
        table.rows.push_back({"", "", fmt::format("{} %{}", measure, how),
                              ShownPercent(share->Pooled()),
                              ShownRange(share->Interval95(), ShownPercent),
                              ShownPercent(share->MeanOverSubjects())});
      }
    }
  }
  return table;
}

std::vector<TextTable> MethodTables(const Results& results, const QuantityScore& score,
                                    const MethodScore& method) {
  TextTable declined{"Pairs without an estimate", {"Reason", "Pairs"}};
  for (const auto& [reason, instants] : method.run->declined_at)
    declined.rows.push_back({reason, std::to_string(instants.size())});
  if (method.agreement().n == 0) return {declined};
  TextTable chosen{"The method that it chose in each fold", {"Fold", "Method"}};
  for (const auto& [fold, name] : method.run->chosen) chosen.rows.push_back({fold, name});
  std::vector tables = {ListOf(MetricsOf(method), fmt::format("Statistics, in {} unless stated",
                                                              score.quantity().unit)),
                        declined,
                        ControlsTable(results, score, method),
                        ComparisonTable(score, method.name()),
                        AgreementTable("By subject", "Subject", method.errors.by_subject),
                        chosen};
  for (const TextTable& table : GroupTables(results, score, method)) {
    if (table.rows.size() > 1) tables.push_back(table);  // One group is the whole study again.
  }
  if (!method.oxygen || !results.fda) return tables;
  const OxygenScore& oxygen = *method.oxygen;
  Parts by_mark = oxygen.by_mark;  // In plain words, and not under the names that scripts know.
  for (const Mark mark : std::set(method.run->marks.begin(), method.run->marks.end())) {
    const auto part = std::ranges::find(by_mark, MarkName(mark), &Part::name);
    if (part != by_mark.end()) part->name = RowOf(mark).label;
  }
  if (const auto& tones = results.fda->tones)
    tables.push_back(DifferentialBiasTable(oxygen.differential_bias, *tones));
  Append(tables,
         {RangeTable(results, method),
          AgreementTable(
              "With and without the seconds that smartphox-measure would mark as unreliable, and "
              "by the reason for the mark",
              "Seconds", by_mark),
          AgreementTable("By the floor of the range, with the same fits", "Reference from, %",
                         oxygen.by_floor),
          ShareTable(
              "Missed hypoxaemia: of the references below 88 %, those estimated at 92 % or more",
              oxygen.missed),
          ShareTable("Occult hypoxaemia (Sjoding 2020): of the estimates of 92-96 %, those with a "
                     "reference below 88 %",
                     oxygen.occult),
          ScreeningTable(results, method)});
  return tables;
}

}  // namespace smartphox
