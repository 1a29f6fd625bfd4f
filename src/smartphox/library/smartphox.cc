#include "smartphox/smartphox.h"

#include "smartphox/calibration/model_file.h"
#include "smartphox/core/error.h"
#include "smartphox/core/version.h"
#include "smartphox/report/measurement/findings_report.h"

namespace smartphox {

Measurement Measure(const std::filesystem::path& recording, const MeasureOptions& options) {
  if (options.fps && !IsFrameRate(*options.fps)) Fail("{:g} is not a frame rate", *options.fps);
  FindingsOptions wanted{.recording = {.fps = options.fps.value_or(kMissing)},
                         .jobs = options.jobs};
  if (!options.model.empty()) wanted.model = ReadModel(options.model).model;
  const Findings findings = Examine(recording, wanted);
  const auto known = [](double value) {
    return IsMissing(value) ? std::nullopt : std::optional(value);
  };
  return {known(findings.heart_rate.overall),
          known(findings.breathing.overall),
          known(findings.hrv.rmssd_ms),
          known(findings.hrv.sdnn_ms),
          known(findings.oxygen.ratio.overall),
          known(findings.oxygen.spo2.overall),
          findings.warnings,
          FindingsJson(findings, {})};
}

std::string Version() { return ProgramVersion(); }

}  // namespace smartphox
