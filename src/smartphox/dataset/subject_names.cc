#include "smartphox/dataset/subject_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/io/columns/labels.h"

namespace smartphox {

namespace {

using NameWords = std::vector<std::string>;

bool IsNumberWord(const std::string& word) { return IsDigit(word[0]); }

// How many of the last words name a visit, a side or a take.
size_t TrailingOccasion(const std::vector<std::string>& words) {
  const bool numbered =
      words.size() > 2 && (IsNumberWord(words.back()) || words.back().size() == 1);
  for (const size_t count : {numbered ? 2 : 1, 1}) {
    if (words.size() <= count) break;
    const std::string& word = words[words.size() - count];
    // A lone letter after a name is an initial.
    const bool has_number =
        std::any_of(words.begin(), words.end() - static_cast<ptrdiff_t>(count), IsNumberWord);
    if (IsOneOf(word, {"visit", "session",   "sess", "ses",    "take",     "retake",
                       "trial", "run",       "rep",  "repeat", "attempt",  "day",
                       "rec",   "recording", "left", "right",  "lefthand", "righthand",
                       "hand",  "finger",    "pre",  "post",   "followup"}) ||
        (has_number &&
         (IsOneOf(word, {"l", "r", "lh", "rh"}) || (count == 2 && IsOneOf(word, {"v", "t"})))))
      return count;
  }
  return 0;
}

// In a name, a point may as well part two numbers as a dash does.
NameWords PersonWords(const std::string& subject) {
  NameWords words = LabelWords(ReplaceAll(Join(LabelWords(subject), " "), ".", " "));
  std::erase(words, "-");
  if (words.size() > 1 && IsOneOf(words[0], {"left", "right"})) words.erase(words.begin());
  if (words.size() > 2 && words[0] == "visit" && IsNumberWord(words[1]))
    words.erase(words.begin(), words.begin() + 2);
  while (const size_t count = TrailingOccasion(words)) words.resize(words.size() - count);
  return words.empty() ? NameWords{subject} : words;
}

// Takes off the words after a name's last number, where its stem has several of them and most recur
// after other stems. Initials, or a sex, do not recur so.
void TakeOffRecurringEndings(std::vector<NameWords>& names) {
  const auto stem_end = [](NameWords& name) {
    return std::find_if(name.rbegin(), name.rend(), IsNumberWord).base();
  };
  std::map<std::string, std::set<std::string>> endings, stems;  // Each by the other.
  for (NameWords& name : names) {
    if (stem_end(name) == name.begin()) continue;
    const std::string stem = JoinWords({name.begin(), stem_end(name)});
    const std::string ending = JoinWords({stem_end(name), name.end()});
    endings[stem].insert(ending);
    stems[ending].insert(stem);
  }
  for (NameWords& name : names) {
    const std::set<std::string>& own = endings[JoinWords({name.begin(), stem_end(name)})];
    const size_t recurring = std::ranges::count_if(
        own, [&](const std::string& ending) { return stems[ending].size() > 1; });
    if (recurring > 1 && 2 * recurring > own.size()) name.erase(stem_end(name), name.end());
  }
}

}  // namespace

std::vector<std::string> PersonKeys(const std::vector<std::string>& subjects) {
  // Beside 1.9, 1.10 is the next person and no spelling of 1.1.
  const bool count_on =
      std::ranges::any_of(subjects, [](const std::string& name) { return name.ends_with(".9"); });
  std::vector<NameWords> names;
  std::set<std::string> plain;
  for (const std::string& subject : subjects) {
    names.push_back(PersonWords(count_on ? ReplaceAll(subject, ".", "_") : subject));
    plain.insert(JoinWords(names.back()));
  }
  // As in hypoxia_trial1 to hypoxia_trial9, where the trial is the person.
  const bool are_numbered =
      plain.size() == 1 && subjects.size() > 2 && std::ranges::none_of(*plain.begin(), IsDigit);
  TakeOffRecurringEndings(names);
  std::vector<std::string> keys;
  for (NameWords& words : names) {
    // P3b or P3_2 is a second take only beside P3 itself.
    if (words.size() > 1 && words.back().size() == 1 && IsNumberWord(words.rbegin()[1]) &&
        plain.contains(JoinWords({words.begin(), words.end() - 1})))
      words.pop_back();
    keys.push_back(are_numbered ? LabelKey(subjects[keys.size()]) : JoinWords(words));
  }
  return keys;
}

Problems AuditNames(const Pairs& pairs) {
  const std::vector<std::string> keys = PersonKeys(pairs.subjects);
  std::map<std::string, std::vector<size_t>> spellings;
  for (size_t subject = 0; subject < keys.size(); ++subject)
    spellings[keys[subject]].push_back(subject);
  Problems problems;
  for (const auto& [key, subjects] : spellings) {
    if (subjects.size() < 2) continue;
    problems.push_back(
        {"shared-subject",
         fmt::format(
             "the subjects {} and {} look like one person: they differ only in case or spelling, "
             "or by a visit, a side, a take or an ending that other names have too",
             Quoted(pairs.subjects[subjects[0]]), Quoted(pairs.subjects[subjects[1]])),
         "give one person one name, with the visit, side or activity in a column of its own, and "
         "two people unlike names",
         pairs.RecordingsOf(subjects), true});
  }
  return problems;
}

}  // namespace smartphox
