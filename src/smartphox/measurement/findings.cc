#include "smartphox/measurement/findings.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/measurement/oxygen.h"
#include "smartphox/trace/capture_check.h"

namespace smartphox {
namespace {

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

Findings ExamineWhole(const Trace& trace, const FindingsOptions& options) {
  const std::optional<Model>& model = options.model;
  std::optional<Accelerometer> accelerometer;
  if (!options.accelerometer.empty())
    accelerometer.emplace(options.accelerometer, options.recording.table);
  Pulse pulse(trace);
  const PilotCheck capture(trace, pulse);
  Findings findings{.description = DescribeCapture(trace),
                    .synthetic = trace.capture.synthetic || (model && model->synthetic),
                    .pulse = std::move(pulse),
                    .capture = capture,
                    .warnings = capture.review.faults};
  AddRates(trace, options, findings);
  findings.hrv = HrvOf(trace, findings.pulse);
  AddWaveform(findings);
  findings.quality =
      AssessQuality(trace, findings.pulse, accelerometer ? &*accelerometer : nullptr);
  if (IsMissing(findings.heart_rate.overall)) {
    std::erase(findings.warnings, findings.heart_rate.reason);  // A false time is among them.
    findings.warnings.push_back("no heart rate: " + findings.heart_rate.reason);
  } else {
    if (!findings.pulse.doubt.empty()) findings.warnings.push_back(findings.pulse.doubt);
    Append(findings.warnings, QualityWarnings(findings.quality));
  }
  if (accelerometer && accelerometer->duration_s() < trace.duration_s() - 5) {
    findings.warnings.push_back(
        fmt::format("the accelerometer table ends at {:.0f} s, so later movement is not seen",
                    accelerometer->duration_s()));
  }
  findings.oxygen = MeasureOxygen(trace, findings.pulse, options, findings.warnings);
  return findings;
}

}  // namespace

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
