#include "smartphox/simulation/camera.h"

#include <algorithm>

#include "smartphox/simulation/fingertip.h"
#include "smartphox/video/encoder.h"

namespace smartphox {
namespace {

constexpr PixelSize kTiles{32, 18};
constexpr PixelSize kFrame{1280, 720};  // Of a trace without a video.
constexpr double kPixelNoise = 2;
constexpr double kCellNoise = 0.05;

}  // namespace

size_t SimulatedFrames(double seconds) {
  return static_cast<size_t>(std::lround(seconds * kSimulatedFps));
}

void FilmVideo(const Physiology& person, const Optics& optics, PixelSize size, double seconds,
               Random& random, const Path& path, CameraResponse response) {
  const Fingertip finger(person, kTiles, optics, random);
  std::vector<float> tiles(size_t{3} * kTiles.width * kTiles.height);
  const size_t row_values = size_t{3} * size.width;
  // Each row takes its noise from a random place in one long draw.
  std::vector<float> noise(row_values + 65536);
  for (float& value : noise) value = static_cast<float>(random.Normal(0, kPixelNoise));
  std::vector<size_t> source(row_values);
  for (size_t i = 0; i < row_values; ++i) source[i] = i / 3 * kTiles.width / size.width * 3 + i % 3;
  EncodeSyntheticVideo(
      path, size, kSimulatedFps, SimulatedFrames(seconds), [&](size_t frame, std::span<float> rgb) {
        const double time_s = static_cast<double>(frame) / kSimulatedFps;
        finger.Light(time_s, tiles);
        if (!response.Apply(frame, time_s, tiles)) return;  // The frame before fills its place.
        for (size_t y = 0; y < static_cast<size_t>(size.height); ++y) {
          const float* light = &tiles[y * kTiles.height / size.height * kTiles.width * 3];
          const float* grain = &noise[random.Index(65536)];
          for (size_t i = 0; i < row_values; ++i)
            rgb[y * row_values + i] = std::clamp(light[source[i]] + grain[i], 0.0F, 255.0F);
        }
      });
}

Trace FilmTrace(const Physiology& person, const Optics& optics, PixelSize cells, double seconds,
                Random& random, CameraResponse response) {
  const Fingertip finger(person, cells, optics, random);
  const bool is_default =
      cells == PixelSize{kFrame.width / kDefaultCell.width, kFrame.height / kDefaultCell.height};
  const PixelSize cell = is_default
                             ? kDefaultCell
                             : PixelSize{kFrame.width / cells.width, kFrame.height / cells.height};
  Trace trace{.grid = {cells.height, cells.width, cell},
              .capture = {.frame = kFrame, .synthetic = true}};
  const size_t count = trace.grid.count();
  trace.cells.reserve(3 * count * SimulatedFrames(seconds));
  std::vector<float> tiles(3 * count);
  for (size_t frame = 0; frame < SimulatedFrames(seconds); ++frame) {
    const double time_s = static_cast<double>(frame) / kSimulatedFps;
    finger.Light(time_s, tiles);
    if (!response.Apply(frame, time_s, tiles)) continue;
    trace.t.push_back(time_s);
    std::array<double, 3> means{};
    std::array<double, 3> squares{};
    for (size_t i = 0; i < tiles.size(); ++i) {
      const double level =
          std::clamp(tiles[i] + kCellNoise * random.Uniform(-1.7, 1.7), 0.0, 255.0);
      trace.cells.push_back(static_cast<float>(level));
      means[i % 3] += level / count;
      squares[i % 3] += Square(level) / count;
    }
    const size_t centre = static_cast<size_t>(cells.height / 2) * cells.width + cells.width / 2;
    for (int c = 0; c < 3; ++c) {
      trace.rgb.push_back(means[c]);
      trace.spatial_sd.push_back(
          static_cast<float>(std::sqrt(std::max(0.0, squares[c] - Square(means[c])))));
      trace.central_50.push_back(trace.cells[trace.CellIndex(trace.frames() - 1, centre, c)]);
    }
  }
  return trace;
}

}  // namespace smartphox
