#include "smartphox/dsp/butterworth.h"
#include "smartphox/dsp/fir.h"
#include "smartphox/dsp/least_squares.h"
#include "support.h"

namespace smartphox {
namespace {

template <typename Filter>
double GainAt(double frequency_hz, const Filter& filter) {
  const Series sine =
      Sampled(400, 30, [&](double t) { return std::sin(kTwoPi * frequency_hz * t); });
  const Series filtered = filter(sine);
  double along = 0;  // In phase only, so a delay would show as a loss.
  for (size_t i = 3000; i < 9000; ++i) along += sine[i] * filtered[i] / 3000;
  return along;
}

TEST(Butterworth, HasTheClosedFormGainAndNoDelay) {
  const auto warped = [](double hz) { return std::tan(kTwoPi / 2 * hz / 30); };
  for (const int order : {2, 4}) {
    const Butterworth band = Butterworth::BandPass(order, {0.7, 3.5}, 30);
    const Butterworth low = Butterworth::LowPass(order, 2, 30);
    for (const double hz : {0.2, 0.7, 1.5, 3.5, 6.0}) {
      const double w = warped(hz);
      const double x = (w * w - warped(0.7) * warped(3.5)) / (w * (warped(3.5) - warped(0.7)));
      EXPECT_NEAR(GainAt(hz, [&](const Series& s) { return band.ZeroPhase(s); }),
                  1 / (1 + std::pow(x, 2 * order)), 1e-6);
      EXPECT_NEAR(GainAt(hz, [&](const Series& s) { return low.ZeroPhase(s); }),
                  1 / (1 + std::pow(w / warped(2), 2 * order)), 1e-6);
    }
  }
}

TEST(Equiripple, MatchesSciPy) {
  // scipy.signal.remez(89, [0, 0.2, 0.7, 3.5, 4, 15], [0, 1, 0], fs=30, grid_density=64)
  const Series taps = EquirippleBandPass(88, {0.7, 3.5}, 0.5, 30);
  ASSERT_EQ(taps.size(), 89);
  EXPECT_THAT((Series{taps[0], taps[20], taps[40], taps[44]}),
              Equals({0.016069, -0.008399, -0.029555, 0.218725}, 2e-4));
}

TEST(Solve, TakesItsMatrixByRows) {
  EXPECT_THAT(Solve(Series{0, 2, 1, 3}, Series{4, 11}), Equals({5, 2}));
  EXPECT_THAT(SolveSymmetric(Series{2, 1, 1, 3}, Series{12, 11}), Equals({5, 2}));
}

TEST(SavitzkyGolay, MatchesTheTableOf1964) {
  Series taps = SavitzkyGolayTaps(4);
  for (double& tap : taps) tap *= 231;
  EXPECT_THAT(taps, Equals({-21, 14, 39, 54, 59, 54, 39, 14, -21}));
}

}  // namespace
}  // namespace smartphox
