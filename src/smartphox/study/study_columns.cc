#include "smartphox/study/study_columns.h"

#include <algorithm>
#include <numeric>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/io/columns/chooser.h"

namespace smartphox {
namespace {

struct Setting {
  Role role;
  const char* name;
  StudyColumns::Column StudyColumns::*member;
};

constexpr std::array<Setting, 15> kSettings = {{
    {Role::kSubject, "subject", &StudyColumns::subject},
    {Role::kRecording, "recording", &StudyColumns::recording},
    {Role::kLog, "reference", &StudyColumns::reference},
    {Role::kOneSpo2, "reference_spo2", &StudyColumns::reference_spo2},
    {Role::kOnePulse, "reference_pulse", &StudyColumns::reference_pulse},
    {Role::kOffset, "offset_s", &StudyColumns::offset},
    {Role::kStart, "start_s", &StudyColumns::start},
    {Role::kEnd, "end_s", &StudyColumns::end},
    {Role::kExclude, "exclude", &StudyColumns::exclude},
    {Role::kFps, "fps", &StudyColumns::fps},
    {Role::kLogRate, "log_rate", &StudyColumns::log_rate},
    {Role::kSpo2Column, "spo2_column", &StudyColumns::spo2_column},
    {Role::kPulseColumn, "pulse_column", &StudyColumns::pulse_column},
    {Role::kBreathingColumn, "breathing_column", &StudyColumns::breathing_column},
    {Role::kSheet, "sheet", &StudyColumns::sheet},
}};

Roles SettingRoles() {
  Roles roles;
  for (const Setting& setting : kSettings) roles.push_back(setting.role);
  return roles;
}

// Letters added, dropped, changed or swapped with the next.
size_t TypingDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> before(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    before = last;
    last = row;
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row.back();
}

bool IsMistyped(const std::string& key, const std::string& known) {
  return key.size() < 64 &&
         (std::ranges::is_permutation(key, known) ||
          (known.size() > 3 && TypingDistance(key, known) <= (known.size() > 6 ? 2 : 1)));
}

// A "start" is a setting only if it states a unit, and an "SpO2" only in a study without logs.
bool IsBorneOut(const Table& table, size_t column, Role role, const StudyColumns& found) {
  if (role == Role::kStart || role == Role::kEnd) return StatedUnit(table.Name(column)).has_value();
  return role == Role::kLog || !found.reference;
}

void WarnIfMeantAsSetting(const Table& table, const ColumnChooser& chooser, size_t column,
                          StudyColumns& found) {
  for (const auto& [role, name, member] : kSettings) {
    const std::optional<Wording> wording = chooser.WordingOf(column, role);
    const StudyColumns::Column taken = found.*member;
    const bool is_overruled = table.Key(column) == name;
    if (!IsMistyped(table.Key(column), HeaderKey(name)) && wording != Wording::kVague &&
        !(wording && role >= Role::kOffset))
      continue;
    if (taken && role != Role::kOffset && !is_overruled) return;
    found.warnings.push_back(
        fmt::format("{} is taken as a group, and changes nothing; if it is meant as {}, {}",
                    table.Describe(column), name,
                    taken ? "move its values to " + table.Describe(*taken) : "name it so"));
    return;
  }
}

}  // namespace

bool IsStudyKey(std::string_view key) {
  return std::ranges::any_of(MentionsIn(key, SettingRoles()), [](const Mention& mention) {
    return mention.wording != Wording::kVague;
  });
}

StudyColumns FindStudyColumns(const Table& table) {
  ColumnChooser chooser(table, SettingRoles(), kMissing);
  chooser.ChooseByName();
  StudyColumns found;
  for (const auto& [role, name, member] : kSettings) {
    const auto& column = chooser[role].column;
    if (!chooser[role].rivals.empty())
      Fail("has the same column twice: {}; remove one", table.Describe(chooser[role].rivals));
    if (!column || (chooser.WordingOf(*column, role) == Wording::kUsual &&
                    !IsBorneOut(table, *column, role, found)))
      continue;
    found.*member = column;
    found.taken.push_back(*column);
  }
  for (size_t column = 0; column < table.columns(); ++column) {
    if (!IsAmong(found.taken, column)) WarnIfMeantAsSetting(table, chooser, column, found);
  }
  if (found.subject && table.Key(*found.subject) == "id") {
    found.subject_doubt = table.Describe(*found.subject) +
                          " is taken as the subject; all rows of one person must share it";
    found.warnings.push_back(found.subject_doubt);
  }
  return found;
}

}  // namespace smartphox
