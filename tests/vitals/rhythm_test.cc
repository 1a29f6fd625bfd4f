#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/beats/rise.h"
#include "support.h"

namespace smartphox {
namespace {

// Clean beats whose intervals repeat a pattern.
std::vector<Beat> BeatsRepeating(const Series& pattern_s, size_t intervals) {
  std::vector<Beat> beats{{.template_correlation = 1, .distinct = true}};
  for (size_t i = 0; i < intervals; ++i) {
    const double interval_s = pattern_s[i % pattern_s.size()];
    beats.push_back({.time_s = beats.back().time_s + interval_s,
                     .template_correlation = 1,
                     .since_last_s = interval_s,
                     .distinct = true});
  }
  return beats;
}

Rhythm RhythmOf(std::vector<Beat> beats) { return JudgeIntervals(beats); }

const Series kOneEarlyBeat = {0.8, 0.8, 0.8, 0.8, 0.8, 0.5, 1.1, 0.8, 0.8, 0.8, 0.8, 0.8};

TEST(Rhythm, IsRegularOnlyWithEvidence) {
  std::vector<Beat> beats = BeatsRepeating({0.8, 0.82, 0.79}, 12);
  EXPECT_EQ(RhythmOf(beats), Rhythm::kRegular);
  EXPECT_EQ(RhythmOf(BeatsRepeating({0.8}, 2)), Rhythm::kUnknown);
  EXPECT_EQ(RhythmOf({}), Rhythm::kUnknown);
  beats.back().doubt = Doubt::kFaintRises;
  EXPECT_EQ(RhythmOf(beats), Rhythm::kUnknown);
}

TEST(Rhythm, OneEarlyBeatInTenSecondsIsIrregularAndOnlyItsIntervalsAreLeftOut) {
  std::vector<Beat> beats = BeatsRepeating(kOneEarlyBeat, 12);
  EXPECT_EQ(JudgeIntervals(beats), Rhythm::kIrregular);
  for (size_t i = 1; i < beats.size(); ++i) {
    EXPECT_TRUE(beats[i].counted) << i;
    EXPECT_EQ(IsMissing(beats[i].interval_s), i == 6 || i == 7) << i;
  }
}

TEST(Rhythm, AnEarlyBeatThatNoiseCouldHaveMadeGivesNoAnswer) {
  std::vector<Beat> badly_timed = BeatsRepeating(kOneEarlyBeat, 12);
  std::vector<Beat> picked_by_rhythm = badly_timed;
  for (Beat& beat : badly_timed) beat.noise_s = 0.1;
  for (Beat& beat : picked_by_rhythm) beat.distinct = false;
  EXPECT_EQ(RhythmOf(badly_timed), Rhythm::kUnknown);
  EXPECT_EQ(RhythmOf(picked_by_rhythm), Rhythm::kUnknown);
}

TEST(Rhythm, AStepThatBreathingCanMakeInASlowHeartIsIrregularInAFastOne) {
  const auto with_step = [](double s) {
    return BeatsRepeating({s, s, s, s, 1.3 * s, 1.2 * s, 1.1 * s, s, s}, 9);
  };
  EXPECT_EQ(RhythmOf(with_step(0.9)), Rhythm::kUnknown);
  EXPECT_EQ(RhythmOf(with_step(0.5)), Rhythm::kIrregular);
}

TEST(Rhythm, TheSineOfDeepBreathingIsRegularOnceItLasts) {
  Series sine_s;
  for (int i = 0; i < 5; ++i) sine_s.push_back(0.8 * (1 + 0.22 * std::sin(kTwoPi * i / 5)));
  EXPECT_EQ(RhythmOf(BeatsRepeating(sine_s, 40)), Rhythm::kRegular);
  EXPECT_EQ(RhythmOf(BeatsRepeating(sine_s, 11)), Rhythm::kUnknown);
}

TEST(Rhythm, AWeakBeatLeapsFurther) {
  const Beat before{.since_last_s = 0.8, .size = 1};
  EXPECT_LT(LeapShare(before, {.since_last_s = 0.66, .size = 1}), 1);
  EXPECT_GT(LeapShare(before, {.since_last_s = 0.66, .size = 0.5}), 1);
}

TEST(Rhythm, ARarePauseIsLeftOutOfTheRateAndFrequentOnesCount) {
  Series rare_s(30, 0.8);
  rare_s[15] = 1.6;
  std::vector<Beat> rare = BeatsRepeating(rare_s, 30);
  std::vector<Beat> frequent = BeatsRepeating({0.8, 0.8, 0.8, 1.6}, 30);
  EXPECT_EQ(JudgeIntervals(rare), Rhythm::kIrregular);
  EXPECT_EQ(JudgeIntervals(frequent), Rhythm::kIrregular);
  EXPECT_FALSE(rare[16].counted);
  EXPECT_TRUE(frequent[16].counted);
}

// 36 rises whose gaps repeat a pattern, and their slope. Times are in samples.
struct MadeRises {
  explicit MadeRises(const std::vector<size_t>& gaps) : slope(4000) {
    for (size_t i = 0, at = 30; i < 36; at += gaps[i++ % gaps.size()]) {
      beats.push_back({.at = at, .size = 1, .noise = 0.02});
      Add(at, 1);
    }
  }

  void Add(size_t at, double size) {
    for (size_t k = at - 12; k <= at + 12; ++k)
      slope[k] += size * std::exp(-Square(k - static_cast<double>(at)) / 18);
  }

  Series slope;
  std::vector<Rise> beats;
};

TEST(HiddenBeats, APauseIsEmptyOrHoldsARise) {
  MadeRises made({48, 96});
  EXPECT_FALSE(PausesHoldRise(made.slope, made.beats, 50));
  for (size_t i = 1; i < made.beats.size(); i += 2) made.Add(made.beats[i].at + 28, 0.3);
  EXPECT_TRUE(PausesHoldRise(made.slope, made.beats, 50));
}

TEST(HiddenBeats, ASecondRiseComesLaterThanTheReflectedWave) {
  for (const size_t lag : {17, 34}) {  // 0.28 and 0.57 s.
    MadeRises made({96});
    for (const Rise& beat : made.beats) made.Add(beat.at + lag, 0.3);
    EXPECT_EQ(HasSecondRise(made.slope, made.beats, 7, 50), lag == 34);
  }
}

TEST(HiddenBeats, EarlyBeatsRecurAtOneLagAndMovementDoesNot) {
  const MadeRises made({96});
  std::vector<Rise> early, artefacts;
  for (size_t i = 0; i < 4; ++i) {
    early.push_back({.at = made.beats[5 * i].at + 30, .size = 0.3, .noise = 0.02});
    artefacts.push_back({.at = made.beats[5 * i].at + 20 + 8 * i, .size = 0.3, .noise = 0.02});
  }
  EXPECT_TRUE(RisesRecur(early, made.beats));
  EXPECT_FALSE(RisesRecur(artefacts, made.beats));
}

}  // namespace
}  // namespace smartphox
