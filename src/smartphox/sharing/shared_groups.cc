#include "smartphox/sharing/shared_groups.h"

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/study/study_columns.h"

namespace smartphox {
namespace {

using Fate = SharedGroup::Fate;

std::vector<std::string> WordsOf(std::string_view text) {
  std::string plain = Folded(text);
  std::ranges::replace_if(
      plain, [](char c) { return !IsLetter(c) && !IsDigit(c) && (c & 0x80) == 0; }, ' ');
  std::vector<std::string> words = Split(plain, ' ');
  std::erase(words, "");
  return words;
}

bool HasWord(const std::string& header, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(WordsOf(header),
                             [&](const std::string& word) { return IsOneOf(word, wanted); });
}

// Such a column says who, when or where, and is no group to report by.
bool IsIdentifying(const std::string& header) {
  const std::string key = HeaderKey(header);
  return (IsStudyKey(key) && key != "oximeter") ||
         IsOneOf(key, {"name", "fullname", "firstname", "lastname", "surname", "subjectname",
                       "patientname", "participantname", "phonenumber", "telephone"}) ||
         ContainsAny(key, {"birth", "serial", "address", "email", "postcode", "zipcode", "comment",
                           "timestamp", "latitude", "longitude", "initials"}) ||
         HasWord(header, {"date", "datum", "datetime", "time", "dob", "sn", "imei", "mrn", "gps",
                          "lat", "lon", "path", "file", "folder", "note", "notes", "remarks"});
}

bool IsKnownGroup(const std::string& header) {
  const std::string key = HeaderKey(header);
  return IsSkinToneKey(key) || IsAgeKey(key) || IsPhoneKey(key) || IsOximeterKey(key) ||
         ContainsAny(key, {"fitz", "monk"}) ||
         IsOneOf(key, {"sex",      "gender",    "hand",     "side",     "finger",   "ethnicity",
                       "race",     "smoker",    "smoking",  "posture",  "position", "lighting",
                       "light",    "torch",     "flash",    "camera",   "app",      "case",
                       "protocol", "condition", "activity", "exposure", "pressure", "nailpolish",
                       "group",    "arm",       "mst",      "fst"});
}

// Small numbers, bands of them, and yes or no mean the same under any header.
bool IsPlainValue(const std::string& value) {
  return std::ranges::all_of(WordsOf(value), [](const std::string& word) {
    return (word.size() <= 3 && std::ranges::all_of(word, IsDigit)) ||
           IsOneOf(word, {"to", "under", "yes", "no", "y", "n", "true", "false", "on", "off",
                          "left", "right", "low", "medium", "high", "na"});
  });
}

// Whether it may hold a date, a path, an address, a serial number, a sentence or a subject's name.
bool LooksPersonal(const std::string& value, const std::set<std::string>& subject_words) {
  const auto digits = [](const std::string& text) { return std::ranges::count_if(text, IsDigit); };
  const auto is_telling = [&](const std::string& word) {
    return digits(word) >= 5 || (digits(word) >= 3 && word.size() >= 8) ||
           subject_words.contains(word);
  };
  const auto date = ParseDateTime(value, DateOrder::kDayFirst);
  return value.size() > 40 || digits(value) >= 9 || (date && !ParseNumber(value)) ||
         ContainsAny(value, {"@", "\\", "'s ", "\u2019s "}) || std::ranges::count(value, '/') > 1 ||
         HasWord(value, {"sn", "serial", "imei"}) || Contains(Lower(value), "s/n") ||
         std::ranges::any_of(WordsOf(value), is_telling);
}

// Those that could be part of a person's name.
std::set<std::string> SubjectWords(const Study& study) {
  std::set<std::string> words;
  for (const auto* rows : {&study.rows, &study.excluded}) {
    for (const StudyRow& row : *rows) {
      for (const std::string& word : WordsOf(row.subject)) {
        if (word.size() >= 3 && !std::ranges::all_of(word, IsDigit)) words.insert(word);
      }
    }
  }
  return words;
}

std::string ValueOf(const StudyRow& row, const std::string& column) {
  const auto value = row.groups.find(column);
  return value == row.groups.end() ? "" : value->second;
}

bool IsNamedIn(const std::vector<std::string>& headers, const std::string& header) {
  return std::ranges::any_of(
      headers, [&](const std::string& one) { return HeaderKey(one) == HeaderKey(header); });
}

Fate FateOf(const std::string& header, const Study& study, const GroupChoices& choices) {
  if (IsNamedIn(choices.drop, header)) return Fate::kDropped;
  if (IsNamedIn(choices.keep, header)) return Fate::kKept;
  if (IsIdentifying(header)) return Fate::kDropped;
  const bool is_known = IsKnownGroup(header);
  const std::set<std::string> subject_words = SubjectWords(study);
  const bool is_harmless = std::ranges::all_of(study.rows, [&](const StudyRow& row) {
    const std::string value = ValueOf(row, header);
    return (is_known || IsPlainValue(value)) && !LooksPersonal(value, subject_words);
  });
  const bool is_label = HasWord(
      header, {"room", "ward", "bed", "site", "location", "zip", "id", "no", "number", "code"});
  return is_harmless && !is_label ? Fate::kKept : Fate::kCoded;
}

}  // namespace

std::string SharedGroup::CellOf(const StudyRow& row) const {
  const std::string value = ValueOf(row, name);
  if (fate == Fate::kCoded) return value.empty() ? "" : codes.at(value);
  // A group holds only the band.
  return IsAgeKey(HeaderKey(name)) && !IsMissing(row.age) ? fmt::format("{:g}", row.age) : value;
}

std::vector<SharedGroup> ShareGroups(const Study& study, const GroupChoices& choices) {
  std::vector<std::string> headers;
  for (const auto& [header, value] : study.rows[0].groups) headers.push_back(header);
  for (const auto* named : {&choices.keep, &choices.drop}) {
    for (const std::string& header : *named) {
      if (!IsNamedIn(headers, header))
        Fail("has no group column {}; its groups are: {}", Quoted(header),
             headers.empty() ? "none" : Join(headers, ", "));
    }
  }
  std::vector<SharedGroup> groups;
  for (const std::string& header : headers) {
    SharedGroup& group = groups.emplace_back(SharedGroup{header, FateOf(header, study, choices)});
    for (const StudyRow& row : study.rows) {
      const std::string value = ValueOf(row, header);
      if (group.fate == Fate::kCoded && !value.empty())
        group.codes.emplace(value, fmt::format("code-{:03}", group.codes.size() + 1));
    }
  }
  return groups;
}

}  // namespace smartphox
