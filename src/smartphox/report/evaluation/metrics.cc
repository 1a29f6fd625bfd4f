#include "smartphox/report/evaluation/metrics.h"

#include <fmt/format.h>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

using Ends = Metric::Ends;
using Style = Metric::Style;

constexpr unsigned kAnyCsv = kMainCsv | kMethodCsv | kGroupCsv;
constexpr unsigned kWithGroups = kMethodCsv | kGroupCsv | kGroupTable;

Metric Counting(const char* key, size_t count, const char* heading, unsigned in = kAnyOutlet) {
  return {key, static_cast<double>(count), {}, {}, {heading, Style::kCount, in}};
}

Metric Flagging(const char* key, bool flag, unsigned in) {
  return {key, flag ? 1.0 : 0.0, {}, {}, {nullptr, Style::kFlag, in}};
}

Metric Difference(const char* key, const MeanTest& test, const char* interval_key,
                  const char* heading) {
  return {
      key, test.mean, {}, Ends{test.interval, interval_key}, {heading, Style::kNumber, kPartTable}};
}

std::string ShownValue(const Metric& metric) {
  const double value = metric.value;
  if (metric.column.style == Style::kRange)
    return ShownRange(metric.ends.value_or(Ends()).interval);
  if (metric.column.style == Style::kShare) return ShownPercent(value);
  if (metric.column.style == Style::kProbability) return value < 0.001 ? "<0.001" : Fixed(value, 3);
  if (metric.column.style == Style::kSeconds) return fmt::format("{:g}", value);
  return Fixed(value, metric.column.style == Style::kCount ? 0 : 2);
}

}  // namespace

Metrics MetricsOf(const Agreement& agreement) {
  const AgreementIntervals& ci = agreement.intervals;
  const Metric::Column limit{nullptr, Style::kNumber, kAnyCsv, kMethodCsv};
  // clang-format off
  return {
    Counting("subjects", agreement.subjects, "Subjects", kWithGroups),
    Counting("n", agreement.n, "Pairs", kAnyOutlet - kMainTable),
    {"coverage", agreement.coverage(), {}, {}, {"Coverage %", Style::kShare}},
    {"rmse", agreement.rmse, "RMSE (Arms)", Ends{ci.rmse},
     {"RMSE", Style::kNumber, kAnyOutlet, kWithGroups | kMainTable}},
    {"mae", agreement.mae, "MAE", Ends{ci.mae},
     {"MAE", Style::kNumber, kAnyOutlet - kGroupTable, kMethodCsv}},
    {"bias", agreement.bias, "Bias", Ends{ci.bias},
     {"Bias", Style::kNumber, kAnyOutlet, kWithGroups}},
    {"loa_lower", agreement.loa_lower, "Lower limit of agreement, repeated measures",
     Ends{ci.loa_lower}, limit},
    {"loa_upper", agreement.loa_upper, "Upper limit of agreement, repeated measures",
     Ends{ci.loa_upper}, limit},
    {"", kMissing, {}, Ends{{agreement.loa_lower, agreement.loa_upper}},
     {"Limits of agreement", Style::kRange, kMainTable | kPartTable, 0}}};
  // clang-format on
}

Metrics MetricsOf(const Part& part) {
  Agreement agreement = part.agreement;
  agreement.intervals = part.intervals();
  Metrics metrics = MetricsOf(agreement);
  if (part.error_share) metrics.push_back({"error_share", *part.error_share});
  return metrics;
}

