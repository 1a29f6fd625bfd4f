#pragma once

#include <cstdint>

#include "smartphox/core/series.h"
#include "smartphox/io/files/input.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/simulation/camera_response.h"
#include "smartphox/simulation/fingertip.h"
#include "smartphox/trace/pixel_size.h"

namespace smartphox {

struct SimulationOptions {
  int subjects = 6;
  int hands = 1;
  double seconds = 120;
  uint64_t seed = 1;
  PixelSize size{256, 144};
  double breathing_hz = kMissing;  // Drawn for each subject if missing.
  Optics optics;
  double shoulder_level = kMissing;
  int glitches = 0;  // In each recording.
  std::vector<GlitchKind> glitch_kinds = {GlitchKind::kBlack, GlitchKind::kFlash,
                                          GlitchKind::kExposure, GlitchKind::kWhiteBalance};
  std::vector<CameraFault> faults;
  double lag_s = 0;  // Of the oximeters' SpO2.
  bool traces_only = false;
  PixelSize grid{6, 4};  // Columns and rows of cells, for traces only.
  int jobs = 0;
};

// Writes recordings, logs, study.csv and a list of any glitches into `folder`, and returns the
// study's path. Refuses a folder that holds a study of real data.
Path SimulateStudy(const Path& folder, const SimulationOptions& options,
                   const Provenance& provenance);

}  // namespace smartphox
