#include "smartphox/alignment/draft/subjects.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <variant>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

using NameSet = std::set<std::string>;
using Person = std::variant<std::string, size_t>;  // By their name, or else by their log.

std::map<size_t, NameSet> NamesOfLogs(const std::vector<SubjectClues>& recordings) {
  std::map<size_t, NameSet> names;
  for (const SubjectClues& one : recordings) {
    if (one.log && !one.named.empty()) names[*one.log].insert(one.named);
  }
  return names;
}

// A name is a phone's or a room's if it spans several logs and shares one with another name, if it
// goes with every log and yet not with every recording, or if the user has given it several
// subjects.
void ForgetImpersonalNames(std::vector<SubjectClues>& recordings) {
  std::map<std::string, std::set<size_t>> logs;  // Of each name, and of none.
  std::set<size_t> all_logs;
  std::map<std::string, NameSet> listed;
  for (const SubjectClues& one : recordings) {
    if (!one.listed_as.empty()) listed[one.named].insert(one.listed_as);
    if (!one.log) continue;
    logs[one.named].insert(*one.log);
    all_logs.insert(*one.log);
  }
  const bool names_differ = logs.size() > 1;
  const auto spans_logs = [&](const std::string& name) { return logs[name].size() > 1; };
  NameSet impersonal;
  for (const auto& [log, names] : NamesOfLogs(recordings)) {
    if (std::ranges::any_of(names, spans_logs) &&
        (names.size() > 1 || (names_differ && logs[*names.begin()] == all_logs)))
      impersonal.insert(names.begin(), names.end());
  }
  for (SubjectClues& one : recordings) {
    if (impersonal.contains(one.named) || listed[one.named].size() > 1) one.named.clear();
  }
}

// 7 for "P07", and 0 for a name of another form.
int NumberIn(const std::string& name) {
  const bool is_numbered = name.size() > 1 && name.size() < 9 && Lower(name)[0] == 'p' &&
                           std::all_of(name.begin() + 1, name.end(), IsDigit);
  return is_numbered ? std::stoi(name.substr(1)) : 0;
}

}  // namespace

std::vector<DraftSubject> NameSubjects(std::vector<SubjectClues> recordings) {
  ForgetImpersonalNames(recordings);
  std::map<size_t, NameSet> names_of_logs = NamesOfLogs(recordings);
  const auto person_in = [&](const SubjectClues& one) -> std::optional<Person> {
    if (!one.named.empty()) return one.named;
    if (!one.log || names_of_logs[*one.log].size() > 1) return std::nullopt;
    const NameSet& names = names_of_logs[*one.log];
    return names.empty() ? Person(*one.log) : Person(*names.begin());
  };
  std::map<Person, NameSet> listed;
  NameSet all_listed = {""};
  int last_number = 0;
  for (const SubjectClues& one : recordings) {
    all_listed.insert(one.listed_as);
    // Someone who was renamed has used up a number too.
    last_number = std::max({last_number, NumberIn(one.named), NumberIn(one.listed_as),
                            static_cast<int>(all_listed.size()) - 1});
    if (const auto person = person_in(one); person && !one.listed_as.empty())
      listed[*person].insert(one.listed_as);
  }
  std::vector<size_t> order(recordings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) {
    return IsMissing(recordings[i].time_s) ? HUGE_VAL : recordings[i].time_s;
  });
  std::map<Person, std::string> numbered;
  std::vector<DraftSubject> subjects(recordings.size(), {"", "subject: the names do not tell"});
  for (const size_t i : order) {
    const SubjectClues& one = recordings[i];
    const std::optional<Person> person = person_in(one);
    if (one.is_listed || !person || listed[*person].size() > 1) continue;
    const char* note = one.named.empty()
                           ? "subject: taken as one person with the other recordings of its log"
                           : "";
    if (!listed[*person].empty()) {
      subjects[i] = {*listed[*person].begin(), note};
    } else if (const auto* name = std::get_if<std::string>(&*person)) {
      subjects[i] = {*name, note};
    } else {
      if (!numbered.contains(*person)) numbered[*person] = fmt::format("P{:02}", ++last_number);
      subjects[i] = {numbered[*person],
                     "subject: numbered by its log, so rename it if it is someone's second log"};
    }
  }
  return subjects;
}

}  // namespace smartphox
