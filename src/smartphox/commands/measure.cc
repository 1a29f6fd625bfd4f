#include "smartphox/measure.h"

#include "smartphox/commands/boundary.h"
#include "smartphox/commands/measure_run.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/commands/study_options.h"
#include "smartphox/core/log.h"
#include "smartphox/io/files/json.h"
#include "smartphox/report/measurement/findings_report.h"

namespace smartphox {
namespace {

Measurement Publish(const std::shared_ptr<const Findings>& findings, const std::string& name,
                    const Provenance& provenance) {
  const auto known = [](double value) {
    return IsMissing(value) ? std::nullopt : std::optional(value);
  };
  const Oxygen& oxygen = findings->oxygen;
  Series beats_s;
  for (const Beat& beat : findings->pulse.beats) beats_s.push_back(findings->start_s + beat.time_s);
  std::vector<bool> in_doubt(oxygen.marks.size());
  for (size_t second = 0; second < in_doubt.size(); ++second)
    in_doubt[second] = oxygen.IsInDoubt(second);
  return {known(findings->heart_rate.overall),
          known(findings->breathing.overall),
          known(findings->hrv.rmssd_ms),
          known(findings->hrv.sdnn_ms),
          known(oxygen.ratio.overall),
          known(oxygen.spo2.overall),
          findings->AllWarnings(),
          FindingsJson(*findings, provenance),
          oxygen.doubts,
          beats_s,
          findings->heart_rate.per_second,
          oxygen.spo2.per_second,
          FindingsText(*findings),
          [=] { return FindingsHtml(*findings, name, provenance); },
          known(oxygen.spo2_min),
          in_doubt,
          findings->annotations.UnusableBecause()};
}

void WriteFindings(const Findings& findings, const std::string& name, const MeasureFiles& files,
                   const Outputs& outputs, const Provenance& provenance) {
  if (!files.rr_map.empty()) WithContext(name, [&] { WriteRrMap(findings, files.rr_map); });
  if (!files.seconds.empty()) outputs.Write(files.seconds, FindingsCsv(findings));
  if (!files.beats.empty()) outputs.Write(files.beats, BeatsCsv(findings));
  if (!files.waveform.empty()) outputs.Write(files.waveform, WaveformCsv(findings));
  if (!files.page.empty())
    outputs.Write(files.page, FindingsHtml(findings, Path(name).filename().string(), provenance));
  if (files.summary.empty()) return;
  Json document = FindingsDocument(findings, provenance);
  document["file"] = name;
  outputs.Write(files.summary, SummaryCsv(Json::array({document})));
}

struct MeasureJob {
  MeasureJob() {
    set.Files("RECORDING", recordings, "Videos, traces or colour means, or folders of them");
    set.Required();
    set.File("--model", "MODEL.json", model,
             "A calibration for this phone; it brings its own feature options");
    set.File("-o,--output", "FILE.csv", files.seconds, "Write a row for each second");
    set.File("--summary", "FILE.csv", files.summary, "Write a row for each recording");
    set.File("--beats", "FILE.csv", files.beats,
             "Write a row for each beat, with whether HRV used it");
    set.File("--waveform", "FILE.csv", files.waveform, "Write the pulse waveform");
    set.Flag("--json", files.json, "Print the result as JSON; a list for several recordings");
    set.File("--report", "FILE.html", files.page, "Write a page with charts of one recording");
    set.File("--rr-map", "FILE.npz", files.rr_map,
             "Write each second's RR Map, with the cells that Meta-ROI chose");
    set.Number("--start", options.start_s, 0, 1e6, "Measure only from this second on");
    set.Number("--end", options.end_s, 0, 1e6, "Measure only up to this second");
    set.Choice("--hr-method", options.heart_rate_method, VitalMethodNames(kHeartRate),
               "Heart-rate method");
    set.Choice("--breathing-method", options.breathing_method, VitalMethodNames(kBreathing),
               "Breathing method");
    set.Choice("--ratio-method", options.ratio_method, RatioMethodNames(),
               "Method behind the ratio, in place of the model's, meta-roi or full-frame");
    set.Number("--reference-spo2", options.reference_spo2, 50, 100,
               "An oximeter's reading in the first 20 s, to correct this person's offset");
    set.File("--accelerometer", "FILE.csv", options.accelerometer,
             "Time, x, y and z from the recording's start, to tell movement from pressure");
    AddJobsOption(set, options.jobs);
    AddFeatureOptions(set, options.features);
    AddRecordingOptions(set, options.recording);
  }

  int Run() {
    if (!model.empty()) options.model = OpenModel(set, model).model;
    MeasureRecordings(recordings, options, files, set.outputs(), set.provenance());
    return 0;
  }

  // For the library. `examine` gives the findings of the recording `file`, which may have no name.
  template <typename Examiner>
  Measurement MeasureOne(const MeasureOptions& given, const Path& file, const Examiner& examine) {
    Settings settings = given.settings;
    if (!given.model.empty()) settings["model"] = given.model.string();
    if (given.fps) settings["fps"] = fmt::format("{}", *given.fps);
    if (given.jobs > 0) settings["jobs"] = std::to_string(given.jobs);
    set.Apply(settings);
    if (!model.empty()) options.model = OpenModel(set, model).model;
    AdaptedModel custom;
    if (given.custom_model) {
      custom = OpenModel(set, *given.custom_model);
      options.model = custom.stored.model;
    }
    for (const Path& input : {file, options.accelerometer}) set.outputs().Protect(input);
    set.outputs().CheckAll(files.All());
    const auto findings = std::make_shared<const Findings>(examine());
    const std::string name = file.empty() ? "the trace" : file.string();
    for (const std::string& warning : findings->warnings)
      LogWarning(fmt::format("{}: {}", name, warning));
    ThrowIfCancelled();
    WriteFindings(*findings, name, files, set.outputs(), set.provenance());
    return Publish(findings, Path(name).filename().string(), set.provenance());
  }

  OptionSet set;
  std::vector<Path> recordings;
  Path model;
  MeasureFiles files;
  FindingsOptions options;
};

}  // namespace

Command MeasureCommand() {
  return CommandOf<MeasureJob>(
      "smartphox-measure",
      "Measure heart rate, rhythm, HRV, breathing and signal quality in recordings, and "
      "SpO2 with a model.",
      {"smartphox-measure clip.mp4",
       "smartphox-measure clip.mp4 --model model.json -o seconds.csv --report clip.html",
       "smartphox-measure clips --summary summary.csv"});
}

Measurement Measure(const Path& recording, const MeasureOptions& options) {
  return Serve(options.monitor, [&] {
    MeasureJob job;
    return job.MeasureOne(options, recording, [&] { return Examine(recording, job.options); });
  });
}

Measurement MeasureRecording(const Recording& recording, const MeasureOptions& options) {
  return Serve(options.monitor, [&] {
    MeasureJob job;
    return job.MeasureOne(options, {}, [&] { return Examine(recording.trace(), job.options); });
  });
}

}  // namespace smartphox