Metrics MetricsOf(const Errors& errors) {
  const Agreement& agreement = errors.agreement;
  Metrics metrics = MetricsOf(agreement);
  // clang-format off
  Append(metrics, {
    {"repeated_sd", agreement.repeated_sd, "SD of the error, repeated measures"},
    {"between_subject_sd", agreement.between_subject_sd, "Its part between subjects"},
    {"within_subject_sd", agreement.within_subject_sd, "Its part within subjects"},
    {"error_budget/offset", errors.budget.offset, "Mean square error from offsets (squared)"},
    {"error_budget/slope", errors.budget.slope, "Mean square error from slopes (squared)"},
    {"error_budget/noise", errors.budget.noise, "Mean square error from noise (squared)"},
    {"mae_sd", errors.sd, "SD of the absolute error"},
    {"median_absolute_error", errors.median, "Median absolute error"},
    {"p80_absolute_error", errors.p80, "80th percentile of the absolute error"},
    {"max_absolute_error", errors.largest, "Largest absolute error"},
    {"mean_subject_mae", errors.mean_subject_mae, "Mean of the subjects' MAEs"},
    {"pearson_r", agreement.pearson_r, "Pearson r (no unit)", Ends{agreement.intervals.pearson_r}},
    {"kendall_tau", errors.kendall_tau, "Kendall's tau (no unit)"},
    {"proportional_bias/slope", agreement.error_slope,
     "Slope of the error on the reference (no unit)",
     Ends{agreement.intervals.error_slope, "proportional_bias/interval"},
     {.in = kMethodCsv, .interval_in = 0}},
    {"proportional_bias/intercept", agreement.error_intercept},
    {"plain_limits/sd", agreement.sd},
    {"plain_limits/lower", errors.plain_lower.value, "Lower limit, as if pairs were independent",
     Ends{errors.plain_lower.interval, "plain_limits/lower_interval"}},
    {"plain_limits/upper", errors.plain_upper.value, "Upper limit, as if pairs were independent",
     Ends{errors.plain_upper.interval, "plain_limits/upper_interval"}},
    {"mae_below/by_subject/p_0.05", errors.bounds_by_subject.at_5_percent,
     "MAE is below this at p = 0.05 (one-tailed t, by subject)"},
    {"mae_below/by_subject/p_0.005", errors.bounds_by_subject.at_half_percent,
     "MAE is below this at p = 0.005"},
    {"mae_below/by_window/p_0.05", errors.bounds_by_window.at_5_percent},
    {"mae_below/by_window/p_0.005", errors.bounds_by_window.at_half_percent}});
  // clang-format on
  return metrics;
}

Metrics MetricsOf(const MethodScore& method) {
  const Metric::Column seconds{nullptr, Style::kSeconds, 0};
  Metrics metrics = MetricsOf(method.errors);
  // clang-format off
  Append(metrics, {
    {"tracking/lag_s", method.tracking.lag_s,
     "Delay of the reference behind the estimates, s", {}, seconds},
    {"tracking/within_subject_r", method.tracking.within_subject_r,
     "Pearson r within subjects (no unit)"},
    {"reach_s", method.run->reach_s, "How far ahead of a second the method looks, s", {}, seconds}});
  if (!method.oxygen) return metrics;
  const OxygenScore& oxygen = *method.oxygen;
  Append(metrics, {
    {"prediction_interval/nominal", 0.95},
    {"prediction_interval/held", oxygen.interval_held,
     "Share of references within the 95 % prediction interval, %", {}, {nullptr, Style::kShare, 0}},
    {"prediction_interval/mean_width", oxygen.interval_width,
     IsMissing(oxygen.interval_width) ? nullptr : "Mean width of that interval"}});
  // clang-format on
  return metrics;
}

Metrics MetricsOf(const PairedComparison& comparison) {
  return {{"rmse", comparison.rmse, {}, {}, {"The control's RMSE"}},
          {"mae", comparison.mae},
          Flagging("beaten", comparison.beaten, kMethodCsv),
          Difference("rmse_difference/mean", comparison.rmse_difference, "rmse_difference/interval",
                     "RMSE difference"),
          Difference("mae_difference/mean", comparison.mae_difference, "mae_difference/interval",
                     "MAE difference")};
}

Metrics MetricsOf(const ControlComparison& comparison, const Control& control) {
  Metrics metrics = MetricsOf(comparison);
  metrics.push_back(Flagging("knows_more", comparison.knows_more, 0));
  if (control.kind == Control::Kind::kConstant) return metrics;
  metrics.push_back({"following/slope", comparison.partial.slope});
  metrics.push_back(Difference("following/r", comparison.partial.correlation, "following/interval",
                               "Correlation beyond the control"));
  return metrics;
}

