#include "smartphox/dataset/columns.h"

#include "support.h"

namespace smartphox {
namespace {

Features FeaturesOfRows(const std::vector<Series>& rows) {
  Features features(rows.size(), rows[0].size());
  for (size_t second = 0; second < rows.size(); ++second) features.Set(second, rows[second]);
  return features;
}

TEST(Columns, OnlyAColumnThatEveryRecordingLacksIsDropped) {
  Features first = FeaturesOfRows({{1, kMissing, 2}, {3, 4, 5}});
  first.Decline(1, "there is no pulse");
  Features second = FeaturesOfRows({{6, kMissing, kMissing}});
  EXPECT_EQ(DropMissingColumns({&first, &second}), (std::vector<size_t>{0, 2}));
  EXPECT_EQ(Series(first.Row(0).begin(), first.Row(0).end()), (Series{1, 2}));
  EXPECT_EQ(first.Reason(1), "there is no pulse");
  EXPECT_THAT(second.Reason(0), testing::EndsWith("the column with index 2"));
  EXPECT_THAT(second.note, testing::HasSubstr("index 1 was dropped"));
}

TEST(Columns, NoneIsBlamedWhereNoSecondHasARow) {
  Features features = FeaturesOfRows({{1, 2}});
  features.Decline(0, "there is no pulse");
  EXPECT_EQ(DropMissingColumns({&features}).size(), 2);
  EXPECT_EQ(features.note, "");
}

}  // namespace
}  // namespace smartphox
