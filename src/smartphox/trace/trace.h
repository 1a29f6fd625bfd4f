#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/trace/pixel_size.h"

namespace smartphox {

inline constexpr int kRed = 0;
inline constexpr int kGreen = 1;
inline constexpr int kBlue = 2;
inline constexpr std::array<const char*, 3> kChannelNames = {"red", "green", "blue"};
inline constexpr std::array<double, 3> kLumaWeights = {0.299, 0.587, 0.114};  // BT.601's.

// Levels, of 255, from which a pixel counts as clipped and up to which it counts as black.
inline constexpr double kClippedLevel = 254;
inline constexpr double kBlackLevel = 1;

// A time between frames of this many usual steps means that a frame is missing.
inline constexpr double kGapSteps = 1.75;

// Cells of one size from the top left of the picture as a player shows it. The pixels left over
// at the right and the bottom belong to no cell.
struct CellGrid {
  int rows = 0;
  int columns = 0;
  PixelSize cell;

  size_t count() const { return static_cast<size_t>(rows) * columns; }
};

// What a trace's levels are. Only a camera's can be too bright or too dark.
enum class LevelScale {
  kCamera,
  kSensor,  // A sensor's own, times a factor that follows from its full scale.
  kNone,  // Made up, for a wave that was filtered or stretched. Its size says nothing of the blood.
};

// What the video said of itself, or how a table was read.
struct Capture {
  PixelSize frame;           // As a player shows it.
  int rotation_degrees = 0;  // Clockwise.
  bool mirrored = false;
  std::string codec;
  std::string pixel_format;
  std::string matrix;    // "bt601", "bt709", "bt2020", "rgb" and rarer ones.
  std::string range;     // "limited" or "full".
  std::string transfer;  // "sdr", "hlg" or "pq".
  bool matrix_guessed = false;
  bool range_guessed = false;
  std::string phone_model;
  std::optional<double> creation_utc_s;
  std::optional<int> creation_utc_offset_s;
  bool creation_is_end = false;
  double key_frame_interval_s = kMissing;
  std::string speed;            // "slow motion" or "time-lapse"; empty for an ordinary video.
  double given_fps = kMissing;  // The user's rate, if the times were scaled to it.
  // Why the frames' times are not those of the filming, with the remedy; or empty. No rate can
  // be measured then.
  std::string false_time;
  bool synthetic = false;
  bool damaged = false;      // Frames were left out in decoding.
  bool rough_times = false;  // They serve for a rate, but not for the intervals between beats.
  std::vector<std::string> warnings;  // From decoding. They are only shown.
  std::string speed_warning;          // The one among them that a given rate replaces.
  std::string columns;                // Which of a table's were taken, and on what scale.
  LevelScale scale = LevelScale::kCamera;
  double full_scale = 255;     // Of the values as the device gave them.
  double bit_rate = kMissing;  // Of the video, in bits a second.
};

// All that is kept of a recording. Arrays are row-major, with frames first and channels last, and
// colours run from 0 to 255. Only `t` and `rgb` are always filled.
struct Trace {
  Series t;
  Series rgb;

  CellGrid grid;
  std::vector<float> cells;
  std::vector<uint8_t> cell_clipped_percent;
  std::vector<uint8_t> cell_black_percent;

  std::vector<float> clipped_percent;
  std::vector<float> black_percent;
  std::vector<float> central_50;
  std::vector<float> central_10;
  std::vector<float> spatial_sd;
  // One value a frame.
  std::vector<float> frame_adaptive;
  std::vector<float> radius_px;
  std::vector<float> laplacian_variance;

  Capture capture;

  size_t frames() const { return t.size(); }
  double duration_s() const { return t.empty() ? 0 : t.back(); }
  // The median time between frames.
  double FrameStep() const;
  // Frames a second over the whole trace. Unlike the median step, it outlasts rounded stamps.
  double MeanFps() const;
  // Of the video that it came from, or missing.
  double BitsAPixel() const;
  double Colour(size_t frame, int channel) const { return rgb[3 * frame + channel]; }
  // For judging relative changes. It is raised a little, as a dark picture pulses more.
  double Brightness(size_t frame) const {
    return 30 + rgb[3 * frame] + rgb[3 * frame + 1] + rgb[3 * frame + 2];
  }
  size_t CellIndex(size_t frame, size_t cell, int channel) const {
    return 3 * (frame * grid.count() + cell) + channel;
  }
  // Throws unless the times increase, every value is usable and the limits are kept.
  void Validate() const;
};

bool IsFrameRate(double fps);
// These throw if a recording is longer than the limits.
void RequireDurationWithinLimit(double duration_s);
void RequireFramesWithinLimit(size_t frames);

enum class ArrayLayout { kPerFrame, kPerChannel, kPerCell };

// Calls visit(name, array, layout) for each array but `t`, followed by the same array of `others`.
template <typename AnyTrace, typename Visit, typename... Others>
void ForEachArray(AnyTrace& trace, const Visit& visit, const Others&... others) {
  using enum ArrayLayout;
  const auto each = [&](const char* name, auto array, ArrayLayout layout) {
    visit(name, trace.*array, layout, others.*array...);
  };
  each("rgb", &Trace::rgb, kPerChannel);
  each("cells", &Trace::cells, kPerCell);
  each("cell_clipped_percent", &Trace::cell_clipped_percent, kPerCell);
  each("cell_black_percent", &Trace::cell_black_percent, kPerCell);
  each("clipped_percent", &Trace::clipped_percent, kPerChannel);
  each("black_percent", &Trace::black_percent, kPerChannel);
  each("central_50", &Trace::central_50, kPerChannel);
  each("central_10", &Trace::central_10, kPerChannel);
  each("spatial_sd", &Trace::spatial_sd, kPerChannel);
  each("frame_adaptive", &Trace::frame_adaptive, kPerFrame);
  each("radius_px", &Trace::radius_px, kPerFrame);
  each("laplacian_variance", &Trace::laplacian_variance, kPerFrame);
}

size_t ValuesPerFrame(ArrayLayout layout, const CellGrid& grid);

// Keeps the frames from `from_s` to `to_s`, at their own times. A missing end is the recording's.
// False, with nothing changed, if under two frames would be left.
bool CutTrace(double from_s, double to_s, Trace& trace);

// A copy of these frames, at their own times.
Trace FramesOf(const Trace& trace, const std::vector<size_t>& frames);

// One line on size, rate and colours.
std::string DescribeCapture(const Trace& trace);

// The trace with each block of `across` by `down` cells made one.
Trace MergeCells(const Trace& trace, int across, int down);

}  // namespace smartphox