Metrics MetricsOf(const MeanTest& mae_difference) {
  return {Counting("subjects", mae_difference.count, "Subjects"),
          Difference("mae_difference", mae_difference, "interval", "Difference"),
          {"sd", mae_difference.sd},
          {"p_value", mae_difference.p_value, {}, {}, {"p", Style::kProbability}}};
}

Metrics MetricsOf(const Share& share) {
  const bool too_few = share.SubjectCount() < kLeastGroupSubjects;
  const Ends ends{too_few ? Interval() : share.Interval95(), "interval"};
  return {Counting("subjects", share.SubjectCount(), "Subjects"),
          Counting("n", share.Cases(), "Pairs"),
          {"share", share.Pooled(), {}, ends, {"Share, %", Style::kShare}},
          Flagging("too_few_subjects", too_few, 0)};
}

Metrics MetricsOf(const Screening& level, const Calls& calls) {
  // What does not depend on the boundary is in each row of the CSV file, and once in the JSON.
  const Metric::Column always{};
  const Metric::Column once{.in = kAnyCsv};
  return {
      Counting("positives", level.at_level.sensitivity.Cases(), nullptr, kAnyCsv),
      Counting("negatives", level.at_level.specificity.Cases(), nullptr, kAnyCsv),
      {"boundary", calls.boundary, {}, {}, always},
      {"sensitivity", calls.sensitivity.Pooled(), {}, Ends{calls.sensitivity.Interval95()}, always},
      {"specificity", calls.specificity.Pooled(), {}, Ends{calls.specificity.Interval95()}, always},
      {"auc", level.auc, {}, Ends{level.auc_interval}, once},
      {"mean_over_subjects/sensitivity", calls.sensitivity.MeanOverSubjects(), {}, {}, always},
      {"mean_over_subjects/specificity", calls.specificity.MeanOverSubjects(), {}, {}, always},
      {"mean_over_subjects/auc", level.mean_subject_auc, {}, {}, once}};
}

void AddShown(const Metrics& metrics, Outlet outlet, TextTable& table) {
  for (const Metric& metric : metrics) {
    const Metric::Column& column = metric.column;
    if (column.heading == nullptr || (column.in & outlet) == 0) continue;
    table.Cell(column.heading, ShownValue(metric));
    if (!metric.ends || (column.interval_in & outlet) == 0) continue;
    const Interval interval = metric.ends->interval;
    table.Cell("95 % CI",
               outlet == kGroupTable && IsMissing(interval.low)
                   ? "too few subjects"
                   : ShownRange(interval, column.style == Style::kShare ? ShownPercent : Shown));
  }
}

void AddUnrounded(const Metrics& metrics, Outlet outlet, TextTable& table,
                  const std::string& prefix) {
  for (const auto& [key, value, label, ends, column] : metrics) {
    if ((column.in & outlet) == 0) continue;
    const std::string name = prefix + ReplaceAll(key, "/", "_");
    table.Cell(name, column.style == Style::kFlag ? TrueOrFalse(value > 0) : Unrounded(value));
    if (!ends || (column.interval_in & outlet) == 0) continue;
    table.Cell(name + "_ci_lower", Unrounded(ends->interval.low));
    table.Cell(name + "_ci_upper", Unrounded(ends->interval.high));
  }
}

TextTable ListOf(const Metrics& metrics, const std::string& caption) {
  TextTable table{caption, {"Statistic", "Value", "95 % CI"}};
  for (const Metric& metric : metrics) {
    if (metric.label == nullptr ||
        (IsMissing(metric.value) && metric.column.style != Style::kNumber))
      continue;
    table.rows.push_back(
        {metric.label, ShownValue(metric), metric.ends ? ShownRange(metric.ends->interval) : ""});
  }
  return table;
}

}  // namespace smartphox
