#include "smartphox/statistics/significance.h"

#include "support.h"

namespace smartphox {
namespace {

// The counts are from scipy.stats.nct.
TEST(SubjectsNeeded, ForAPairedTestAreThoseOfTheNoncentralT) {
  for (const auto& [effect, count] :
       {std::pair{0.01, 78491}, {0.2, 199}, {0.5, 34}, {0.8, 15}, {2.0, 5}, {5.0, 3}, {15.0, 2}}) {
    EXPECT_EQ(SubjectsNeeded(effect, 1), count);
    EXPECT_EQ(SubjectsNeeded(-3 * effect, 3), count);
  }
  EXPECT_EQ(SubjectsNeeded(1, 0), 2);
  EXPECT_EQ(SubjectsNeeded(0, 1), 0);
  EXPECT_EQ(SubjectsNeeded(1, kMissing), 0);
}

}  // namespace
}  // namespace smartphox
