#include "smartphox/io/files/json.h"
#include "smartphox/io/files/problem_json.h"
#include "smartphox/report/evaluation/metrics.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

constexpr int kVersion = 1;

// With the intervals that one of the outlets `intervals` shows; by default with all.
Json JsonOf(const Metrics& metrics, std::optional<unsigned> intervals = {}) {
  Json json;
  for (const auto& [key, value, label, ends, column] : metrics) {
    if (key.empty()) continue;
    json[Json::json_pointer("/" + key)] = column.style == Metric::Style::kFlag ? Json(value > 0)
                                          : column.style == Metric::Style::kCount
                                              ? Json(static_cast<size_t>(value))
                                              : Json(value);
    if (!ends || (intervals && (column.interval_in & *intervals) == 0)) continue;
    const std::string path = ends->key == nullptr ? "intervals/" + key : ends->key;
    json[Json::json_pointer("/" + path)] = {ends->interval.low, ends->interval.high};
  }
  return json;
}

Json PartsJson(const Parts& parts, bool are_groups = false) {
  Json::object_t json;  // Names are distinct, and a search for each would be slow.
  for (const Part& part : parts) {
    json.emplace_back(part.name, JsonOf(MetricsOf(part), are_groups ? kGroupCsv : Outlet()));
    if (are_groups) json.back().second["too_few_subjects"] = part.HasTooFewSubjects();
  }
  return json;
}

