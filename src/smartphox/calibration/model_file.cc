#include "smartphox/calibration/model_file.h"

#include <algorithm>

#include "smartphox/core/limits.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/files/problem_json.h"

namespace smartphox {
namespace {

constexpr std::string_view kFormat = "smartphox-model";
constexpr int kVersion = 1;

Series NumbersOrMissing(const Json& json, size_t count) {
  if (!json.is_array() || json.size() != count)
    Fail("is damaged: a list of {} numbers is expected", count);
  Series numbers;
  for (const Json& item : json) numbers.push_back(NumberOrMissing(item));
  return numbers;
}

FeatureOptions ReadFeatureOptions(const Json& json) {
  const Series band = NumberList(json.at("band_hz"), 2);
  if (!json.at("z").is_number_unsigned() || json.at("z") > 1000 ||
      !json.at("seed").is_number_unsigned()) {
    Fail("is damaged: 'z' and 'seed' must be whole numbers");
  }
  FeatureOptions options{.window_s = json.at("window_s"),
                         .depth = json.at("z"),
                         .band = {band[0], band[1]},
                         .seed = json.at("seed")};
  options.least_cluster_share = json.value("least_cluster_share", 0.0);
  options.keep_clipped_cells = json.value("keep_clipped_cells", false);
  options.keep_glitches = json.value("keep_glitches", false);
  options.check_pressure = json.value("check_pressure", false);
  options.SetChannels(json.at("channels"));
  options.Validate();
  return options;
}

Validation ReadValidation(const Json& json) {
  const Series interval = NumbersOrMissing(json.at("interval_95"), 2);
  Validation validation{NumberOrMissing(json.at("rmse")), interval[0], interval[1]};
  const Series boundaries =
      NumbersOrMissing(json.at("screening_boundaries"), kScreeningLevels.size());
  std::copy(boundaries.begin(), boundaries.end(), validation.boundaries.begin());
  validation.constant_rmse = NumberOrMissing(json.value("constant_rmse", Json()));
  return validation;
}

Model ReadFrom(const Json& json, const Method* users) {
  Model model{.choice = users != nullptr ? MethodChoice{users->name, users}
                                         : ParseMethod(json.at("method"))};
  if (model.choice.method == nullptr) Fail("is damaged: it names no fitted method");
  const Method& method = *model.choice.method;
  const Json& training = json.at("training");
  model.estimator = method.load(json.at("parameters"));
  model.validation = ReadValidation(json.at("validation"));
  model.feature_low = NumbersOrMissing(training.at("feature_low"), method.feature_count);
  model.feature_high = NumbersOrMissing(training.at("feature_high"), method.feature_count);
  if (training.at("windows").is_number_unsigned()) model.windows = training.at("windows");
  model.training_mean = NumberOrMissing(training.value("mean_spo2", Json()));
  model.features = ReadFeatureOptions(json.at("features"));
  if (const Json& cell = json.at("features").at("cell"); !cell.is_null())
    model.cell = ParsePixelSize(cell);
  model.subjects = training.at("subjects");
  model.recording_checksums = training.at("recording_sha256");
  model.frame_marks = training.value("frame_marks", std::vector<Series>());
  model.light = TrainingDistribution::FromJson(training.value("light", Json()));
  model.settings = training.at("capture");
  const Series bits =
      NumbersOrMissing(training.value("bits_a_pixel", Json::array({nullptr, nullptr})), 2);
  std::tie(model.least_bits, model.most_bits) = std::pair(bits[0], bits[1]);
  model.gain_shift = NumberOrMissing(json.value("gain_shift", Json()));
  model.synthetic = json.at("synthetic");
  model.problems = ProblemsFromJson(training.value("problems", Json::array()));
  return model;
}

}  // namespace

std::string FormatModel(const Model& model, const Provenance& provenance) {
  const FeatureOptions& features = model.features;
  const Validation& validation = model.validation;
  Json json = StartDocument(kFormat, kVersion, provenance);
  json["method"] = model.choice.name;
  json["fit"] = TextOrNull(model.choice.fit);
  json["synthetic"] = model.synthetic;
  json["reads_levels"] = model.ReadsLevels();
  json["gain_shift"] = model.gain_shift;
  json["spo2_range"] = {kLowestSpo2, kHighestSpo2};
  json["features"] = {{"window_s", features.window_s},
                      {"z", features.depth},
                      {"band_hz", {features.band.low_hz, features.band.high_hz}},
                      {"channels", features.ChannelsText()},
                      {"seed", features.seed},
                      {"least_cluster_share", features.least_cluster_share},
                      {"keep_clipped_cells", features.keep_clipped_cells},
                      {"keep_glitches", features.keep_glitches},
                      {"check_pressure", features.check_pressure},
                      {"cell", TextOrNull(model.cell ? FormatPixelSize(*model.cell) : "")}};
  json["validation"] = {{"rmse", validation.rmse},
                        {"constant_rmse", validation.constant_rmse},
                        {"interval_95", {validation.interval_low, validation.interval_high}},
                        {"screening_levels", kScreeningLevels},
                        {"screening_boundaries", validation.boundaries}};
  json["training"] = {
      {"subjects", model.subjects},         {"recording_sha256", model.recording_checksums},
      {"windows", model.windows},           {"mean_spo2", model.training_mean},
      {"capture", model.settings},          {"feature_low", model.feature_low},
      {"feature_high", model.feature_high}, {"problems", ProblemsToJson(model.problems)}};
  json["training"]["frame_marks"] = model.frame_marks;
  json["training"]["bits_a_pixel"] = {model.least_bits, model.most_bits};
  json["training"]["light"] = model.light.ToJson();
  json["parameters"] = model.estimator->Parameters();
  return FormatJson(json);
}

Model ParseModel(std::string_view text, const Method* users) {
  const Json json = ParseJson(text);
  RequireFormat(json, kFormat, kVersion);
  try {
    return ReadFields([&] { return ReadFrom(json, users); });
  } catch (const UsageError& error) {  // The file is at fault, not the command line.
    Fail("cannot be used: {}", error.what());
  }
}

StoredModel ReadModel(const Path& path) {
  const auto read = [&] { return ParseModel(DecodeText(ReadFile(path, limits::kJsonBytes))); };
  return {path, WithContext(path.string(), read)};
}

}  // namespace smartphox
