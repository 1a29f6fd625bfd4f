#include "smartphox/io/columns/labels.h"

#include "support.h"

namespace smartphox {
namespace {

using LabelPairs = std::vector<std::pair<const char*, const char*>>;

TEST(Labels, CaseSpacingPunctuationAndANumbersSpellingMakeNoNewLabel) {
  for (const auto& [a, b] : LabelPairs{{"Pixel 7", "pixel7"},
                                       {"Pixel-7", "PIXEL_07"},
                                       {"Ward - north", "Ward – north"},
                                       {"St. Mary’s", "st marys"},
                                       {"1", "1.0"},
                                       {"1,5", "1.50"},
                                       {".5", "0.5"},
                                       {"+3", "3"},
                                       {"1,000", "1000"},
                                       {"1.0E+02", "100"},
                                       {"1-12", "1_12"},
                                       {"−ve", "-ve"},
                                       {"Ｐ１", "p1"},
                                       {"v1.2.3", "V 1-2-3"}})
    EXPECT_EQ(LabelKey(a), LabelKey(b)) << a;
}

TEST(Labels, SignsAndOtherNumbersDo) {
  for (const auto& [a, b] : LabelPairs{{"iPhone 11", "iPhone 12"},
                                       {"+ve", "-ve"},
                                       {"1.5", "15"},
                                       {"1.5", "1.05"},
                                       {"1-12", "11-2"},
                                       {"-1", "1"},
                                       {"10", "1"},
                                       {"1,000", "1"},
                                       {"S21", "S21+"},
                                       {"Rh-", "Rh"},
                                       {"<65", ">65"},
                                       {"tilt -5", "tilt 5"},
                                       {"1.2.10", "1.2.1"},
                                       {"राम", "रोम"},
                                       {"35209900176148100001", "35209900176148100002"}})
    EXPECT_NE(LabelKey(a), LabelKey(b)) << a;
}

TEST(Labels, WordsForAMissingValue) {
  for (const char* label :
       {"", "NA", "n/a", "N.A.", "<NA>", "nan", "--", "??", "Unknown", "not recorded", "#REF!"})
    EXPECT_TRUE(IsMissingLabel(label)) << label;
  for (const char* label : {"0", "no", "+", "-ve", "Na+", "A"})
    EXPECT_FALSE(IsMissingLabel(label)) << label;
}

}  // namespace
}  // namespace smartphox
