#include "smartphox/report/evaluation/statistics_json.h"

#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

Json CallsJson(const Calls& calls) {
  return {{"boundary", calls.boundary},
          {"sensitivity", calls.sensitivity.Pooled()},
          {"specificity", calls.specificity.Pooled()},
          {"intervals",
           {{"sensitivity", IntervalJson(calls.sensitivity.Interval95())},
            {"specificity", IntervalJson(calls.specificity.Interval95())}}},
          {"mean_over_subjects",
           {{"sensitivity", calls.sensitivity.MeanOverSubjects()},
            {"specificity", calls.specificity.MeanOverSubjects()}}}};
}

Json GroupsJson(const Parts& parts) {
  Json json = PartsJson(parts);
  auto part = parts.begin();
  for (Json& result : json) {
    result["too_few_subjects"] = part->HasTooFewSubjects();
    result["intervals"] = {{"rmse", IntervalJson(part->intervals().rmse)},
                           {"bias", IntervalJson(part->intervals().bias)}};
    ++part;
  }
  return json;
}

Json BoundsJson(MaeBounds bounds) {
  return {{"p_0.05", bounds.at_5_percent}, {"p_0.005", bounds.at_half_percent}};
}

Json ScreeningJson(const Screening& screening) {
  Json json = {{"positives", screening.at_level.sensitivity.Cases()},
               {"negatives", screening.at_level.specificity.Cases()},
               {"auc", screening.auc}};
  json.update(CallsJson(screening.at_level));
  json["intervals"]["auc"] = IntervalJson(screening.auc_interval);
  json["mean_over_subjects"]["auc"] = screening.mean_subject_auc;
  json["tuned"] = CallsJson(screening.tuned);
  json["roc"] = Json::array();
  for (const RocPoint& point : screening.curve)
    json["roc"].push_back({1 - point.specificity, point.sensitivity});
  return json;
}

Json DifferentialBiasJson(const std::vector<DifferentialBias>& ranges, const SkinTones& tones) {
  Json json;
  for (const DifferentialBias& range : ranges) {
    Json& result = json[range.range];
    result = {
        {"bias", nullptr},
        {"subjects", nullptr},
        {"largest_difference", range.largest_difference},
        {"upper_bound", range.upper_bound},
        {"limit", range.limit},
        {"below_limit", range.IsKnown() || range.IsMissed() ? Json(!range.IsMissed()) : Json()}};
    for (size_t band = 0; band < 3; ++band) {
      result["bias"][tones.band_names[band]] = range.bias[band];
      result["subjects"][tones.band_names[band]] = range.subjects[band];
    }
  }
  return json;
}

Json ShareJson(const Share& share) {
  const bool too_few = share.SubjectCount() < kLeastGroupSubjects;
  return {{"n", share.Cases()},
          {"subjects", share.SubjectCount()},
          {"share", share.Pooled()},
          {"interval", IntervalJson(too_few ? Interval() : share.Interval95())},
          {"too_few_subjects", too_few}};
}

Json ShareByToneJson(const ShareByTone& shares) {
  Json json = ShareJson(shares.all);
  json["by_skin_tone"] = Json::object();
  for (const auto& [band, share] : shares.by_tone) json["by_skin_tone"][band] = ShareJson(share);
  return json;
}

void AddOxygenJson(const OxygenScore& oxygen, const FdaStudy& study, Json& json) {
  const FdaVerdict& fda = oxygen.fda;
  json["fda"] = {{"threshold", study.profile->threshold},
                 {"below_threshold", fda.below_threshold},
                 {"arms", fda.arms},
                 {"judged", fda.judged},
                 {"subjects_needed", fda.subjects_needed ? Json(*fda.subjects_needed) : Json()}};
  json["prediction_interval"] = {
      {"nominal", 0.95}, {"held", oxygen.interval_held}, {"mean_width", oxygen.interval_width}};
  json["by_decade"] = GroupsJson(oxygen.by_range);
  json["by_floor"] = PartsJson(oxygen.by_floor);
  json["by_mark"] = PartsJson(oxygen.by_mark);
  json["missed_hypoxaemia"] = ShareByToneJson(oxygen.missed);
  json["occult_hypoxaemia"] = ShareByToneJson(oxygen.occult);
  json["differential_bias"] =
      study.tones ? DifferentialBiasJson(oxygen.differential_bias, *study.tones) : Json();
  for (const Screening& screening : oxygen.screening)
    json["screening"][fmt::format("{:g}", screening.level)] = ScreeningJson(screening);
}

}  // namespace

Json IntervalJson(Interval interval) { return {interval.low, interval.high}; }

