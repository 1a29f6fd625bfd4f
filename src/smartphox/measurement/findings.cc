#include "smartphox/measurement/findings.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

constexpr const char* kNoSpo2 = "no SpO2: ";

void AddRates(const Trace& trace, const FindingsOptions& options, Findings& findings) {
  VitalSource source{trace, findings.pulse};
  const auto add = [&](const Quantity& quantity, const std::string& name, Rate& chosen, auto& all) {
    for (const Method* method : VitalMethodsOf(quantity)) {
      const Rate rate = Apply(*method, source);
      all.emplace_back(method->name, rate.overall);
      if (method->name == name) chosen = rate;
    }
  };
  add(kHeartRate, options.heart_rate_method, findings.heart_rate, findings.heart_rate_by_method);
  add(kBreathing, options.breathing_method, findings.breathing, findings.breathing_by_method);
}

void AddWaveform(Findings& findings) {
  const PulseWave& waveform = findings.pulse.waveform;
  findings.wave_t.reserve(waveform.wave.size());
  findings.wave_percent.reserve(waveform.wave.size());
  for (ptrdiff_t i = 0; i < std::ssize(waveform.wave); ++i) {
    if (waveform.grid.HasGap(i, i + 1)) continue;
    findings.wave_t.push_back(waveform.clock.ToReal(i / kWaveRateHz));
    findings.wave_percent.push_back(100 * waveform.wave[i]);
  }
}

void CheckFindingsOptions(const FindingsOptions& options) {
  const auto require = [](const char* kind, const std::string& name,
                          const std::vector<std::string>& names) {
    if (!IsAmong(names, name))
      FailUsage("there is no {} method {}; choose from {}", kind, Quoted(name), Join(names, ", "));
  };
  require("heart-rate", options.heart_rate_method, VitalMethodNames(kHeartRate));
  require("breathing", options.breathing_method, VitalMethodNames(kBreathing));
  if (!options.ratio_method.empty()) require("ratio", options.ratio_method, RatioMethodNames());
  if (options.start_s >= options.end_s) FailUsage("--start must be before --end");
  if (options.start_s > 0 && !options.accelerometer.empty())
    FailUsage("--accelerometer counts from the recording's start, so it cannot go with --start");
  if (!IsMissing(options.reference_spo2) && !options.model)
    FailUsage("--reference-spo2 corrects a model's estimate, so it needs --model");
}

Trace ColoursOf(const Trace& trace) {
  Trace colours{trace.t, trace.rgb, trace.grid,
                std::vector<float>(trace.cells.size() / trace.frames())};
  const size_t count = std::min<size_t>(trace.frames(), 100);
  for (size_t k = 0; k < count; ++k) {
    const size_t first = trace.CellIndex(k * trace.frames() / count, 0, 0);
    for (size_t i = 0; i < colours.cells.size(); ++i)
      colours.cells[i] += trace.cells[first + i] / count;
  }
  return colours;
}

void AddWarnings(const FindingsOptions& options, Findings& findings) {
  const Oxygen& oxygen = findings.oxygen;
  std::vector<std::string>& caveats = findings.caveats;
  if (!findings.pulse.doubt.empty()) caveats.push_back(findings.pulse.doubt);
  if (options.model && options.model->synthetic)
    caveats.emplace_back(
        "the model was fitted on synthetic data, so its SpO2 says nothing about a person");
  if (oxygen.assumes_lock) {
    caveats.emplace_back(
        "this reading holds only if exposure and white balance were locked: the model reads the "
        "levels, and a clip of under five minutes cannot show that they were");
  }
  std::vector<std::string>& warnings = findings.warnings = findings.annotations.Warnings();
  if (IsMissing(findings.heart_rate.overall)) {
    std::erase(warnings, findings.heart_rate.reason);  // A false time is among them.
    warnings.push_back("no heart rate: " + findings.heart_rate.reason);
  }
  Append(warnings, caveats);
  if (IsMissing(oxygen.ratio.overall) && !findings.pulse.beats.empty())
    warnings.push_back("no ratio: " + oxygen.ratio.reason);
  if (IsMissing(oxygen.spo2.overall) && !findings.lacks_model)
    warnings.push_back(kNoSpo2 + oxygen.spo2.reason);
}

Findings ExamineWhole(const Trace& filmed, const FindingsOptions& options) {
  const std::optional<Model>& model = options.model;
  const FeatureOptions& features = model ? model->features : options.features;
  const auto assessment = std::make_shared<Assessment>(filmed, features.channels());
  const Trace& trace = assessment->trace();
  std::optional<Accelerometer> accelerometer;
  if (!options.accelerometer.empty())
    accelerometer.emplace(options.accelerometer, options.recording.table);
  if (accelerometer && accelerometer->duration_s() < trace.duration_s() - 5) {
    assessment->annotations.Add(
        {AnnotationKind::kNote,
         fmt::format("the accelerometer table ends at {:.0f} s, so later movement is not seen",
                     accelerometer->duration_s())});
  }
  Findings findings{.description = DescribeCapture(filmed),
                    .synthetic = trace.capture.synthetic || (model && model->synthetic),
                    .pulse = Pulse(*assessment),
                    .capture = PilotCheck(*assessment),
                    .saturated_by_cell = assessment->saturated_by_cell,
                    .colours = ColoursOf(filmed),
                    .lacks_model = !model};
  AddRates(trace, options, findings);
  findings.hrv = MeasureHrv(findings.pulse);
  AddWaveform(findings);
  findings.quality =
      MeasureQuality(findings.pulse, accelerometer ? &*accelerometer : nullptr, *assessment);
  findings.annotations = assessment->annotations;
  FeatureSource source(assessment, features);
  findings.oxygen = MeasureOxygen(source, findings.pulse, options, findings.annotations);
  AddWarnings(options, findings);
  return findings;
}

}  // namespace

std::vector<std::string> Findings::AllWarnings() const {
  std::vector<std::string> all = warnings;
  if (lacks_model) all.push_back(kNoSpo2 + oxygen.spo2.reason);
  return all;
}

std::vector<std::string> RatioMethodNames() {
  std::vector<std::string> names;
  for (const Method* method : PlainRatioMethods()) names.emplace_back(method->name);
  return names;
}

Trace ReadForExamining(const Path& recording, const FindingsOptions& options) {
  CheckFindingsOptions(options);  // Before a long decoding.
  RecordingOptions reading = options.recording;
  if (options.model && !reading.extract.cell) reading.extract.cell = options.model->cell;
  return ReadRecording(recording, reading, ResolveJobs(options.jobs));
}

Findings Examine(const Path& recording, const FindingsOptions& options) {
  const Trace trace = ReadForExamining(recording, options);
  return WithContext(recording.string(), [&] { return Examine(trace, options); });
}

Findings Examine(const Trace& trace, const FindingsOptions& options) {
  CheckFindingsOptions(options);
  if (IsMissing(options.start_s) && IsMissing(options.end_s)) return ExamineWhole(trace, options);
  Trace part = trace;
  if (!CutTrace(options.start_s - 1e-6, options.end_s + 1e-6, part))
    Fail("lasts {:.1f} s, so --start and --end leave nothing of it", trace.duration_s());
  const double start_s = part.t.front();
  for (double& time_s : part.t) time_s -= start_s;
  Findings findings = ExamineWhole(part, options);
  findings.start_s = start_s;
  findings.description +=
      fmt::format("; the part from {:.1f} to {:.1f} s", start_s, start_s + part.duration_s());
  return findings;
}

}  // namespace smartphox
