#include "smartphox/report/evaluation/report_json.h"

#include "smartphox/io/files/problem_json.h"
#include "smartphox/report/evaluation/methods_paragraph.h"
#include "smartphox/report/evaluation/statistics_json.h"

namespace smartphox {
namespace {

constexpr int kVersion = 1;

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

Json SplitJson(const Evaluation& evaluation) {
  const DataSplit& split = evaluation.split;
  return {{"kind", split.KindName()},
          {"column", TextOrNull(split.column)},
          {"folds", split.folds.size()}};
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
    Json one = AgreementJson(score.agreement);
    one["constant"] = PairedComparisonJson(score.against_constant);
    one["better_than_constant"] = score.is_informed;
    one["gives_answer_away"] = score.gives_answer_away;
    SetControlJson(score.control, std::move(one), json);
  }
  return json;
}

Json ComparisonsJson(const QuantityScore& main) {
  Json json = Json::array();
  for (const auto& [a, b, test] : main.comparisons) {
    json.push_back({{"a", a},
                    {"b", b},
                    {"subjects", test.count},
                    {"mae_difference", test.mean},
                    {"interval", IntervalJson(test.interval)},
                    {"p_value", test.p_value}});
  }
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
  json["comparisons"] = ComparisonsJson(results.main());
  json["personal"] = Json::object();
  for (size_t k = 0; k < results.personal.size(); ++k) {
    json["personal"][evaluation.personal[k].protocol] = {
        {"description", evaluation.personal[k].description},
        {"methods", PartsJson(results.personal[k])}};
  }
  json["sweeps"] = Json::object();
  for (const Sweep& sweep : evaluation.sweeps) {
    for (const auto& [method, points] : sweep.methods) {
      for (const Sweep::Point& point : points) {
        Json& result = json["sweeps"][sweep.key][method][point.label] =
            AgreementJson(point.agreement);
        result["intervals"]["rmse"] = IntervalJson(point.agreement.intervals.rmse);
      }
    }
  }
}

}  // namespace

std::string ReportJson(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  Json json = {{"verdict",
                {{"status", TextOrNull(results.verdict.StatusName())},
                 {"problems", ProblemsToJson(evaluation.problems)},
                 {"excluded", ExclusionsJson(results)},
                 {"best_method", results.main().headline().name()},
                 {"answer", results.verdict.answer},
                 {"limits", results.verdict.limits},
                 {"shortfalls", Json::array()}}}};
  for (const Shortfall& shortfall : results.verdict.shortfalls)
    json["verdict"]["shortfalls"].push_back({{"code", shortfall.code}, {"text", shortfall.text}});
  json.update(StartDocument("smartphox-report", kVersion, results.provenance));
  json["synthetic"] = evaluation.synthetic;
  json["protocol"] = std::array{evaluation.split.KindName(), "model", "pairs",
                                "heart-rate"}[static_cast<size_t>(evaluation.protocol)];
  json["split"] = SplitJson(evaluation);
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