Json AgreementJson(const Agreement& agreement) {
  return {{"n", agreement.n},
          {"coverage", agreement.coverage()},
          {"subjects", agreement.subjects},
          {"rmse", agreement.rmse},
          {"mae", agreement.mae},
          {"bias", agreement.bias},
          {"loa_lower", agreement.loa_lower},
          {"loa_upper", agreement.loa_upper}};
}

Json PairedComparisonJson(const PairedComparison& comparison) {
  const auto difference = [](const MeanTest& test) {
    return Json{{"mean", test.mean}, {"interval", IntervalJson(test.interval)}};
  };
  return {{"rmse", comparison.rmse},
          {"mae", comparison.mae},
          {"beaten", comparison.beaten},
          {"rmse_difference", difference(comparison.rmse_difference)},
          {"mae_difference", difference(comparison.mae_difference)}};
}

Json PartsJson(const Parts& parts) {
  Json::object_t json;  // Names are distinct, and a search for each would be slow.
  for (const Part& part : parts) json.emplace_back(part.name, AgreementJson(part.agreement));
  return json;
}

void SetControlJson(const Control& control, Json value, Json& json) {
  (control.kind == Control::Kind::kGroup ? json["group_means"] : json)[control.name] =
      std::move(value);
}

Json ErrorsJson(const Errors& errors) {
  const Agreement& agreement = errors.agreement;
  const AgreementIntervals& intervals = agreement.intervals;
  Json json = AgreementJson(agreement);
  json["mae_sd"] = errors.sd;
  json["median_absolute_error"] = errors.median;
  json["p80_absolute_error"] = errors.p80;
  json["max_absolute_error"] = errors.largest;
  json["mean_subject_mae"] = errors.mean_subject_mae;
  json["pearson_r"] = agreement.pearson_r;
  json["kendall_tau"] = errors.kendall_tau;
  json["repeated_sd"] = agreement.repeated_sd;
  json["intervals"] = {{"rmse", IntervalJson(intervals.rmse)},
                       {"mae", IntervalJson(intervals.mae)},
                       {"bias", IntervalJson(intervals.bias)},
                       {"pearson_r", IntervalJson(intervals.pearson_r)},
                       {"loa_lower", IntervalJson(intervals.loa_lower)},
                       {"loa_upper", IntervalJson(intervals.loa_upper)}};
  json["proportional_bias"] = {{"slope", agreement.error_slope},
                               {"interval", IntervalJson(intervals.error_slope)},
                               {"intercept", agreement.error_intercept}};
  json["plain_limits"] = {{"sd", agreement.sd},
                          {"lower", errors.plain_lower.value},
                          {"upper", errors.plain_upper.value},
                          {"lower_interval", IntervalJson(errors.plain_lower.interval)},
                          {"upper_interval", IntervalJson(errors.plain_upper.interval)}};
  json["mae_below"] = {{"by_subject", BoundsJson(errors.bounds_by_subject)},
                       {"by_window", BoundsJson(errors.bounds_by_window)}};
  json["by_subject"] = PartsJson(errors.by_subject);
  return json;
}

Json MethodJson(const Results& results, const QuantityScore& quantity, const MethodScore& method) {
  const MethodRun& run = *method.run;
  Json json = ErrorsJson(method.errors);
  json["declined"] = Json::object();
  for (const auto& [reason, instants] : run.declined_at) json["declined"][reason] = instants.size();
  json["by_group"] = Json::object();
  for (const auto& [column, groups] : method.errors.by_group)
    json["by_group"][column] = GroupsJson(groups);
  json["summary"] = run.about.summary;
  json["from_user"] = run.about.from_user;
  json["reach_s"] = run.reach_s;
  json["tracking"] = {{"lag_s", method.tracking.lag_s},
                      {"within_subject_r", method.tracking.within_subject_r}};
  json["group_means"] = Json::object();
  for (size_t k = 0; k < quantity.controls.size(); ++k) {
    const PartialCorrelation& partial = method.against_controls[k].partial;
    Json comparison = PairedComparisonJson(method.against_controls[k]);
    comparison["knows_more"] = method.against_controls[k].knows_more;
    if (k > 0) {
      comparison["following"] = {{"slope", partial.slope},
                                 {"r", partial.correlation.mean},
                                 {"interval", IntervalJson(partial.correlation.interval)}};
    }
    SetControlJson(quantity.controls[k].control, std::move(comparison), json);
  }
  if (method.oxygen && results.fda) AddOxygenJson(*method.oxygen, *results.fda, json);
  json["chosen_by_fold"] = run.chosen;
  json["notes"] = run.notes;
  return json;
}

}  // namespace smartphox