Json ScreeningJson(const Screening& level) {
  Json json = JsonOf(MetricsOf(level, level.at_level));
  Metrics tuned = MetricsOf(level, level.tuned);
  std::erase_if(tuned, [](const Metric& metric) { return metric.column.in != kAnyOutlet; });
  json["tuned"] = JsonOf(tuned);
  json["roc"] = Json::array();
  for (const RocPoint& point : level.curve)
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

Json ShareByToneJson(const ShareByTone& shares) {
  Json json = JsonOf(MetricsOf(shares.all));
  json["by_skin_tone"] = Json::object();
  for (const auto& [band, share] : shares.by_tone)
    json["by_skin_tone"][band] = JsonOf(MetricsOf(share));
  return json;
}

void AddOxygenJson(const OxygenScore& oxygen, const FdaStudy& study, Json& json) {
  const FdaVerdict& fda = oxygen.fda;
  json["fda"] = {{"threshold", study.profile->threshold},
                 {"below_threshold", fda.below_threshold},
                 {"arms", fda.arms},
                 {"judged", fda.judged},
                 {"subjects_needed", fda.subjects_needed ? Json(*fda.subjects_needed) : Json()}};
  json["by_decade"] = PartsJson(oxygen.by_range, true);
  json["by_floor"] = PartsJson(oxygen.by_floor);
  json["by_mark"] = PartsJson(oxygen.by_mark);
  json["missed_hypoxaemia"] = ShareByToneJson(oxygen.missed);
  json["occult_hypoxaemia"] = ShareByToneJson(oxygen.occult);
  json["differential_bias"] =
      study.tones ? DifferentialBiasJson(oxygen.differential_bias, *study.tones) : Json();
  for (const Screening& screening : oxygen.screening)
    json["screening"][fmt::format("{:g}", screening.level)] = ScreeningJson(screening);
}

// A control's member of an object.
Json& MemberOf(const Control& control, Json& json) {
  return (control.kind == Control::Kind::kGroup ? json["group_means"] : json)[control.name];
}

Json MethodJson(const Results& results, const QuantityScore& quantity, const MethodScore& method) {
  const MethodRun& run = *method.run;
  Json json = JsonOf(MetricsOf(method));
  json["by_subject"] = PartsJson(method.errors.by_subject);
  for (const char* key : {"declined", "by_group", "group_means"}) json[key] = Json::object();
  for (const auto& [reason, instants] : run.declined_at) json["declined"][reason] = instants.size();
  for (const auto& [column, groups] : method.errors.by_group)
    json["by_group"][column] = PartsJson(groups, true);
  for (size_t k = 0; k < quantity.controls.size(); ++k) {
    const Control& control = quantity.controls[k].control;
    MemberOf(control, json) = JsonOf(MetricsOf(method.against_controls[k], control));
  }
  if (method.oxygen && results.fda) AddOxygenJson(*method.oxygen, *results.fda, json);
  for (const auto& [feature, per_unit, per_sd] : run.weights)
    json["weights"][feature] = {{"per_unit", per_unit}, {"per_sd", per_sd}};
  json["departures"] = TextOrNull(run.about.departures);
  json["summary"] = run.about.summary;
  json["from_user"] = run.about.from_user;
  json["chosen_by_fold"] = run.chosen;
  json["notes"] = run.notes;
  return json;
}

Json ExclusionsJson(const Results& results) {
  Json rows = Json::array();
  for (const StudyRow& row : results.evaluation.excluded)
    rows.push_back(
        {{"subject", row.subject}, {"recording", row.recording_name}, {"reason", row.exclude}});
  const Exclusions& counts = results.exclusions;
  return {{"recordings", counts.recordings},
          {"subjects", counts.subjects},
          {"trimmed", counts.trimmed},
          {"unaligned", counts.unaligned},
          {"rows", rows}};
}

Json DiagnosisJson(const Diagnosis& diagnosis) {
  constexpr std::array kKinds = {"", "offset", "slope", "noise"};
  return {{"dominant_subjects", diagnosis.dominant},
          {"rmse_without_them", diagnosis.rmse_without},
          {"largest_part", TextOrNull(kKinds[static_cast<size_t>(diagnosis.kind)])},
          {"reference_late_s", diagnosis.late_s}};
}

Json StudyJson(const Results& results) {
  const QuantityRun& run = *results.main().run;
  const Pairs& pairs = run.pairs;
  const CommonLag& lag = results.evaluation.common_lag;
  const FdaStudy fda = results.fda.value_or(FdaStudy());
  Json checks = Json::array();
  for (const StudyCheck& check : fda.checks) {
    checks.push_back({{"name", check.name},
                      {"required", check.required},
                      {"found", check.found},
                      {"met", check.met ? Json(*check.met) : Json()}});
  }
  Json unpaired = Json::object();
  if (run.without_reference > 0) unpaired["no reference"] = run.without_reference;
  if (run.below_floor.pairs > 0) unpaired["reference below the floor"] = run.below_floor.pairs;
  Json where = Json::object();
  for (const auto& [column, value] : results.evaluation.options.where)
    where[column].push_back(value);
  return {{"quantity", run.quantity().key},
          {"subjects", pairs.SubjectsWithInstants()},
          {"recordings", pairs.recordings.size()},
          {"pairs", pairs.size()},
          {"where", where},
          {"floor", results.evaluation.options.floor},
          {"reference_range", {Min(pairs.reference), Max(pairs.reference)}},
          {"unpaired", unpaired},
          {"skin_tone_scale", fda.tones ? Json(fda.tones->scale) : Json()},
          {"excluded", ExclusionsJson(results)},
          {"common_lag",
           {{"seconds", lag.seconds},
            {"pulse_difference_without", lag.without_bpm},
            {"pulse_difference_with", lag.with_bpm}}},
          {"checks", checks}};
}

Json FdaJson(const FdaStudy& fda, const QuantityScore& main) {
  const FdaProfile& profile = *fda.profile;
  return {{"profile", profile.name},
          {"title", profile.title},
          {"threshold", profile.threshold},
          {"judges", profile.is_draft ? "the upper end of the RMSE's 95 % interval" : "the RMSE"},
          {"constant_rmse", main.controls[0].agreement.rmse},
          {"constant_below_threshold", fda.constant_is_below}};
}

Json ControlsJson(const QuantityScore& main) {
  Json json;
  for (const ControlScore& score : main.controls) {
    Json& one = MemberOf(score.control, json) = JsonOf(MetricsOf(score.agreement), 0);
    one["constant"] = JsonOf(MetricsOf(score.against_constant));
    one["better_than_constant"] = score.is_informed;
    one["gives_answer_away"] = score.gives_answer_away;
  }
  return json;
}

Json ComparisonJson(const MethodComparison& comparison) {
  Json json = {{"a", comparison.a}, {"b", comparison.b}};
  json.update(JsonOf(MetricsOf(comparison.test)));
  return json;
}

Json RecordingsJson(const Evaluation& evaluation) {
  Json json = Json::array();
  for (const PairedRecording& recording : evaluation.recordings) {
    const Alignment& alignment = recording.reference.alignment;
    json.push_back({{"subject", recording.row.subject},
                    {"recording", recording.row.recording_name},
                    {"reference", recording.row.reference_name},
                    {"offset_s", alignment.offset_s},
                    {"offset_method", alignment.method},
                    {"offset_confidence", alignment.confidence},
                    {"offset_detail", TextOrNull(alignment.detail)},
                    {"left_out_because", TextOrNull(recording.reference.fault)},
                    {"offset_check", recording.reference.check.Name()},
                    {"pulse_offset_s", recording.reference.check.pulse_offset_s},
                    {"start_s", recording.row.start_s},
                    {"end_s", recording.row.end_s},
                    {"capture", recording.description},
                    {"usable_for_spo2", recording.conditions.annotations.IsUsable()},
                    {"unusable_because", recording.conditions.annotations.UnusableBecause()},
                    {"extract_options", TextOrNull(recording.extract_options.value_or(""))},
                    {"log", recording.log_description}});
  }
  return json;
}

void AddScores(const Results& results, Json& json) {
  const Evaluation& evaluation = results.evaluation;
  const auto key_of = [](const Quantity& quantity) {
    return &quantity == &kSpo2 ? "methods" : quantity.key;
  };
  for (const Quantity* quantity : kQuantities) json[key_of(*quantity)] = Json::object();
  for (const QuantityScore& quantity : results.quantities) {
    for (const MethodScore& method : quantity.methods)
      json[key_of(quantity.quantity())][method.name()] = MethodJson(results, quantity, method);
  }
  json["comparisons"] = Json::array();
  for (const MethodComparison& comparison : results.main().comparisons)
    json["comparisons"].push_back(ComparisonJson(comparison));
  Json& planned_json = json["planned_comparison"];
  if (const auto& planned = results.main().planned) {
    const size_t needed = SubjectsNeeded(planned->test.mean, planned->test.sd);
    planned_json = ComparisonJson(*planned);
    planned_json["subjects_needed"] = needed > 0 ? Json(needed) : Json();
  }
  json["personal"] = Json::object();
  for (size_t k = 0; k < results.personal.size(); ++k) {
    json["personal"][evaluation.personal[k].protocol] = {
        {"description", evaluation.personal[k].description},
        {"methods", PartsJson(results.personal[k])}};
  }
  Json& stress_json = json["stress"] = Json::object();
  for (const StressRun& stress : evaluation.stress) {
    for (size_t m = 0; m < stress.methods.size(); ++m) {
      const auto& [rmse, coverage, marked_share, unmarked_wrong_share] = stress.methods[m];
      stress_json[stress.fault.name][results.main().methods[m].name()] = {
          {"rmse", rmse},
          {"coverage", coverage},
          {"marked_share", marked_share},
          {"unmarked_wrong_share", unmarked_wrong_share}};
    }
  }
  json["sweeps"] = Json::object();
  for (const Sweep& sweep : evaluation.sweeps) {
    for (const auto& [method, points] : sweep.methods) {
      for (const Sweep::Point& point : points)
        json["sweeps"][sweep.key][method][point.label] =
            JsonOf(MetricsOf(point.agreement), kMainTable);
    }
  }
}

}  // namespace

