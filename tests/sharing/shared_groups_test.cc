#include "smartphox/sharing/shared_study.h"
#include "support.h"

namespace smartphox {
namespace {

using Fate = SharedGroup::Fate;

Fate FateOfColumn(const std::string& header, const std::string& value,
                  const GroupChoices& choices = {}) {
  const Study study{.rows = {{.groups = {{header, value}}, .values = {{header, value}}}}};
  ShareKey key;
  return ShareGroups(study, choices, key).at(0).fate;
}

TEST(SharedGroups, HarmlessValuesAreKept) {
  for (const auto& [header, value] : {std::pair{"phone", "Galaxy SM-G991B"},
                                      {"Phone model", "iPhone14,2"},
                                      {"oximeter", "CMS50E"},
                                      {"skin_tone", "V/VI"},
                                      {"Age (years)", "20-29"},
                                      {"age", "34"},
                                      {"Sex", "female"},
                                      {"hand", "L"},
                                      {"posture", "sitting"},
                                      {"handset", "Redmi Note 12 Pro 5G"},
                                      {"anaemia", "no"}})
    EXPECT_EQ(FateOfColumn(header, value), Fate::kKept) << header << ": " << value;
}

TEST(SharedGroups, AnyOtherValuesAreCoded) {
  for (const auto& [header, value] : {std::pair{"phone", "+44 7700 900123"},
                                      {"phone", "Pixel 6 (R58M12ABCDE)"},
                                      {"phone", "iPhone of Marta"},
                                      {"oximeter", "Rad-8 S/N 17"},
                                      {"session", "1/2/24"},
                                      {"visit", "3.2.24"},
                                      {"operator", "Ines"},
                                      {"Klinik", "Nord"},
                                      {"Record no.", "17"},
                                      {"room", "12"},
                                      {"Day", "12"},
                                      {"Visit day", "12/03"},
                                      {"Phone", "20 12 34 50"},
                                      {"phone", "Pixel 7 12-03"},
                                      {"group", "Dr Lee"},
                                      {"age", "21.3457"},
                                      {"age", "12-03"},
                                      {"sex", "Ines"},
                                      {"skin_tone", "IV (by Ines)"},
                                      {"hand", "12"}})
    EXPECT_EQ(FateOfColumn(header, value), Fate::kCoded) << header << ": " << value;
}

TEST(SharedGroups, IdentifiersAreDroppedAndTheOwnerHasTheLastWord) {
  for (const char* header : {"Name", "Date of birth", "visit_date", "Serial no.", "E-mail", "ID"})
    EXPECT_EQ(FateOfColumn(header, "1"), Fate::kDropped) << header;
  EXPECT_EQ(FateOfColumn("Site", "north", {.keep = {"site"}}), Fate::kKept);
  EXPECT_EQ(FateOfColumn("sex", "F", {.drop = {"sex"}}), Fate::kDropped);
  EXPECT_THROW(FateOfColumn("sex", "F", {.drop = {"age"}}), Error);
}

TEST(SharedKey, KeepsEveryNameAndReusesNone) {
  using testing::ElementsAre;
  ShareKey key;
  EXPECT_THAT(key.Code("site", {"north", "", "east", "north"}, "c"),
              ElementsAre("c001", "", "c002", "c001"));
  EXPECT_THAT(key.Code("Site", {"west", "East"}, "c"), ElementsAre("c003", "c002"));
  // Two parts of one recording are two files.
  EXPECT_THAT(key.Name("recording", {"a", "", "a"}, "t", ".npz"),
              ElementsAre("t001.npz", "", "t003.npz"));
  EXPECT_THAT(key.Name("recording", {"A", "a", "a"}, "t", ".npz"),
              ElementsAre("t004.npz", "t001.npz", "t003.npz"));
}

TEST(SharedTrace, KeepsItsTimesAndLosesItsDate) {
  const Trace trace =
      ShareTrace({.t = {2.5, 3},
                  .rgb = {1, 2, 3, 4, 5, 6},
                  .capture = {.creation_utc_s = 1e9, .warnings = {"'Marta' was read"}}});
  EXPECT_THAT(trace.t, testing::ElementsAre(0, 2.5, 3));
  EXPECT_THAT(trace.rgb, testing::ElementsAre(1, 2, 3, 1, 2, 3, 4, 5, 6));
  EXPECT_FALSE(trace.capture.creation_utc_s);
  EXPECT_TRUE(trace.capture.warnings.empty());
}

}  // namespace
}  // namespace smartphox
