#include "smartphox/scoring/tone_labels.h"

#include "support.h"

namespace smartphox {
namespace {

// "3f" for Fitzpatrick's 3, "8-10m" for a range of Monk's, and "0" for what is not read.
std::string ToneAmong(const std::string& label, std::set<std::string> others = {},
                      const std::string& header = "skin_tone") {
  others.insert(label);
  const Tone tone = ParseTones(header, others, "auto").at(label);
  return std::to_string(tone.number) +
         (tone.last > tone.number ? "-" + std::to_string(tone.last) : "") + tone.scale.substr(0, 1);
}

TEST(ToneLabels, AreReadAsPeopleWriteThem) {
  for (const auto& [label, tone] : std::map<std::string, std::string>{{"Type III - medium", "3f"},
                                                                      {"very dark (VI)", "6f"},
                                                                      {"\u2163", "4f"},
                                                                      {"FST5", "5f"},
                                                                      {"Type 5 - brown", "5f"},
                                                                      {"V\u2013VI", "5-6f"},
                                                                      {"MST-06", "6m"},
                                                                      {"Monk H", "8m"},
                                                                      {"j", "10m"},
                                                                      {"4/10", "4m"},
                                                                      {"Monk 8 to 10", "8-10m"},
                                                                      {"3 (medium)", "3"},
                                                                      {"4.0", "4"},
                                                                      {"dark", "0"},
                                                                      {"#3a312a", "0"},
                                                                      {"ITA 5", "0"},
                                                                      {"-35", "0"},
                                                                      {"28", "0"}})
    EXPECT_EQ(ToneAmong(label), tone) << label;
}

TEST(ToneLabels, TheColumnTellsALetterFromANumeral) {
  EXPECT_EQ(ToneAmong("I", {"II", "V"}), "1f");
  EXPECT_EQ(ToneAmong("I", {"B", "J"}), "9m");
  EXPECT_EQ(ToneAmong("I", {}, "skin_tone (Monk)"), "9m");
  EXPECT_EQ(ToneAmong("2", {"5"}, "Skin type"), "2f");
}

}  // namespace
}  // namespace smartphox