std::string ErrorsJson(const Errors& errors) {
  Json json = JsonOf(MetricsOf(errors));
  if (!errors.by_subject.empty()) json["by_subject"] = PartsJson(errors.by_subject);
  return FormatJson(json);
}

std::string ReportJson(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  Json json = {{"verdict",
                {{"status", TextOrNull(results.verdict.StatusName())},
                 {"problems", ProblemsToJson(evaluation.problems)},
                 {"excluded", ExclusionsJson(results)},
                 {"best_method", results.main().headline().name()},
                 {"answer", results.verdict.answer},
                 {"comparison", TextOrNull(results.verdict.comparison)},
                 {"why", results.verdict.diagnosis.sentences},
                 {"diagnosis", DiagnosisJson(results.verdict.diagnosis)},
                 {"limits", results.verdict.limits},
                 {"shortfalls", Json::array()}}}};
  for (const Shortfall& shortfall : results.verdict.shortfalls)
    json["verdict"]["shortfalls"].push_back({{"code", shortfall.code}, {"text", shortfall.text}});
  json.update(StartDocument("smartphox-report", kVersion, results.provenance));
  json["synthetic"] = evaluation.synthetic;
  json["protocol"] = std::array{evaluation.split.KindName(), "model", "pairs",
                                "heart-rate"}[static_cast<size_t>(evaluation.protocol)];
  json["split"] = {{"kind", evaluation.split.KindName()},
                   {"column", TextOrNull(evaluation.split.column)},
                   {"folds", evaluation.split.folds.size()}};
  json["fda"] = results.fda ? FdaJson(*results.fda, results.main()) : Json();
  json["trained_on_test"] = evaluation.trained_on_test;
  json["study"] = StudyJson(results);
  json["controls"] = ControlsJson(results.main());
  AddScores(results, json);
  json["skipped"] = Json::object();
  for (const auto& [name, reason] : evaluation.skipped) json["skipped"][name] = reason;
  json["recordings"] = RecordingsJson(evaluation);
  json["input_sha256"] = evaluation.checksums;
  json["warnings"] = evaluation.warnings;
  json["methods_paragraph"] = MethodsParagraph(results);
  return FormatJson(json);
}

}  // namespace smartphox
