#include "smartphox/calibration/capture_settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace smartphox {

constexpr const char* kExposureSetting = "exposure";

CaptureSettings SettingsOf(const Assessment& assessment) {
  const Trace& trace = assessment.trace();
  const Capture& capture = trace.capture;
  // Locked exposure still jumps when the finger slips, but not several times a minute.
  const bool jumps = assessment.steady.artefacts().size() > std::max(1.0, trace.duration_s() / 20);
  // Coarse time stamps bias the median step, and dropped frames lower the mean rate.
  const double fps = std::max(1 / trace.FrameStep(), trace.MeanFps());
  CaptureSettings settings{{"source",
                            {capture.synthetic       ? "synthetic"
                             : capture.codec.empty() ? "colour means"
                                                     : "video"}},
                           {kExposureSetting, {jumps ? "changing" : "steady"}},
                           {"frame rate", {fmt::format("{:.0f} fps", 5 * std::round(fps / 5))}}};
  if (capture.codec.empty() && !capture.synthetic) {
    settings["scale"] = {capture.scale == LevelScale::kCamera
                             ? "a camera's"
                             : fmt::format("0 to {:.10g} (--full-scale)", capture.full_scale)};
  }
  if (capture.codec.empty()) return settings;
  const auto [short_side, long_side] = std::minmax(capture.frame.width, capture.frame.height);
  settings["frame size"] = {FormatPixelSize({long_side, short_side})};
  const bool is_default = trace.grid.cell == ScaleCell(kDefaultCell, capture.frame);
  settings["cell size"] = {is_default ? "the default" : FormatPixelSize(trace.grid.cell)};
  settings["colour conversion"] = {fmt::format("{} with {} range", capture.matrix, capture.range)};
  settings["transfer"] = {capture.transfer};
  settings["phone"] = {capture.phone_model.empty() ? "unnamed" : capture.phone_model};
  return settings;
}

void MergeSettings(const CaptureSettings& more, CaptureSettings& settings) {
  for (const auto& [name, values] : more) settings[name].insert(values.begin(), values.end());
}

std::vector<std::string> CompareSettings(const CaptureSettings& known, const CaptureSettings& now) {
  std::vector<std::string> warnings;
  for (const auto& [name, values] : now) {
    const auto seen = known.find(name);
    // A jump in exposure marks the seconds that it touches, and no others.
    if (name == kExposureSetting || seen == known.end() ||
        std::includes(seen->second.begin(), seen->second.end(), values.begin(), values.end()))
      continue;
    warnings.push_back(fmt::format("the {} is {}, and the model was fitted on {}", name,
                                   fmt::join(values, " or "), fmt::join(seen->second, " or ")));
  }
  return warnings;
}

}  // namespace smartphox
