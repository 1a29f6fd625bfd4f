// The kernel on every SIMD target of this CPU, against a plain conversion in doubles.
#include <hwy/targets.h>

#include <algorithm>

#include "smartphox/core/random.h"
#include "smartphox/video/trace_builder.h"
#include "support.h"

namespace smartphox {
namespace {

constexpr double kLevelTolerance = 0.05;

struct TestPicture {
  TestPicture(PixelSize size, PlaneLayout layout, int row_shift, int bits, ColourSpace colour,
              uint64_t seed)
      : picture{size, layout, row_shift, bits, colour} {
    Random random(seed);
    const size_t stride = (size.width / kKernelStepPx + 1) * kKernelStepPx;
    for (int plane = 0; plane < 3; ++plane) {
      for (size_t i = 0; i < stride * size.height; ++i) {
        const size_t sample = random.Index(size_t{1} << bits);  // Out of gamut often, so it clips.
        planes[plane].push_back(sample & 0xFF);
        if (bits > 8) planes[plane].push_back(sample >> 8);
      }
      picture.planes[plane] = planes[plane].data();
      picture.strides[plane] = stride * (bits > 8 ? 2 : 1);
    }
  }

  double Sample(int plane, int x, int y) const {
    if (plane > 0 && picture.layout == PlaneLayout::kHalfChroma) x /= 2;
    const uint8_t* row = picture.Row(plane, y);
    return picture.bits == 8 ? row[x] : row[2 * x] + 256 * row[2 * x + 1];
  }

  // ITU-T H.273.
  double Level(int channel, int x, int y) const {
    const double top = (1 << picture.bits) - 1;
    if (picture.layout == PlaneLayout::kRgb) return 255 * Sample((channel + 2) % 3, x, y) / top;
    const auto [kr, kb, full] = picture.colour;
    const double step = 1 << (picture.bits - 8);
    const double luma = full ? Sample(0, x, y) / top : (Sample(0, x, y) / step - 16) / 219;
    const auto chroma = [&, span = full ? top : 224 * step](int plane) {
      return (Sample(plane, x, y) - 128 * step) / span;
    };
    const double red = luma + 2 * (1 - kr) * chroma(2);
    const double blue = luma + 2 * (1 - kb) * chroma(1);
    return 255 *
           std::clamp(std::array{red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue}[channel],
                      0.0, 1.0);
  }

  Series Levels(int channel, int left, int top, PixelSize size) const {
    Series levels;
    for (int y = top; y < top + size.height; ++y) {
      for (int x = left; x < left + size.width; ++x) levels.push_back(Level(channel, x, y));
    }
    return levels;
  }

  std::array<std::vector<uint8_t>, 3> planes;
  Picture picture;
};

template <typename Test>
double Percent(const Series& levels, const Test& test) {
  return 100.0 * std::count_if(levels.begin(), levels.end(), test) / levels.size();
}

void ExpectPlainResults(const TestPicture& test, PixelSize cell) {
  const PixelSize size = test.picture.size;
  TraceBuilder builder(size, {}, cell, true);
  builder.Add(test.picture, 0);
  const Trace& trace = builder.trace();
  const auto clipped = [](double level) { return level >= kClippedLevel - 0.5; };
  for (int channel = 0; channel < 3; ++channel) {
    const Series frame = test.Levels(channel, 0, 0, size);
    EXPECT_NEAR(trace.rgb[channel], Mean(frame), kLevelTolerance);
    EXPECT_NEAR(trace.spatial_sd[channel], PopulationSd(frame), kLevelTolerance);
    EXPECT_NEAR(trace.black_percent[channel],
                Percent(frame, [](double level) { return level < kBlackLevel + 0.5; }), 0.1);
    EXPECT_NEAR(trace.central_50[channel],
                Mean(test.Levels(channel, (size.width - 50) / 2, (size.height - 50) / 2, {50, 50})),
                kLevelTolerance);
    for (int index = 0; index < static_cast<int>(trace.grid.count()); ++index) {
      const Series levels = test.Levels(channel, index % trace.grid.columns * cell.width,
                                        index / trace.grid.columns * cell.height, cell);
      EXPECT_NEAR(trace.cells[3 * index + channel], Mean(levels), kLevelTolerance);
      EXPECT_NEAR(trace.cell_clipped_percent[3 * index + channel], Percent(levels, clipped), 1);
    }
  }
}

class KernelTest : public testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

TEST_P(KernelTest, MatchesDoublesInEveryLayoutDepthMatrixAndRange) {
  uint64_t seed = 0;
  for (const auto& [layout, row_shift] : {std::pair{PlaneLayout::kHalfChroma, 1},
                                          {PlaneLayout::kHalfChroma, 0},
                                          {PlaneLayout::kFullChroma, 0},
                                          {PlaneLayout::kRgb, 0}}) {
    for (const int bits : {8, 10, 16}) {
      for (const ColourSpace colour :
           {ColourSpace{0.299, 0.114, true}, {0.2126, 0.0722, false}, {0.2627, 0.0593, false}}) {
        SCOPED_TRACE(fmt::format("case {}", ++seed));
        ExpectPlainResults(TestPicture({151, 67}, layout, row_shift, bits, colour, seed), {37, 21});
      }
    }
  }
}

TEST_P(KernelTest, SumsATallWhiteCellWithoutOverflow) {
  TestPicture test({64, 1500}, PlaneLayout::kRgb, 0, 8, {}, 1);
  for (auto& plane : test.planes) std::fill(plane.begin(), plane.end(), 255);
  ExpectPlainResults(test, {64, 1500});
}

TEST_P(KernelTest, FollowsUnclippedPixelsAndMeasuresSharpness) {
  const PixelSize size{70, 50};
  const TestPicture first(size, PlaneLayout::kRgb, 0, 8, {}, 1);
  const TestPicture second(size, PlaneLayout::kRgb, 0, 8, {}, 2);
  TraceBuilder builder(size, {}, size, true);
  builder.Add(first.picture, 0);
  builder.Add(second.picture, 0.03);
  Series changes;
  Series laplacian;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const double before = first.Sample(2, x, y);
      const double now = second.Sample(2, x, y);
      if (std::min(before, now) > kBlackLevel && std::max(before, now) < kClippedLevel)
        changes.push_back(now - before);
      if (x == 0 || y == 0 || x + 1 == size.width || y + 1 == size.height) continue;
      laplacian.push_back(first.Sample(0, x - 1, y) + first.Sample(0, x + 1, y) +
                          first.Sample(0, x, y - 1) + first.Sample(0, x, y + 1) -
                          4 * first.Sample(0, x, y));
    }
  }
  EXPECT_NEAR(builder.trace().frame_adaptive[1], Mean(changes), 1e-4);
  EXPECT_NEAR(builder.trace().laplacian_variance[0], Square(PopulationSd(laplacian)), 0.1);
  EXPECT_NEAR(builder.trace().radius_px[0], std::sqrt(0.2 * 70 * 50 * 2 / kTwoPi),
              3);  // The brightest fifth.
}

INSTANTIATE_TEST_SUITE_P(Targets, KernelTest, testing::ValuesIn(KernelTargets()),
                         [](const auto& target) {
                           return std::string(hwy::TargetName(target.param));
                         });

}  // namespace
}  // namespace smartphox
