#include "smartphox/study/study_file.h"

#include <unistd.h>

#include <fstream>

#include "smartphox/alignment/session.h"
#include "smartphox/study/study_columns.h"
#include "support.h"

namespace smartphox {
namespace {

class StudySheet : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(folder_); }

  void Put(const Path& name, const std::string& content = "x") const {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name) << content;
  }

  Study Read(const std::string& sheet) const {
    Put("study.csv", sheet);
    return ReadStudy(folder_, {});
  }

  std::vector<std::string> Groups(const std::string& header, const std::vector<std::string>& cells,
                                  const std::string& name) const {
    std::string sheet = "subject,recording,reference," + header + "\n";
    for (const std::string& cell : cells)
      sheet += fmt::format("a,{}.mp4,a.csv,{}\n", sheet.size(), cell);
    std::vector<std::string> labels;
    for (const StudyRow& row : Read(sheet).rows) labels.push_back(row.groups.at(name));
    return labels;
  }

  Path folder_ =
      std::filesystem::temp_directory_path() / fmt::format("smartphox-study-{}", getpid());
};

TEST_F(StudySheet, HeadersAndValuesAsPeopleTypeThem) {
  const Study study = Read(
      "Participant ID;Video file;Log;Offset (ms);Start (s);end_s;Excluded?;Notes\n"
      "a;a.mp4;a.csv;-2,0 s;5;1:30;No;warm\nb;b.mp4;b.csv;1500;;2 min;;\nc;;;?;;;moved;\n");
  ASSERT_EQ(study.rows.size(), 2);
  const StudyRow& a = study.rows[0];
  const StudyRow& b = study.rows[1];
  EXPECT_THAT((Series{a.offset.seconds, a.start_s, a.end_s, b.offset.seconds, b.start_s, b.end_s}),
              Equals({-2, 5, 90, 1.5, kMissing, 120}));
  EXPECT_THAT(a.groups, testing::IsEmpty());
  EXPECT_THAT(study.subjects, testing::ElementsAre("a", "b"));
  EXPECT_EQ(study.excluded.at(0).exclude, "moved");
}

TEST_F(StudySheet, OtherNamesStayGroupsBesideTheUsualOnes) {
  const StudyRow row =
      Read("subject,recording,reference,video,spo2,start\na,a.mp4,a.csv,4K,97,10:30\n").rows[0];
  EXPECT_EQ(row.groups.size(), 3);
  EXPECT_TRUE(IsMissing(row.start_s) && IsMissing(row.reference_spo2));
}

TEST_F(StudySheet, AColumnsValuesOverruleItsHeader) {
  const StudyRow row = Read(
                           "patient,ID,recording,File,oximeter,SpO2,Log rate "
                           "(Hz)\nyes,p1,2,a.mp4,Rad 7 v2.1,a.csv,30\n")
                           .rows[0];
  EXPECT_EQ(row.subject + " " + row.recording_name + " " + row.reference_name, "p1 a.mp4 a.csv");
  EXPECT_EQ(row.groups.size(), 3);
  EXPECT_EQ(row.log_rate, 30);
}

TEST_F(StudySheet, RefusesValuesThatCannotBeMeant) {
  for (const auto& [column, cell] : {std::pair{"offset_s", "5 s early"},
                                     {"start_s", "-1"},
                                     {"end_s", "0"},
                                     {"Fitzpatrick", "8"},
                                     {"exclude", "yes"}}) {
    const std::string sheet =
        fmt::format("subject,recording,reference,{}\na,a.mp4,a.csv,{}\n", column, cell);
    EXPECT_NE(ErrorOf([&] { Read(sheet); }), "no error") << column;
  }
  EXPECT_THROW(Read("subject,recording,reference_spo2\na,a.mp4,0.97\n"), Error);
  EXPECT_THROW(Read("subject,recording,reference\nn/a,a.mp4,a.csv\n"), Error);
}

TEST_F(StudySheet, WarnsOfHeadersThatMayMeanASettingAndOfNoOthers) {
  const auto warnings = [](const std::string& header) {
    return FindStudyColumns(
               Table("subject,recording,reference," + header + "\na,b,c,1\n", {IsStudyKey}))
        .warnings;
  };
  for (const char* header : {"ofset_s", "delay_s", "Lag (s)", "sync", "exlude", "fsp", "Start",
                             "stop_s", "include", "spo2_colum"})
    EXPECT_EQ(warnings(header).size(), 1) << header;
  for (const char* header : {"hand", "sex", "gender", "age", "phone", "site", "flag", "finger",
                             "session", "village", "state", "skin_tone"})
    EXPECT_THAT(warnings(header), testing::IsEmpty()) << header;
}

