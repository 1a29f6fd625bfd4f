#include "smartphox/commands/study_options.h"

#include <fmt/format.h>

#include "smartphox/calibration/model_file.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/core/error.h"
#include "smartphox/study/trace_plan.h"

namespace smartphox {
namespace {

void RecordModelOptions(OptionSet& set, const FeatureOptions& features) {
  set.Overrule("window", fmt::format("{}", features.window_s), "the model");
  set.Overrule("depth", std::to_string(features.depth), "the model");
  set.Overrule("least-share", fmt::format("{}", features.least_cluster_share), "the model");
  set.Overrule("keep-clipped", features.keep_clipped_cells ? "true" : "false", "the model");
  set.Overrule("keep-glitches", features.keep_glitches ? "true" : "false", "the model");
  set.Overrule("band", features.BandText(), "the model");
  set.Overrule("channels", features.ChannelsText(), "the model");
  set.Overrule("seed", std::to_string(features.seed), "the model");
}

}  // namespace

void AddFeatureOptions(OptionSet& set, FeatureOptions& options) {
  set.Group("Features");
  set.Number("-w,--window", options.window_s, kShortestWindowS, kLongestWindowS,
             "Window w in seconds");
  set.Number("-z,--depth", options.depth, kLeastDepth, kMostDepth,
             "Z, the number of windows in an RR Map");
  set.Number("--least-share", options.least_cluster_share, 0, 1,
             "Least share of the cells in the Meta-ROI's cluster; its paper has none");
  set.Flag("--keep-clipped", options.keep_clipped_cells,
           "Keep clipped cells in the Meta-ROI's search, as its paper does");
  set.Flag("--keep-glitches", options.keep_glitches,
           "Leave black frames and exposure steps unmended, as the papers do");
  set.Parsed("--band", "LOW-HIGH", options.BandText(), "Pass band of the pulse in hertz",
             [&options](const std::string& text) {
               options.SetBand(text);
               options.Validate();
             });
  set.Parsed("--channels", "A/B", options.ChannelsText(), "Numerator and denominator of the ratio",
             [&options](const std::string& text) { options.SetChannels(text); });
  set.Number("--seed", options.seed, 0, UINT32_MAX, "Seed of everything random");
}

void AddStudyOptions(OptionSet& set, StudyOptions& options) {
  SessionOptions& session = options.session;
  AddJobsOption(set, options.jobs);
  set.Group("Studies");
  set.Number("--floor", options.floor, 0, 100, "Leave out references below this SpO2");
  set.Parsed(
      "--where", "COLUMN=VALUE", "",
      "Use only the rows with this value. Repeat it for more columns, or for more values of one",
      [&options](const std::string& text) { ParseWhere(text, options.where); });
  set.Repeatable();
  set.File("--root", "DIR", options.root,
           "Where the study's relative paths start (default: the folder of its table)");
  set.File("--traces", "DIR", session.traces,
           "Where traces are reused from and stored (default: traces beside each video)");
  set.Parsed("--offset", "OFFSET", "",
             "Replace every offset of the study: seconds, auto, clock or audio",
             [&session](const std::string& text) { session.offset = ParseOffset(text); });
  set.Number("--lag", session.lag_s, -120, 120,
             "Seconds by which the oximeter shows SpO2 later than the offset says; the pulse is "
             "not moved");
  set.Parsed("--inlier", "X", "auto",
             "RANSAC's tolerance in % SpO2, or auto to follow the data's scatter",
             [&percent = options.fit.curve.inlier_percent](const std::string& text) {
               percent = text == "auto" ? kMissing : NumberWithin(text, 0.1, 50);
             });
  set.Number("--epochs", options.fit.epochs, 1, 10000, "Most epochs of the CNN");
  AddFeatureOptions(set, options.features);
  AddRecordingOptions(set, session.recording);
  AddLogOptions(set, session.log, session.clock);
}

void FinishStudyOptions(const OptionSet& set, StudyOptions& options) {
  options.session.log.table = options.session.recording.table;
  options.session.provenance = set.provenance();
  ExtractOptions& extract = options.session.recording.extract;
  for (const char* name : {"matrix", "range"}) {
    if (set.Given(name) && !extract.Settings().contains(name))
      extract.named_defaults.emplace_back(name);
  }
  options.fit.curve.seed = options.features.seed;
}

StoredModel OpenModel(OptionSet& set, const Path& path) {
  StoredModel stored = ReadModel(path);
  set.outputs().Protect(path);
  RecordModelOptions(set, stored.model.features);
  return stored;
}

AdaptedModel OpenModel(OptionSet& set, const CustomModel& custom) {
  if (set.Given("model")) FailUsage("give a model's file or a custom model, and not both");
  AdaptedModel adapted = AdaptModel(custom);
  RecordModelOptions(set, adapted.stored.model.features);
  return adapted;
}

Study OpenStudy(OptionSet& set, const Path& path, const StudyOptions& options) {
  Study study = ReadStudy(path, options.session.log.table, options.where, options.root);
  ProtectStudy(study, options.session.traces, set.outputs());
  return study;
}

}  // namespace smartphox
