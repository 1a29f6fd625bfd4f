#include "smartphox/dataset/references.h"

#include "made_dataset.h"
#include "support.h"

namespace smartphox {
namespace {

TEST(References, EachSecondIsScoredOrLostForTheFirstReasonThatApplies) {
  Dataset dataset = MadeDataset(1);
  PairedRecording& recording = dataset.recordings[0];
  recording.row.start_s = 2;
  recording.reference.spo2[1] = recording.reference.spo2[20] = kMissing;
  const Scope scope{&kSpo2, 10, 80.95};
  std::string letters;
  for (const Loss loss : LossesOf(recording, ReferenceOf(recording, kSpo2), scope))
    letters += "teRf."[static_cast<size_t>(loss)];
  EXPECT_EQ(letters, "tteeeeefff..........R.....eeeee");
  EXPECT_EQ(dataset.Instants(scope).size(), 15);
}

TEST(References, AChestStrapGivesOnePairWithoutATime) {
  Dataset dataset = MadeDataset(1);
  for (int beat = 0; beat < 60; ++beat)
    dataset.recordings[0].reference.intervals_ms.push_back(beat % 2 == 0 ? 790 : 810);
  const Pairs rates = dataset.Instants({&kHeartRate, 10});
  EXPECT_THAT(rates.reference, Equals({75}));
  EXPECT_FALSE(rates.timed);
  EXPECT_THAT(dataset.Instants({&kRmssd, 10}).reference, Equals({20}));
}

}  // namespace
}  // namespace smartphox
