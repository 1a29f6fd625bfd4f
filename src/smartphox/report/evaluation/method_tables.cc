#include "smartphox/report/evaluation/method_tables.h"

#include <fmt/format.h>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

TextTable StatisticsTable(const MethodScore& method, const std::string& unit) {
  const Errors& errors = method.errors;
  const Agreement& agreement = errors.agreement;
  const AgreementIntervals& intervals = agreement.intervals;
  TextTable table{"Statistics, in " + unit + " unless stated", {"Statistic", "Value", "95 % CI"}};
  const auto add = [&](const char* label, double value, std::optional<Interval> interval = {}) {
    table.rows.push_back({label, Shown(value), interval ? ShownRange(*interval) : ""});
  };
  add(method.oxygen ? "RMSE (Arms)" : "RMSE", agreement.rmse, intervals.rmse);
  add("MAE", agreement.mae, intervals.mae);
  add("SD of the absolute error", errors.sd);
  add("Median absolute error", errors.median);
  add("80th percentile of the absolute error", errors.p80);
  add("Largest absolute error", errors.largest);
  add("Mean of the subjects' MAEs", errors.mean_subject_mae);
  add("Bias", agreement.bias, intervals.bias);
  add("Lower limit of agreement, repeated measures", agreement.loa_lower, intervals.loa_lower);
  add("Upper limit of agreement, repeated measures", agreement.loa_upper, intervals.loa_upper);
  add("Pearson r (no unit)", agreement.pearson_r, intervals.pearson_r);
  add("Pearson r within subjects (no unit)", method.tracking.within_subject_r);
  for (const auto& [label, seconds] :
       {std::pair{"Tracking lag: how far the reference trails the estimates, s",
                  method.tracking.lag_s},
        {"Reach: how far ahead its features look, s", method.run->reach_s}}) {
    if (!IsMissing(seconds)) table.rows.push_back({label, fmt::format("{:g}", seconds), ""});
  }
  add("Kendall's tau (no unit)", errors.kendall_tau);
  add("Slope of the error on the reference (no unit)", agreement.error_slope,
      intervals.error_slope);
  add("Lower limit, as if pairs were independent", errors.plain_lower.value,
      errors.plain_lower.interval);
  add("Upper limit, as if pairs were independent", errors.plain_upper.value,
      errors.plain_upper.interval);
  add("MAE is below this at p = 0.05 (one-tailed t, by subject)",
      errors.bounds_by_subject.at_5_percent);
  add("MAE is below this at p = 0.005", errors.bounds_by_subject.at_half_percent);
  if (method.oxygen && !IsMissing(method.oxygen->interval_held)) {
    add("Share of references within the 95 % prediction interval, %",
        100 * method.oxygen->interval_held);
    add("Mean width of that interval", method.oxygen->interval_width);
  }
  return table;
}

// On the pairs that the method answered.
TextTable ControlsTable(const Results& results, const QuantityScore& score,
                        const MethodScore& method) {
  TextTable table{"Its error minus that of each control, paired by subject",
                  {"Control", "The control's RMSE", "RMSE difference", "95 % CI", "MAE difference",
                   "95 % CI", "Beaten", "Follows, r", "95 % CI"},
                  {},
                  "Follows is the correlation of the estimate's and the reference's departures "
                  "from the control, as a mean over subjects."};
  for (size_t k = 0; k < score.controls.size() && !method.run->is_baseline; ++k) {
    const ControlComparison& comparison = method.against_controls[k];
    if (IsMissing(comparison.rmse)) continue;
    table.rows.push_back(
        {score.controls[k].control.label, Shown(comparison.rmse),
         Shown(comparison.rmse_difference.mean), ShownRange(comparison.rmse_difference.interval),
         Shown(comparison.mae_difference.mean), ShownRange(comparison.mae_difference.interval),
         ShownYesNo(results, comparison.beaten),
         k == 0 ? "" : Shown(comparison.partial.correlation.mean),
         k == 0 ? "" : ShownRange(comparison.partial.correlation.interval)});
  }
  return table;
}

TextTable ComparisonTable(const QuantityScore& score, const std::string& name) {
  TextTable table{
      "Its MAE minus another method's, paired by subject; below 0 is better, and p is not "
      "corrected for the number of tests",
      {"Against", "Subjects", "Difference", "95 % CI", "p"}};
  for (const auto& [a, b, test] : score.comparisons) {
    if (a != name && b != name) continue;
    const bool forward = a == name;
    table.rows.push_back(
        {forward ? b : a, std::to_string(test.count), Shown(forward ? test.mean : -test.mean),
         ShownRange(forward ? test.interval : Interval{-test.interval.high, -test.interval.low}),
         test.p_value < 0.001 ? "<0.001" : Fixed(test.p_value, 3)});
  }
  return table;
}

TextTable DifferentialBiasTable(const std::vector<DifferentialBias>& ranges,
                                const SkinTones& tones) {
  TextTable table{
      "Bias by skin tone, with the number of subjects; groups of fewer than three are not compared",
      {"SpO2 range, %"}};
  table.header.insert(table.header.end(), tones.band_names.begin(), tones.band_names.end());
  Append(table.header, {"Largest difference", "Its upper bound", "2025 draft's limit"});
  for (const DifferentialBias& range : ranges) {
    std::vector<std::string>& row = table.rows.emplace_back(1, range.range);
    for (size_t band = 0; band < range.bias.size(); ++band)
      row.push_back(fmt::format("{} ({})", Shown(range.bias[band]), range.subjects[band]));
    Append(row, {Shown(range.largest_difference), Shown(range.upper_bound), Fixed(range.limit, 1)});
  }
  return table;
}

TextTable ShareTable(const std::string& caption, const ShareByTone& shares) {
  TextTable table{caption, {"Skin tone", "Subjects", "Pairs", "Share, %", "95 % CI"}};
  const auto add = [&](const std::string& name, const Share& share) {
    if (share.Cases() == 0) return;
    table.rows.push_back({name, std::to_string(share.SubjectCount()), std::to_string(share.Cases()),
                          ShownPercent(share.Pooled()),
                          share.SubjectCount() < kLeastGroupSubjects
                              ? "too few subjects"
                              : ShownRange(share.Interval95(), ShownPercent)});
  };
  add("all", shares.all);
  for (const auto& [band, share] : shares.by_tone) add(band, share);
  return table;
}

TextTable GroupTable(const std::string& caption, const std::string& first, const Parts& parts) {
  TextTable table{caption,
                  {first, "Subjects", "Pairs", "Coverage %", "RMSE", "95 % CI", "Bias", "95 % CI"}};
  for (const Part& part : parts) {
    const Agreement& agreement = part.agreement;
    const auto shown = [&](Interval interval) {
      return part.HasTooFewSubjects() ? "too few subjects" : ShownRange(interval);
    };
    table.rows.push_back({part.name, std::to_string(agreement.subjects),
                          std::to_string(agreement.n), ShownPercent(agreement.coverage()),
                          Shown(agreement.rmse), shown(agreement.intervals.rmse),
                          Shown(agreement.bias), shown(agreement.intervals.bias)});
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
  std::vector tables = {StatisticsTable(method, score.quantity().unit),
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
  if (const auto& tones = results.fda->tones)
    tables.push_back(DifferentialBiasTable(oxygen.differential_bias, *tones));
  Append(tables,
         {RangeTable(results, method),
          AgreementTable("With and without the seconds that measure would mark as unreliable, and "
                         "by the reason for the mark",
                         "Seconds", oxygen.by_mark),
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
