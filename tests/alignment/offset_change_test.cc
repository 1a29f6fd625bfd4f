#include "smartphox/alignment/offset_change.h"

#include "smartphox/core/random.h"
#include "support.h"

namespace smartphox {
namespace {

OximeterLog WanderingLog(uint64_t seed) {
  Random random(seed);
  OximeterLog log;
  double wander = 0;
  for (int second = 0; second < 400; ++second) {
    wander = 0.95 * wander + random.Normal(0, 1.2);
    log.t.push_back(second);
    log.pulse.push_back(std::round(70 + wander));
  }
  return log;
}

Series CameraRates(const OximeterLog& log, size_t before_s, size_t at_s, size_t after_s) {
  Random random(99);
  Series rates;
  for (size_t second = 0; second < 240; ++second)
    rates.push_back(log.pulse[second + (second < at_s ? before_s : after_s)] +
                    random.Normal(0, 0.4));
  return rates;
}

TEST(OffsetChanges, AreFoundInEitherDirection) {
  const OximeterLog log = WanderingLog(1);
  for (const size_t after_s : {20, 62, 150}) {
    const auto changes = FindOffsetChanges(CameraRates(log, 50, 160, after_s), log, 0);
    ASSERT_EQ(changes.size(), 1);
    EXPECT_NEAR(changes[0].at_s, 160, 5);
    EXPECT_EQ(changes[0].before_s, 50);
    EXPECT_EQ(changes[0].after_s, after_s);
  }
}

TEST(OffsetChanges, AreNotMadeUp) {
  for (uint64_t seed = 1; seed <= 8; ++seed) {
    const OximeterLog log = WanderingLog(seed);
    Series rates = CameraRates(log, 50, 120, 53);  // An oximeter's delay wanders so much.
    EXPECT_TRUE(FindOffsetChanges(rates, log, 50).empty());
    EXPECT_TRUE(FindOffsetChanges(rates, WanderingLog(seed + 100), 50).empty());
    std::reverse(rates.begin() + 190, rates.end());
    EXPECT_TRUE(FindOffsetChanges(rates, log, 50).empty());
  }
}

}  // namespace
}  // namespace smartphox
