// Who knows more than a control, on simulated studies whose truth is known.
#include "smartphox/statistics/controls.h"

#include <functional>

#include "smartphox/core/random.h"
#include "smartphox/statistics/tracking.h"
#include "support.h"

namespace smartphox {
namespace {

double Protocol(double t) { return 97 - 5 * std::floor(t / 40) + 2 * std::sin(t / 3); }

// An estimate from the reference, the time and the site's level.
using Device = std::function<double(double reference, double t, double site, Random& random)>;

// Of 100 studies of people who all follow one protocol at three sites, with a reading every
// `every_s` or so.
int CountKnowingMore(size_t control, size_t subjects, int every_s, const Device& device) {
  Random random(subjects + every_s);
  int count = 0;
  for (int study = 0; study < 100; ++study) {
    Pairs pairs;
    Estimates estimates("device", 0);
    for (size_t s = 0; s < subjects; ++s) {
      pairs.subjects.push_back(std::to_string(s));
      pairs.recordings.push_back({"", s, {{"site", std::to_string(s % 3)}}});
      const double site = control == 2 ? -6.0 * (s % 3) : 0;
      double own = random.Normal(0, 1.5);
      for (size_t t = random.Index(every_s); t < 160; t += 1 + random.Index(2 * every_s - 1)) {
        own = 0.9 * own + random.Normal(0, 0.65);
        pairs.Add(s, t, (control == 2 ? 95 : Protocol(t)) + site + own);
        estimates.value.push_back(device(pairs.reference.back(), t, site, random));
      }
    }
    const DataSplit split = LeaveOneSubjectOut(pairs);
    count +=
        AgainstControl(pairs, split, estimates, ControlsOf(pairs, split).at(control)).knows_more
            ? 1
            : 0;
  }
  return count;
}

TEST(Controls, AreNotPassedByEstimatesThatKnowOnlyWhatTheyKnow) {
  for (const double noise : {0.0, 0.5}) {
    const Device clock = [=](double, double t, double, Random& random) {
      return Protocol(t) + random.Normal(0, noise);
    };
    const Device map = [=](double, double, double site, Random& random) {
      return 95 + site + random.Normal(0, noise);
    };
    for (const size_t subjects : {6, 30}) {
      EXPECT_EQ(CountKnowingMore(1, subjects, 1, clock), 0);
      EXPECT_LE(CountKnowingMore(1, subjects, 8, clock), 5);
      EXPECT_LE(CountKnowingMore(2, subjects, 4, map), 5);
    }
  }
}

TEST(Controls, ArePassedByAGoodDevice) {
  const Device good = [](double reference, double, double, Random& random) {
    return random.Normal(reference, 1.2);
  };
  for (const size_t subjects : {6, 30}) {
    EXPECT_GE(CountKnowingMore(1, subjects, 1, good), 95);
    EXPECT_GE(CountKnowingMore(1, subjects, 8, good), 95);
    EXPECT_GE(CountKnowingMore(2, subjects, 4, good), 90);
  }
}

TEST(Tracking, FindsALateReferenceAndIgnoresEachSubjectsOffset) {
  for (const int lag_s : {-4, 0, 12}) {
    Pairs pairs{{"a", "b"}, {{"", 0}, {"", 1}}};
    Series estimates;
    for (size_t s = 0; s < 2; ++s) {
      for (int t = 0; t < 400; ++t) {
        pairs.Add(s, t, 90 + 5 * std::sin(kTwoPi * (t - lag_s) / 200));
        estimates.push_back(80 + 9.0 * s + 2 * std::sin(kTwoPi * t / 200));
      }
    }
    const Tracking tracking = MeasureTracking(pairs, estimates);
    EXPECT_EQ(tracking.lag_s, lag_s);
    EXPECT_NEAR(tracking.within_subject_r, std::cos(kTwoPi * lag_s / 200), 1e-9);
    EXPECT_TRUE(IsMissing(MeasureTracking(pairs, Series(800, 90)).lag_s));
  }
}

}  // namespace
}  // namespace smartphox
