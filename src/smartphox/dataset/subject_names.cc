#include "smartphox/dataset/subject_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"

namespace smartphox {

namespace {

// Its runs of letters and of digits.
std::vector<std::string> WordsOf(const std::string& subject) {
  // In the scripts of India, South-East Asia and Japan, a mark makes another syllable.
  std::string plain = ContainsAny(subject, {"\xE0", "\xE3\x81", "\xE3\x82", "\xE3\x83"})
                          ? Lower(subject)
                          : Folded(subject);
  for (const auto& [from, to] :
       std::initializer_list<std::pair<const char*, const char*>>{{"ø", "o"},
                                                                  {"ł", "l"},
                                                                  {"đ", "d"},
                                                                  {"ı", "i"},
                                                                  {"’", "'"},
                                                                  {"‘", "'"},
                                                                  {"–", "-"},
                                                                  {"—", "-"},
                                                                  {"‐", "-"}})
    plain = ReplaceAll(plain, from, to);
  std::vector<std::string> words;
  bool in_word = false;
  for (const char c : plain) {
    const bool counts = IsDigit(c) || IsLetter(c) || static_cast<unsigned char>(c) >= 0x80;
    if (counts && (!in_word || IsDigit(c) != IsDigit(words.back()[0]))) words.emplace_back();
    if (counts && words.back() == "0") words.back().clear();
    if (counts) words.back() += c;
    in_word = counts;
  }
  return words;
}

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

std::string KeyOf(const std::vector<std::string>& words) {
  std::string key;
  for (const std::string& word : words)
    key += (!key.empty() && IsDigit(key.back()) && IsNumberWord(word) ? "-" : "") + word;
  return key;
}

}  // namespace

std::string PersonKey(const std::string& subject) {
  std::vector<std::string> words = WordsOf(subject);
  if (words.size() > 1 && IsOneOf(words[0], {"left", "right"})) words.erase(words.begin());
  if (words.size() > 2 && words[0] == "visit" && IsNumberWord(words[1]))
    words.erase(words.begin(), words.begin() + 2);
  while (const size_t count = TrailingOccasion(words)) words.resize(words.size() - count);
  return words.empty() ? subject : KeyOf(words);
}

Problems AuditNames(const Pairs& pairs) {
  std::set<std::string> keys;
  for (const std::string& subject : pairs.subjects) keys.insert(PersonKey(subject));
  // As in hypoxia_trial1 to hypoxia_trial9, where the trial is the person.
  const bool are_numbered =
      keys.size() == 1 && pairs.subjects.size() > 2 && std::ranges::none_of(*keys.begin(), IsDigit);
  std::map<std::string, std::vector<size_t>> spellings;
  for (size_t subject = 0; subject < pairs.subjects.size() && !are_numbered; ++subject) {
    std::string key = PersonKey(pairs.subjects[subject]);
    // P3b or P3_2 is a second take only beside P3 itself.
    std::vector<std::string> words = WordsOf(key);
    if (words.size() > 1 && words.back().size() == 1 && IsNumberWord(words.rbegin()[1])) {
      words.pop_back();
      if (keys.contains(KeyOf(words))) key = KeyOf(words);
    }
    spellings[key].push_back(subject);
  }
  Problems problems;
  for (const auto& [key, subjects] : spellings) {
    if (subjects.size() < 2) continue;
    problems.push_back(
        {"shared-subject",
         fmt::format("the subjects {} and {} differ only in case or spelling, or by a visit, a "
                     "side or a take",
                     Quoted(pairs.subjects[subjects[0]]), Quoted(pairs.subjects[subjects[1]])),
         "give one person one name, with the visit or side in a column of its own, and two people "
         "unlike names",
         pairs.RecordingsOf(subjects), true});
  }
  return problems;
}

}  // namespace smartphox
