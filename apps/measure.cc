#include "common/options.h"
#include "common/study_options.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/report/measurement/findings_page.h"
#include "smartphox/report/measurement/findings_report.h"
#include "smartphox/vitals/heart_rate_methods.h"

namespace smartphox {

int Run(Command& command) {
  Path recording;
  Path model;
  Path output;
  Path report;
  bool json = false;
  FindingsOptions options;
  std::vector<std::string> heart_rate_methods;
  for (const HeartRateMethod& method : HeartRateMethods())
    heart_rate_methods.emplace_back(method.name);
  command.Describe("smartphox-measure",
                   "Measure heart rate, HRV, breathing and signal quality in one recording, and "
                   "SpO2 with a model.",
                   "smartphox-measure clip.mp4\nsmartphox-measure clip.mp4 --model model.json -o "
                   "seconds.csv --report clip.html");
  command.File("RECORDING", "", recording, "A video, a trace, or colour means");
  command.Required();
  command.File("--model", "MODEL.json", model,
               "A calibration for this phone; it brings its own feature options");
  command.File("-o,--output", "FILE.csv", output, "Write a row for each second");
  command.Flag("--json", json, "Print the result as JSON");
  command.File("--report", "FILE.html", report, "Write a page with charts");
  command.Choice("--hr-method", options.heart_rate_method, heart_rate_methods, "Heart-rate method");
  command.Choice("--breathing-method", options.breathing_method,
                 {"default", "vfcdm-fm", "vfcdm-am"}, "Breathing method");
  command.Number("--reference-spo2", options.reference_spo2, 50, 100,
                 "An oximeter's reading in the first 20 s, to correct this person's offset");
  command.File("--accelerometer", "FILE.csv", options.accelerometer,
               "Time, x, y and z from the recording's start, to tell movement from pressure");
  AddJobsOption(command, options.jobs);
  AddFeatureOptions(command, options.features);
  AddRecordingOptions(command, options.recording);
  command.Parse();
  if (!IsMissing(options.reference_spo2) && model.empty())
    FailUsage("--reference-spo2 corrects a model's estimate, so it needs --model");

  Outputs& outputs = command.outputs();
  for (const Path& input : {recording, options.accelerometer}) outputs.Protect(input);
  if (!model.empty()) options.model = OpenModel(command, model).model;
  outputs.CheckAll({output, report});

  const Findings findings = Examine(recording, options);
  for (const std::string& warning : findings.warnings) {
    // The text already says why a result is unavailable.
    if (json || !warning.starts_with("no SpO2")) LogWarning(recording.string() + ": " + warning);
  }
  if (!output.empty()) outputs.Write(output, FindingsCsv(findings));
  if (!report.empty())
    outputs.Write(report,
                  FindingsHtml(findings, recording.filename().string(), command.provenance()));
  PrintResult(json ? FindingsJson(findings, command.provenance()) : FindingsText(findings));
  return 0;
}

}  // namespace smartphox
