#include "smartphox/simulation/faults.h"

#include <algorithm>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

constexpr std::array<CameraFault, 6> kCameraFaults = {{
    {.name = "gain", .description = "every channel is a tenth brighter", .gain = 1.1},
    {.name = "auto-exposure",
     .description = "one gain holds the brightness, with a time constant of 1 s",
     .exposure_s = 1},
    {.name = "auto-white-balance",
     .description = "gains on red and blue hold the colour, with a time constant of 2 s",
     .white_balance_s = 2},
    {.name = "dimming", .description = "the torch loses 1 % a minute", .dimming_a_minute = 0.01},
    {.name = "stray-light",
     .description = "5 levels are added to every channel",
     .stray_levels = 5},
    {.name = "dropped-frames",
     .description = "a fifth of the frames are lost",
     .dropped_share = 0.2},
}};

// A black channel gives a loop nothing to hold.
double GainToHold(double wanted, double metered) {
  return std::min(wanted, metered) < kBlackLevel ? 1 : wanted / metered;
}

void ApplyToFrame(const FaultyCamera& camera, size_t frame, Trace& trace) {
  const size_t cells = trace.cells.empty() ? 0 : trace.grid.count();
  for (int c = 0; c < 3; ++c) {
    const size_t at = 3 * frame + c;
    double mean = camera.Level(c, trace.rgb[at]);
    double clipped_percent = 0;
    for (size_t cell = 0; cell < cells; ++cell) {
      const size_t i = trace.CellIndex(frame, cell, c);
      const double level = camera.Level(c, trace.cells[i]);
      trace.cells[i] = static_cast<float>(std::min(level, 255.0));
      if (level < kClippedLevel) continue;
      mean -= (level - trace.cells[i]) / cells;
      clipped_percent += 100.0 / cells;
      if (!trace.cell_clipped_percent.empty()) trace.cell_clipped_percent[i] = 100;
    }
    trace.rgb[at] = std::clamp(mean, 0.0, 255.0);
    if (!trace.clipped_percent.empty())
      trace.clipped_percent[at] = std::max<float>(trace.clipped_percent[at], clipped_percent);
    for (std::vector<float>* levels : {&trace.central_50, &trace.central_10}) {
      if (!levels->empty())
        (*levels)[at] = static_cast<float>(std::min(camera.Level(c, (*levels)[at]), 255.0));
    }
    if (!trace.spatial_sd.empty())
      trace.spatial_sd[at] =
          static_cast<float>(camera.Level(c, trace.spatial_sd[at]) - camera.Level(c, 0));
  }
}

}  // namespace

std::vector<std::string> FaultNames() {
  std::vector<std::string> names;
  for (const CameraFault& fault : kCameraFaults) names.emplace_back(fault.name);
  return names;
}

std::vector<CameraFault> FaultsNamed(const std::vector<std::string>& names) {
  std::vector<CameraFault> faults;
  for (const CameraFault& fault : kCameraFaults) {
    if (IsAmong(names, "all") || IsAmong(names, fault.name)) faults.push_back(fault);
  }
  return faults;
}

bool FaultyCamera::Film(double time_s, const std::array<double, 3>& colour) {
  start_s_ = std::fmin(start_s_, time_s);
  const bool is_opening = time_s < start_s_ + 1;
  const double loop_s = std::fmax(fault_.exposure_s, fault_.white_balance_s);
  const double share =
      is_opening ? 1 / ++opening_frames_ : -std::expm1((last_s_ - time_s) / loop_s);
  last_s_ = time_s;
  for (size_t c = 0; c < 3; ++c) metered_[c] = std::lerp(metered_[c], colour[c], share);
  if (is_opening) opening_ = metered_;
  for (size_t c = 0; c < 3; ++c) {
    gains_[c] = fault_.gain * std::pow(1 - fault_.dimming_a_minute, (time_s - start_s_) / 60);
    if (!IsMissing(fault_.exposure_s))
      gains_[c] *= GainToHold(Dot(kLumaWeights, opening_), Dot(kLumaWeights, metered_));
    if (!IsMissing(fault_.white_balance_s))
      gains_[c] *=
          GainToHold(opening_[c], metered_[c]) / GainToHold(opening_[kGreen], metered_[kGreen]);
  }
  return time_s == start_s_ || random_.Uniform() >= fault_.dropped_share;
}

Trace WithFault(const Trace& trace, const CameraFault& fault, const Random& random) {
  const auto film = [](FaultyCamera& camera, const Trace& from, size_t frame) {
    return camera.Film(from.t[frame],
                       {from.rgb[3 * frame], from.rgb[3 * frame + 1], from.rgb[3 * frame + 2]});
  };
  FaultyCamera dropping(fault, random);
  std::vector<size_t> kept;
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    if (film(dropping, trace, frame) || frame + 1 == trace.frames()) kept.push_back(frame);
  }
  Trace faulty = FramesOf(trace, kept);
  FaultyCamera camera(fault, random);
  for (size_t frame = 0; frame < faulty.frames(); ++frame) {
    film(camera, faulty, frame);
    ApplyToFrame(camera, frame, faulty);
  }
  return faulty;
}

}  // namespace smartphox
