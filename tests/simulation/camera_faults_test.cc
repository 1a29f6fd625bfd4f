// Each fault of the camera against its closed form.
#include "filmed.h"
#include "smartphox/simulation/faults.h"
#include "support.h"

namespace smartphox {
namespace {

// Two minutes of one colour, whose red steps from 100 to 120 at 10 s.
Trace RedStep(const char* fault) {
  Trace trace;
  for (int frame = 0; frame <= 3600; ++frame) {
    trace.t.push_back(frame / 30.0);
    trace.rgb.insert(trace.rgb.end(), {frame > 300 ? 120.0 : 100.0, 50, 40});
  }
  return WithFault(trace, FaultsNamed({fault}).at(0), Random(1));
}

TEST(CameraFaults, ScaleAndAdd) {
  EXPECT_NEAR(RedStep("gain").Colour(0, kBlue), 44, 1e-9);
  EXPECT_NEAR(RedStep("stray-light").Colour(0, kBlue), 45, 1e-9);
  EXPECT_NEAR(RedStep("dimming").Colour(3600, kGreen), 50 * 0.99 * 0.99, 1e-9);
}

TEST(CameraFaults, SettleWithTheirTimeConstants) {
  const double covered = 1 - std::exp(-1.0);
  const double luma = 0.299 * 100 + 0.587 * 50 + 0.114 * 40;
  EXPECT_NEAR(RedStep("auto-exposure").Colour(330, kGreen),
              50 * luma / (luma + 0.299 * 20 * covered), 1e-6);
  const Trace balanced = RedStep("auto-white-balance");
  EXPECT_NEAR(balanced.Colour(360, kRed), 120 * 100 / (100 + 20 * covered), 1e-6);
  EXPECT_NEAR(balanced.Colour(3600, kRed), 100, 1e-6);
  EXPECT_EQ(balanced.Colour(360, kGreen), 50);
}

TEST(CameraFaults, DropFramesButKeepTheLength) {
  const Trace trace = RedStep("dropped-frames");
  EXPECT_NEAR(trace.frames(), 0.8 * 3601, 3 * std::sqrt(3601 * 0.2 * 0.8));
  EXPECT_EQ(trace.duration_s(), 120);
}

TEST(CameraFaults, ClipTheCellsAndTheirMean) {
  const Trace trace = WithFault(Filmed(1, 4), {.gain = 1.3}, Random(1));
  Series red;
  for (size_t cell = 0; cell < 16; ++cell)
    red.push_back(trace.cells[trace.CellIndex(5, cell, kRed)]);
  EXPECT_EQ(Max(red), 255);
  EXPECT_NEAR(trace.Colour(5, kRed), Mean(red), 1e-3);
}

}  // namespace
}  // namespace smartphox
