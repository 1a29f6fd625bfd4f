// How often the intervals and tests are right, on simulated studies whose truth is known.
#include <gtest/gtest.h>

#include <functional>
#include <iostream>

#include "smartphox/core/random.h"
#include "smartphox/statistics/controls.h"

namespace smartphox {
namespace {

constexpr int kStudies = 1000;

Pairs People(size_t subjects) {
  Pairs pairs;
  for (size_t subject = 0; subject < subjects; ++subject) {
    pairs.subjects.push_back(std::to_string(subject));
    pairs.recordings.push_back({"", subject});
  }
  return pairs;
}

// A person's errors are normal about an offset. The population's RMSE has a closed form.
struct Population {
  const char* name;
  double rmse;
  std::function<double(Random&)> offset;
  std::function<double(Random&)> sd;
};

std::vector<Population> Populations() {
  const auto normal = [](double mean, double sd) {
    return [=](Random& random) { return random.Normal(mean, sd); };
  };
  const auto laplace = [](Random& random) {
    return 2 * std::log((1 - random.Uniform()) / (1 - random.Uniform()));
  };
  const auto lognormal = [](Random& random) { return 2 * std::exp(random.Normal(0, 0.4)); };
  return {{"offsets dominate", std::hypot(3, 1), normal(0, 3), normal(1, 0)},
          {"offsets equal noise", std::hypot(2, 2), normal(0, 2), normal(2, 0)},
          {"noise alone", 2, normal(0, 0), normal(2, 0)},
          {"a common bias", std::hypot(2, 1, 1), normal(2, 1), normal(1, 0)},
          {"heavy-tailed offsets", std::sqrt(2 * 4 + 4), laplace, normal(2, 0)},
          {"unequal noise", std::sqrt(1 + 4 * std::exp(2 * 0.16)), normal(0, 1), lognormal}};
}

std::pair<Pairs, Series> DrawStudy(const Population& population, size_t subjects, Random& random,
                                   const Series& counts = {}) {
  Pairs pairs = People(subjects);
  Series estimates;
  for (size_t subject = 0; subject < subjects; ++subject) {
    const double offset = population.offset(random);
    const double sd = population.sd(random);
    for (size_t left = counts.empty() ? 20 + random.Index(21) : counts[subject]; left > 0; --left) {
      pairs.Add(subject, 0, random.Uniform(70, 100));
      estimates.push_back(pairs.reference.back() + random.Normal(offset, sd));
    }
  }
  return {pairs, estimates};
}

TEST(Intervals, CoverTheRmseOfSixSubjects) {
  for (const Population& population : Populations()) {
    Random random(12);
    int covered = 0;
    for (int study = 0; study < kStudies; ++study) {
      const auto [pairs, estimates] = DrawStudy(population, 6, random);
      const Interval interval = Agree(pairs, estimates).intervals.rmse;
      covered += interval.low <= population.rmse && population.rmse <= interval.high ? 1 : 0;
    }
    std::cout << population.name << ": " << covered << " of " << kStudies << " covered\n";
    EXPECT_GE(covered, 0.9 * kStudies) << population.name;
    EXPECT_LT(covered, kStudies) << population.name;
  }
}

TEST(Intervals, CoverTheRmseOfUnequalStudiesAndStayNarrow) {
  const std::vector<Series> designs = {{60, 60, 60, 60, 60, 60, 60, 60, 60, 900},
                                       {5, 10, 20, 40, 80, 160, 320},
                                       {30, 30, 30, 30, 600, 600}};
  for (const Series& counts : designs) {
    for (const Population& population : Populations()) {
      Random random(21);
      int covered = 0;
      Series upper_ends;
      for (int study = 0; study < kStudies / 4; ++study) {
        const auto [pairs, estimates] = DrawStudy(population, counts.size(), random, counts);
        const Interval interval = Agree(pairs, estimates).intervals.rmse;
        covered += interval.low <= population.rmse && population.rmse <= interval.high ? 1 : 0;
        upper_ends.push_back(interval.high / population.rmse);
      }
      std::cout << counts.size() << " unequal subjects, " << population.name << ": " << covered
                << " of " << kStudies / 4 << " covered, to " << Median(upper_ends)
                << " times the truth\n";
      EXPECT_GE(covered, 0.9 * kStudies / 4) << population.name;
      EXPECT_LT(Median(upper_ends), counts.size() == 10 ? 2 : 3) << population.name;
    }
  }
}

TEST(Intervals, NarrowToTheLargeSampleWidth) {
  // The mean square of 400 normal offsets has a relative standard error of sqrt(2 / 400).
  Random random(3);
  const Population offsets{"", 3, Populations()[0].offset, [](Random&) { return 0.0; }};
  const auto [pairs, estimates] = DrawStudy(offsets, 400, random);
  const Interval interval = Agree(pairs, estimates).intervals.rmse;
  EXPECT_NEAR(std::log(interval.high / interval.low), 1.96 * std::sqrt(2.0 / 400), 0.025);
}

TEST(SubjectsNeeded, IsWhereSoManyCopiesWouldPass) {
  Random random(5);
  const auto [pairs, estimates] = DrawStudy(Populations()[1], 6, random);
  const std::vector<ErrorSums> six = SumBySubject(pairs, estimates);
  const double rmse = Total(six).Rmse();
  EXPECT_FALSE(SubjectsNeeded(six, 0.99 * rmse));
  const size_t needed = SubjectsNeeded(six, 1.05 * rmse).value_or(0);
  const auto upper_end = [&](size_t count) {
    std::vector<ErrorSums> copies;
    while (copies.size() < count) copies.insert(copies.end(), six.begin(), six.end());
    return IntervalsOf(copies, 1).rmse.high;
  };
  EXPECT_LT(upper_end(needed), 1.05 * rmse);
  EXPECT_GT(upper_end(needed / 2), 1.05 * rmse);
}

bool BeatsConstant(const Pairs& pairs, const Estimates& estimates) {
  return AgainstControl(pairs, LeaveOneSubjectOut(pairs), estimates, {}).beaten;
}

TEST(Controls, EstimatesThatKnowNothingRarelyBeatTheConstant) {
  // The hardest case is the first: a fixed guess at the population's true mean.
  for (const double scatter : {0.0, 0.5, 3.0}) {
    Random random(7);
    int beaten = 0;
    for (int study = 0; study < kStudies; ++study) {
      Pairs pairs = People(6);
      Estimates guess("guess", 0);
      for (size_t subject = 0; subject < 6; ++subject) {
        const double level = random.Normal(88, 3);
        for (int i = 0; i < 30; ++i) {
          pairs.Add(subject, i, random.Normal(level, 3));
          guess.value.push_back(random.Normal(88, scatter));
        }
      }
      beaten += BeatsConstant(pairs, guess) ? 1 : 0;
    }
    std::cout << "scatter " << scatter << ": " << beaten << " of " << kStudies << " beat it\n";
    EXPECT_LE(beaten, 0.05 * kStudies);
  }
}

TEST(Controls, GoodEstimatesBeatTheConstant) {
  Random random(9);
  for (int study = 0; study < 100; ++study) {
    Estimates good("good", 0);
    Pairs pairs;
    std::tie(pairs, good.value) = DrawStudy(Populations()[1], 6, random);
    EXPECT_TRUE(BeatsConstant(pairs, good));
  }
}

}  // namespace
}  // namespace smartphox
