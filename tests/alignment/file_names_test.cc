#include "smartphox/alignment/draft/file_names.h"

#include "support.h"

namespace smartphox {
namespace {

// "log=subject" for each recording.
std::vector<std::string> Guesses(const std::vector<Path>& recordings,
                                 const std::vector<Path>& logs) {
  const FileNames names(recordings, logs);
  std::vector<std::string> guesses;
  for (size_t i = 0; i < recordings.size(); ++i) {
    const auto log = names.LogOf(i);
    guesses.push_back((log ? logs[*log].string() : "") + "=" + names.Subject(i, log));
  }
  return guesses;
}

TEST(FileNames, PairsByWhatTellsFilesApart) {
  using testing::ElementsAre;
  EXPECT_THAT(
      Guesses({"v/P1_left.mp4", "v/p01_right.mp4", "v/P10_left.mp4"}, {"l/P01.csv", "l/P10.csv"}),
      ElementsAre("l/P01.csv=P1", "l/P01.csv=P1", "l/P10.csv=P10"));
  EXPECT_THAT(Guesses({"anna/VID_20240309_083005.mp4", "bob/IMG_0002.MOV"},
                      {"anna/O2Ring 1234_20240309083000.csv", "bob/night.csv"}),
              ElementsAre("anna/O2Ring 1234_20240309083000.csv=anna", "bob/night.csv=bob"));
  EXPECT_THAT(
      Guesses({"anna_1.mp4", "anna_2.mp4", "bob_1.mp4"}, {"anna_2.csv", "anna_1.csv", "bob_1.csv"}),
      ElementsAre("anna_1.csv=anna", "anna_2.csv=anna", "bob_1.csv=bob"));
  EXPECT_THAT(Guesses({"day2/s1.mp4", "day1/s2.mp4"}, {"1_spo2.csv", "2_spo2.csv"}),
              ElementsAre("1_spo2.csv=s1", "2_spo2.csv=s2"));
  EXPECT_THAT(Guesses({"iphone/07.mp4", "pixel/07.mp4", "pixel/08.mp4"}, {"07.csv", "08.csv"}),
              ElementsAre("07.csv=07", "07.csv=07", "08.csv=08"));
  EXPECT_THAT(Guesses({"s1/s1_trial2.mp4", "s2/s2_trial1.mp4"},
                      {"s1/s1_trial1.csv", "s1/s1_trial2.csv", "s2/s2_trial1.csv"}),
              ElementsAre("s1/s1_trial2.csv=s1", "s2/s2_trial1.csv=s2"));
}

TEST(FileNames, TakesNoPhoneOrCounterForAPerson) {
  using testing::ElementsAre;
  EXPECT_THAT(Guesses({"Pixel 7a/PXL_20261221_092639123.TS.mp4", "Galaxy S21/20261221_092640.mp4",
                       "DCIM/100APPLE/IMG_0001.MOV"},
                      {}),
              ElementsAre("=", "=", "="));
  EXPECT_THAT(Guesses({"Pixel 7/s01.mp4", "pixel_s02/a.mp4"}, {"s01.csv", "s02.csv"}),
              ElementsAre("s01.csv=s01", "s02.csv=s02"));
  EXPECT_THAT(Guesses({"iphone/s1.mp4", "pixel/s1.mp4"}, {"pixel/s1.csv", "iphone/s1.csv"}),
              ElementsAre("iphone/s1.csv=s1", "pixel/s1.csv=s1"));
  const FileNames names({"IMG_0001.MOV"},
                        {"_user_1_1_20261221092639.csv", "logs/_anna_2_11_20261221102639.csv"});
  EXPECT_EQ(names.Subject(0, 0), "");
  EXPECT_EQ(names.Subject(0, 1), "anna");
}

TEST(FileNames, LeavesOpenWhatOnlyLooksAlike) {
  using testing::ElementsAre;
  EXPECT_THAT(Guesses({"s2_1.mp4", "s1_1.mp4"}, {"s1.csv", "s3.csv"}),
              ElementsAre("=s2", "s1.csv=s1"));
  EXPECT_THAT(Guesses({"A1.mp4", "B1.mp4"}, {"A1.csv", "A2.csv"}), ElementsAre("A1.csv=A1", "=B1"));
  EXPECT_THAT(Guesses({"IMG_0001.MOV", "IMG_0002.MOV"}, {"1.csv", "2.csv"}), ElementsAre("=", "="));
  EXPECT_THAT(Guesses({"clip1.mp4", "clip2.mp4"}, {"log1.csv", "log2.csv"}),
              ElementsAre("log1.csv=", "log2.csv="));
  EXPECT_THAT(Guesses({"s1.mp4", "s2.mp4"}, {"s1_a.csv", "s1_b.csv"}), ElementsAre("=s1", "=s2"));
  EXPECT_THAT(Guesses({"data_01a.csv", "data_01b.csv"}, {}), ElementsAre("=", "="));
  EXPECT_THAT(Guesses({"s1.mp4"}, {"s2.csv"}), ElementsAre("=s1"));
  EXPECT_THAT(Guesses({"s1_trial2.mp4"}, {"s1_trial1.csv"}), ElementsAre("=s1"));
}

}  // namespace
}  // namespace smartphox
