#include <fstream>

#include "smartphox/alignment/draft/sheet.h"
#include "smartphox/alignment/draft/subjects.h"
#include "support.h"

namespace smartphox {
namespace {

std::string SubjectsOf(const std::vector<SubjectClues>& clues) {
  std::string names;
  for (const DraftSubject& subject : NameSubjects(clues)) names += subject.name + ",";
  return names;
}

TEST(DraftSubjects, AreNumberedByLogInOrderOfTime) {
  EXPECT_EQ(SubjectsOf({{"", 0, 50}, {"", 1, 20}, {"", 0, 50}, {"", {}, 10}, {"", 2}}),
            "P02,P01,P02,,P03,");
  EXPECT_EQ(SubjectsOf({{"anna", 0}, {"", 0}, {"P04", 1}, {"", 2}}), "anna,anna,P04,P05,");
}

TEST(DraftSubjects, AreNotNamedAfterWhatSpansPeople) {
  EXPECT_EQ(SubjectsOf({{"red", 0}, {"blue", 0}, {"red", 1}, {"blue", 1}}), "P01,P01,P02,P02,");
  EXPECT_EQ(SubjectsOf({{"spare", 0}, {"", 0}, {"spare", 1}}), "P01,P01,P02,");
  EXPECT_EQ(SubjectsOf({{"anna", 0}, {"anna", 1}, {"bob", 2}, {"eve", 2}}), "anna,anna,bob,eve,");
}

TEST(DraftSubjects, KeepTheSheetsNames) {
  EXPECT_EQ(
      SubjectsOf({{"", 0}, {"s1", 2}, {"", 3}, {"", 0, 0, true, "P07"}, {"s1", 1, 0, true, "eve"}}),
      "P07,eve,P08,,,");
  EXPECT_EQ(SubjectsOf({{"lab", 2}, {"lab", 0, 0, true, "anna"}, {"lab", 1, 0, true, "bob"}}),
            "P03,,,");
}

std::string Grown(const std::string& bytes, const DraftRow& row) {
  const Path file =
      Path(testing::TempDir()) /
      (std::string(testing::UnitTest::GetInstance()->current_test_info()->name()) + ".csv");
  std::ofstream(file, std::ios::binary) << bytes;
  const UsersSheet sheet(file);
  std::filesystem::remove(file);
  return sheet.With({row});
}

TEST(UsersSheet, KeepsItsBytesAndItsForm) {
  const DraftRow row{.subject = "b", .recording = "b;1.mp4", .reference = "b.csv", .offset = "4.0"};
  const std::string old =
      "\uFEFFsep=;\r\nVideo;Room;Participant;Log;Offset (ms)\r\n\"a.mp4\"; 1,5;a;a.csv;20";
  EXPECT_EQ(Grown(old, row), old + "\r\n\"b;1.mp4\";;b;b.csv;4.0 s\r\n");
}

TEST(UsersSheet, GetsTheSettingsThatItLacks) {
  EXPECT_EQ(Grown("subject,recording,note\n# Monday\na,a.mp4,\"two\nlines\"\n",
                  {.recording = "b.mp4", .exclude = "short", .phone = "X"}),
            "subject,recording,note,exclude\n# Monday\na,a.mp4,\"two\nlines\",\n,b.mp4,,short\n");
}

TEST(UsersSheet, NeverMixesTwoEncodings) {
  const std::string latin = "subject,recording\nZo\xEB,a.mp4\n";
  EXPECT_EQ(Grown(latin, {"b", "b.mp4"}), latin + "b,b.mp4\n");
  EXPECT_EQ(Grown(latin, {"é", "b.mp4"}), "\uFEFFsubject,recording\nZoë,a.mp4\né,b.mp4\n");
}

}  // namespace
}  // namespace smartphox
