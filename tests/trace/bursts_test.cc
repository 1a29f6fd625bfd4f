#include "smartphox/trace/bursts.h"

#include <algorithm>

#include "smartphox/core/random.h"
#include "support.h"

namespace smartphox {
namespace {

Series FilmedAt(double fps, double seconds) {
  return Sampled(seconds, fps, [](double t) { return t; });
}

Trace StampedTrace(const Series& filmed, Series stamps) {
  Trace trace{.t = std::move(stamps)};
  for (const double t : filmed) trace.rgb.insert(trace.rgb.end(), 3, 100 + std::sin(7.3 * t));
  return trace;
}

// Each burst arrives when its last frame has been filmed, and up to `jitter_s` later.
Trace InBursts(const Series& filmed, size_t least, size_t most, double jitter_s = 0) {
  Random random(most);
  Series stamps;
  while (stamps.size() < filmed.size()) {
    const size_t end =
        std::min(filmed.size(), stamps.size() + least + random.Index(most - least + 1));
    double stamp = filmed[end - 1] + random.Uniform(0, jitter_s);
    while (stamps.size() < end) stamps.push_back(stamp += 0.001);
  }
  return StampedTrace(filmed, stamps);
}

TEST(Bursts, OfAnySizeGetTheirEvenTimes) {
  for (const double fps : {24.0, 29.97, 60.0}) {
    for (const auto& [least, most] : {std::pair(2, 2), {8, 8}, {15, 15}, {1, 5}, {3, 12}}) {
      const Series filmed = FilmedAt(fps, 30);
      Trace trace = InBursts(filmed, least, most, 0.003);
      ASSERT_TRUE(RestoreBurstTimes(trace)) << fps << " " << most;
      EXPECT_THAT(trace.t, Equals(filmed, 0.003));
      EXPECT_FALSE(trace.capture.rough_times);
      EXPECT_FALSE(RestoreBurstTimes(trace));
    }
  }
}

TEST(Bursts, AfterAStallAreSpreadBack) {
  const Series filmed = FilmedAt(30, 30);
  Series stamps = filmed;
  for (size_t i = 300; i < 309; ++i) stamps[i] = filmed[309] - 0.001 * (309 - i);
  Trace trace = StampedTrace(filmed, stamps);
  ASSERT_TRUE(RestoreBurstTimes(trace));
  EXPECT_THAT(trace.t, Equals(filmed, 0.002));
}

TEST(Bursts, KeepTrueDropsAsGapsAndGiveHrvOnlyIfTheyAreRare) {
  for (const double seconds : {60, 400}) {
    Series filmed = FilmedAt(30, seconds);
    filmed.erase(filmed.begin() + 1203, filmed.begin() + 1243);
    for (const int frame : {700, 333}) filmed.erase(filmed.begin() + frame);
    Trace trace = InBursts(filmed, 4, 10);
    ASSERT_TRUE(RestoreBurstTimes(trace));
    Series gaps = Differences(trace.t);
    std::erase_if(gaps, [](double step_s) { return step_s < 0.034; });
    EXPECT_THAT(gaps, Equals({2 / 30.0, 2 / 30.0, 41 / 30.0}, 1e-4));
    EXPECT_EQ(trace.capture.rough_times, seconds == 60);
  }
}

TEST(Bursts, OfATimerOrOfAChangingRateHaveNoDropsAndNoHrv) {
  const Series steady = FilmedAt(30, 40);
  Series timed;
  for (const double t : steady) timed.push_back(std::floor(4 * t + 0.01) / 4);
  Series slowing = FilmedAt(30, 20);
  for (const double t : FilmedAt(24, 20)) slowing.push_back(20 + t);
  for (auto [filmed, trace] :
       {std::pair(steady, StampedTrace(steady, timed)), {slowing, InBursts(slowing, 8, 8)}}) {
    ASSERT_TRUE(RestoreBurstTimes(trace));
    EXPECT_THAT(trace.t, Equals(filmed, 0.25));
    EXPECT_LT(Max(Differences(trace.t)), 1.3 / 30);
    EXPECT_TRUE(trace.capture.rough_times);
  }
}

TEST(Bursts, AreNotSeenInTimesThatAreTrulyUneven) {
  Random random(1);
  const std::vector<std::function<double(int)>> steps = {
      [&](int) { return random.Uniform(0.005, 0.06); },
      [](int i) { return i % 2 == 0 ? 0.01 : 0.057; },
      [](int i) { return i < 500 ? 1 / 60.0 : 1 / 15.0; },
      [](int i) { return i < 100 || i / 200 == 2 ? 1 / 240.0 : 1 / 30.0; },
      [](int i) { return i % 30 == 0 ? 3 : 1 / 30.0; },
      [](int i) { return i % 8 == 0 ? 0.2 : 1 / 120.0; }};
  for (const auto& step : steps) {
    Series t{0};
    for (int i = 1; i < 1000; ++i) t.push_back(t.back() + step(i));
    Trace trace = StampedTrace(t, t);
    EXPECT_FALSE(RestoreBurstTimes(trace)) << &step - steps.data();
    EXPECT_EQ(trace.t, t);
  }
}

TEST(Bursts, AnyStampsGiveValidTimesOrAreLeftAlone) {
  Random random(2);
  const Series choices = {0, 1e-6, 0.002, 0.01, 0.033, 0.3, 2, 100, -1, kMissing};
  for (int trial = 0; trial < 500; ++trial) {
    const Series steps = {choices[random.Index(4)], choices[random.Index(4)],
                          choices[random.Index(10)]};
    Series t{0};
    for (size_t count = random.Index(100); t.size() < count;)
      t.push_back(t.back() + steps[random.Index(3)]);
    Trace trace = StampedTrace(Series(t.size()), t);
    if (!RestoreBurstTimes(trace)) continue;
    EXPECT_NO_THROW(trace.Validate());
  }
}

}  // namespace
}  // namespace smartphox