TEST_F(StudySheet, GroupsAreMergedBandedAndPutOnTheirScale) {
  using testing::ElementsAre;
  EXPECT_THAT(Groups("Sex", {"F", "f", "female", "M"}, "Sex"), ElementsAre("F", "F", "F", "M"));
  EXPECT_THAT(Groups("Age (years)", {"23", "29", "30", "n/a"}, "Age (years)"),
              ElementsAre("20-29", "20-29", "30-39", ""));
  EXPECT_THAT(Groups("BMI", {"18.5", "24.9", "31"}, "BMI"),
              ElementsAre("15 to under 20", "20 to under 25", "30 to under 35"));
  EXPECT_THAT(Groups("phone", {"Pixel 7", "pixel-7", "NA", "none"}, "phone"),
              ElementsAre("Pixel 7", "Pixel 7", "", ""));
  EXPECT_THAT(Groups("polish", {"red", "none", "-"}, "polish"), ElementsAre("red", "none", ""));
  EXPECT_THAT(Groups("pcr", {"+", "-", "'+"}, "pcr"), ElementsAre("+", "-", "+"));
  EXPECT_THAT(Groups("trial", {"1", "2", "3"}, "trial"), ElementsAre("1", "2", "3"));
  EXPECT_THAT(Groups("Monk", {"3", "h"}, "skin_tone"), ElementsAre("Monk 3", "Monk 8"));
  EXPECT_THAT(Groups("Fitzpatrick type", {"3", "VI"}, "skin_tone"),
              ElementsAre("Fitzpatrick 3", "VI"));
  EXPECT_THAT(Groups("Fitzpatrick,Monk", {"2,4"}, "skin_tone"), ElementsAre("Monk 4"));
}

TEST_F(StudySheet, FindsAFileOnlyWhereOneFits) {
  for (const char* name :
       {"Videos/A.MP4", "s01/left.mp4", "s02/left.mp4", "s02/right.mp4", "anna/log.csv"})
    Put(name);
  const auto find = [&](const std::string& name) {
    const Study study = Read("subject,recording,reference_spo2\na," + name + ",97\n");
    return study.rows[0].recording.lexically_relative(folder_).string();
  };
  EXPECT_EQ(find("videos\\a.mp4"), "Videos/A.MP4");
  EXPECT_EQ(find("C:\\Users\\me\\DCIM\\a.mp4"), "Videos/A.MP4");
  EXPECT_EQ(find("/Users/me/study/s02/left.mp4"), "s02/left.mp4");
  EXPECT_EQ(find("s01/right.mp4"), "s01/right.mp4");
  EXPECT_NE(find("/Users/me/study/s01/right.mp4"), "s02/right.mp4");
  EXPECT_THAT(ErrorOf([&] { find("/Users/me/left.mp4"); }),
              HasSubstr("both s01/left.mp4 and s02/left.mp4"));
  EXPECT_THAT(ErrorOf([&] {
                Read("subject,recording,reference\na,a,D:/anna/log.csv\nb,b,D:/bob/log.csv\n");
              }),
              HasSubstr("already stands for"));
}

TEST_F(StudySheet, ATrimmedRecordingKeepsItsTimesAndOneReadingCoversIt) {
  std::string means = "R,G,B\n";
  for (int frame = 0; frame < 300; ++frame) means += fmt::format("{},60,40\n", 100 + frame / 10.0);
  Put("a.csv", means);
  const Study study =
      Read("subject,recording,fps,start_s,end_s,reference_spo2\na,a.csv,10,12,20,96\n");
  const Session session = LoadSession(study, study.rows[0], {}, 1);
  EXPECT_THAT(
      (Series{session.trace.t.front(), session.trace.t.back(), session.trace.Colour(0, kRed)}),
      Equals({12, 20, 112}));
  EXPECT_THAT(Slice(session.reference.spo2, 12, 99), testing::Each(96));
}

}  // namespace
}  // namespace smartphox
