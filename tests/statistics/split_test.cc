#include "smartphox/statistics/split.h"

#include <set>

#include "smartphox/core/random.h"
#include "smartphox/statistics/controls.h"
#include "smartphox/statistics/screening.h"
#include "support.h"

namespace smartphox {
namespace {

using testing::ElementsAre;

// Each word is a recording: its subject's letter from a, and then its phone.
Pairs Roster(const std::vector<std::string>& words) {
  Pairs pairs;
  for (const std::string& word : words) {
    const size_t subject = word[0] - 'a';
    while (pairs.subjects.size() <= subject)
      pairs.subjects.emplace_back(1, 'a' + pairs.subjects.size());
    pairs.recordings.push_back({word, subject, {{"phone", word.substr(1)}}});
  }
  return pairs;
}

std::vector<std::string> FoldNamesOf(const DataSplit& split) {
  std::vector<std::string> names;
  for (const SplitFold& fold : split.folds) names.push_back(fold.name);
  return names;
}

TEST(Splits, TestEachRecordingOnceAndNeverTrainOnItsSubject) {
  Random random(4);
  for (int study = 0; study < 50; ++study) {
    std::vector<std::string> words = {"aX", "bX", "cY", "dY"};
    for (size_t more = random.Index(12); more > 0; --more)
      words.push_back({static_cast<char>('a' + random.Index(7)), "XY"[random.Index(2)]});
    const Pairs pairs = Roster(words);
    for (const DataSplit& split :
         {LeaveOneSubjectOut(pairs), InFolds(pairs, 3, study), HoldingOut(pairs, "phone"),
          Within(pairs, "phone"), Within(pairs, "phone").Coarsened(2)}) {
      std::multiset<size_t> tested;
      for (const SplitFold& fold : split.folds) {
        const std::vector<size_t> training = split.TrainingSubjects(pairs, fold);
        EXPECT_FALSE(training.empty());
        for (const size_t r : fold.test)
          EXPECT_THAT(training, testing::Not(testing::Contains(pairs.recordings[r].subject)));
        tested.insert(fold.test.begin(), fold.test.end());
      }
      EXPECT_EQ(tested.size(), words.size());
      EXPECT_EQ(std::set(tested.begin(), tested.end()).size(), words.size());
    }
  }
}

TEST(Splits, HoldingOutGivesAFoldOfTheirOwnOnlyToThoseWithAnotherValue) {
  EXPECT_THAT(FoldNamesOf(HoldingOut(Roster({"aX", "bX", "cX", "cY", "dY"}), "phone")),
              ElementsAre("X/c", "X", "Y/c", "Y"));
  EXPECT_THAT(ErrorOf([] {
                HoldingOut(Roster({"aX", "b", "cY"}), "phone");
              }),
              HasSubstr("b has no phone"));
}

TEST(Splits, AreFollowedByTheControlsAndTheBoundaries) {
  Pairs pairs = Roster({"aX", "bX", "cY", "dY"});
  Series estimates;
  for (size_t r = 0; r < 4; ++r) {
    pairs.Add(r, 0, 96.0 + r);
    pairs.Add(r, 100, 80.0 + r);
    estimates.insert(estimates.end(), {r < 2 ? 90.0 : 100.0, r < 2 ? 70.0 : 80.0});
  }
  const DataSplit split = HoldingOut(pairs, "phone");
  const std::vector<Control> controls = ControlsOf(pairs, split);
  EXPECT_THAT(controls[0].guesses[0], Equals({90.5, 90.5, 90.5, 90.5, 88.5, 88.5, 88.5, 88.5}));
  EXPECT_THAT(controls[1].guesses[0], Equals({98.5, 82.5, 98.5, 82.5, 96.5, 80.5, 96.5, 80.5}));
  // Halfway between the other phone's two estimates.
  const std::vector<PerLevel> boundaries = TuneBoundaries(pairs, split, estimates);
  EXPECT_EQ(boundaries[0][1], 90);
  EXPECT_EQ(boundaries[3][1], 80);
}

}  // namespace
}  // namespace smartphox
