#include "made_dataset.h"
#include "smartphox/evaluation/cross_validation.h"
#include "smartphox/evaluation/sweep.h"
#include "support.h"

namespace smartphox {
namespace {

TEST(FoldRunner, FitsEachFoldWithoutItsSubject) {
  Dataset dataset = MadeDataset(3);
  for (double& spo2 : dataset.recordings[0].reference.spo2) spo2 += 5;  // Off the others' line.
  const DataSplit split = LeaveOneSubjectOut(RosterOf(dataset.study));
  FoldRunner runner(dataset, split, {});
  const MethodRun run = runner.CrossValidate(ParseMethod("full-frame"));
  ASSERT_EQ(runner.pairs().size(), 3 * 21);
  EXPECT_NEAR(run.value[0], 80.5, 1e-9);
  EXPECT_NEAR(run.constant[0], 83, 1e-9);
  EXPECT_GT(std::abs(run.value[21] - 81.5), 0.5);
}

TEST(FoldRunner, DeclinesWhereThereIsNoPulseButForTheBaseline) {
  Dataset dataset = MadeDataset(3);
  dataset.recordings[0].conditions.pulsing.assign(31, true);
  dataset.recordings[0].conditions.pulsing[6] = false;
  const DataSplit split = LeaveOneSubjectOut(RosterOf(dataset.study));
  FoldRunner runner(dataset, split, {});
  EXPECT_THAT(runner.CrossValidate(ParseMethod("full-frame")).declined_at,
              testing::ElementsAre(testing::Pair("there is no pulse", testing::ElementsAre(1))));
  EXPECT_TRUE(runner.CrossValidate(ParseMethod("mean")).declined_at.empty());
}

TEST(LearningCurve, ALargerDrawHoldsTheSmallerAndNeitherTheTestedSubject) {
  const Dataset dataset = MadeDataset(7);
  const Pairs pairs = dataset.Instants(dataset.Spo2Scope(70));
  const DataSplit small = WithTrainingSize(LeaveOneSubjectOut(pairs), pairs, 2, 0.5, 1);
  const DataSplit large = WithTrainingSize(LeaveOneSubjectOut(pairs), pairs, 4, 0.5, 1);
  for (size_t k = 0; k < 7; ++k) {
    EXPECT_THAT(small.pools[k],
                testing::AllOf(testing::SizeIs(2), testing::IsSubsetOf(large.pools[k])));
    EXPECT_THAT(large.pools[k],
                testing::AllOf(testing::SizeIs(4), testing::Not(testing::Contains(k))));
  }
  EXPECT_THAT(TrainingSizes(256), testing::ElementsAre(1, 2, 4, 8, 16, 32, 64, 128, 256));
}

TEST(Headline, IsTheBestOfThoseThatAnswerMostUnlessOneWasNamed) {
  const Dataset dataset = MadeDataset(2);
  QuantityRun run{.pairs = dataset.Instants(dataset.Spo2Scope(70))};
  for (const double error : {0.0, 3.0, 1.0}) {
    MethodRun& method = run.methods.emplace_back(fmt::format("off by {:g}", error), 0);
    for (const double reference : run.pairs.reference) method.value.push_back(reference + error);
  }
  std::fill_n(run.methods[0].value.begin(), 20, kMissing);
  EXPECT_EQ(run.Headline(), 2);
  run.plan.primary = "off by 3";
  EXPECT_EQ(run.Headline(), 1);
}

}  // namespace
}  // namespace smartphox
