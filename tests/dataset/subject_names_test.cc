#include "smartphox/dataset/audit.h"
#include "support.h"

namespace smartphox {
namespace {

bool AreOnePerson(const std::vector<std::string>& names) { return !AuditNames({names}).empty(); }

TEST(SubjectNames, AVisitASideOrATakeMakesNoNewPerson) {
  for (const auto& names :
       std::vector<std::vector<std::string>>{{"P3", "P3_visit2"},
                                             {"P3_visit1", "p03-Visit 2"},
                                             {"103L", "103R"},
                                             {"103", "103_left"},
                                             {"P3_v1", "P3_v2"},
                                             {"Ann take 1", "Ann take 2"},
                                             {"left_7", "right_7"},
                                             {"P3", "P3b"},
                                             {"P3", "P3 (2)"},
                                             {"s1_day1_L", "s1_day2_R"},
                                             {"P3_visitA", "P3_visit_B", "P3_visit_C"},
                                             {"P3_left_hand", "P3_right_hand"},
                                             {"1", "1.0"},
                                             {"2.05", "2-5"},
                                             {"s1_sit", "s1_walk", "s2_sit", "s2_walk"},
                                             {"7 kalt", "7 warm", "8 kalt", "8 warm", "9 kalt"},
                                             {"s1", "s1 cuff", "s2", "s2 cuff"}})
    EXPECT_TRUE(AreOnePerson(names)) << names[1];
}

TEST(SubjectNames, OtherPeopleStayApart) {
  for (const auto& names :
       std::vector<std::vector<std::string>>{{"site1_3", "site2_3"},
                                             {"site1_3", "site1_4"},
                                             {"P1", "P11", "P12"},
                                             {"Anna L", "Anna R"},
                                             {"Carl", "Car"},
                                             {"L1", "R1"},
                                             {"run1", "run2"},
                                             {"hypoxia_trial1", "hypoxia_trial2", "hypoxia_trial3"},
                                             {"3a", "3b"},
                                             {"P3_visit1", "P4_visit1"},
                                             {"1-12", "11-2"},
                                             {"0", "10", "100"},
                                             {"Ann Day", "Bob Day"},
                                             {"control_1", "patient_1", "control_2", "patient_2"},
                                             {"site1_3", "site1_4", "site2_3", "site2_4"},
                                             {"site1_p1", "site1_p2", "site2_p1", "site2_p2"},
                                             {"site1_ann", "site1_bob", "site2_ann", "site2_eve"},
                                             {"1_F", "2_M", "3_F", "4_M"},
                                             {"1.1", "1.9", "1.10"}})
    EXPECT_FALSE(AreOnePerson(names)) << names[1];
}

}  // namespace
}  // namespace smartphox
