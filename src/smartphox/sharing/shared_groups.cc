// What becomes of a study's own columns when it is given away.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/words.h"
#include "smartphox/sharing/shared_study.h"
#include "smartphox/study/study_columns.h"

namespace smartphox {
namespace {

// Whether a value has only these words, and at most two numbers, each whole and up to `highest`.
bool IsMadeOf(const std::string& value, const Words& known, double highest) {
  size_t numbers = 0;
  return std::ranges::all_of(LabelWords(value), [&](const std::string& word) {
    if (!IsDigit(word[0])) return known.Has(word);
    return ++numbers <= 2 && !Contains(word, ".") && ParseNumber(word) <= highest;
  });
}

// Whole years, or a band of them.
bool IsPlainAge(const std::string& value) {
  static const Words kWords("to under over y yrs years + < > =");
  Series years;
  for (const std::string& word : LabelWords(value))
    years.push_back(ParseNumber(word).value_or(kMissing));
  return IsMadeOf(value, kWords, 125) && !Contains(value, "/") &&
         std::ranges::is_sorted(Present(years));
}

// A maker or a series, with at most the few digits and letters of a model.
bool IsDeviceModel(const std::string& value) {
  static const Words kMakes(
      "apple iphone ipad google pixel nexus samsung galaxy sm huawei honor xiaomi redmi poco "
      "oneplus oppo vivo realme motorola moto nokia sony xperia lg htc asus zenfone lenovo tecno "
      "infinix fairphone android ios masimo rad radical mightysat nellcor nonin onyx wristox "
      "contec cms wellue viatom beurer choicemmed polar");
  static const Words kVariants(
      "pro max promax mini plus ultra lite xl xr xs se fe note edge fold flip mate mi nord gt ring "
      "po nd rd th gen x g z +");
  const std::vector<std::string> words = LabelWords(ReplaceAll(value, ",", " "));  // "iPhone14,2".
  const auto is_number = [&](size_t i) { return i < words.size() && IsDigit(words[i][0]); };
  size_t numbers = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    const bool is_model_letter = words[i].size() == 1 && (is_number(i - 1) || is_number(i + 1));
    if (is_number(i) ? ++numbers > 2
                     : !(is_model_letter || kMakes.Has(words[i]) || kVariants.Has(words[i])))
      return false;
  }
  return kMakes.HasAny(words) && std::ranges::count_if(value, IsDigit) <= 4 &&
         !ContainsAny(value, {"/", "@"});
}

// Under a header that says what it is.
bool IsHarmless(const std::string& header, const std::string& value) {
  static const Words kSexes(
      "f m w d x female male woman man other diverse intersex non binary nonbinary");
  static const Words kSides("l r left right both hand dominant non nondominant");
  static const Words kTones(
      "fitzpatrick fitz fst monk mst type phototype skin tone ii iii iv v vi a b c d e f g h i j "
      "to of very pale fair light medium olive tan brown dark deep white black ivory beige "
      "moderate always usually sometimes rarely never easily burns tans");
  if (IsAbout(Topic::kSex, header)) return IsMadeOf(value, kSexes, 2);
  if (IsAbout(Topic::kSide, header)) return IsMadeOf(value, kSides, 2);
  if (IsSkinToneKey(header) || IsAbout(Topic::kMonk, header) ||
      IsAbout(Topic::kFitzpatrick, header))
    return IsMadeOf(value, kTones, 10);
  return (IsPhoneKey(header) || IsOximeterKey(header)) && IsDeviceModel(value);
}

// Under any header, as long as the whole column is so. One such word among others may be a name.
bool IsEverydayWord(const std::string& value) {
  static const Words kWords(
      "yes no y n true false on off none left right low medium high thumb index middle ring little "
      "finger sitting seated standing supine lying walking rest exercise indoor outdoor bright dim "
      "dark front rear control patient healthy smoker non never former current");
  return value.empty() || (!LabelWords(value).empty() && IsMadeOf(value, kWords, -1));
}

bool IsNamedIn(const std::vector<std::string>& headers, const std::string& header) {
  return std::ranges::count(headers, HeaderKey(header), HeaderKey) > 0;
}

std::vector<std::string> CellsOf(const Study& study,
                                 std::map<std::string, std::string> StudyRow::*cells,
                                 const std::string& header) {
  std::vector<std::string> column;
  for (const StudyRow& row : study.rows)
    column.push_back((row.*cells).contains(header) ? (row.*cells).at(header) : "");
  return column;
}

SharedGroup ShareGroup(const Study& study, const std::string& header, bool keeps_all,
                       ShareKey& key) {
  SharedGroup group{header, SharedGroup::Fate::kKept, CellsOf(study, &StudyRow::values, header)};
  keeps_all =
      keeps_all ||
      std::ranges::all_of(group.cells, IsAbout(Topic::kAge, header) ? IsPlainAge : IsEverydayWord);
  std::vector<std::string> hidden = group.cells;
  for (std::string& value : hidden) {
    if (!value.empty() && (keeps_all || IsHarmless(header, value)))
      group.kept.insert(std::exchange(value, ""));
  }
  const std::vector<std::string> labels = CellsOf(study, &StudyRow::groups, header);
  const bool is_banded = labels != group.cells;
  const std::vector<std::string> codes = key.Code(header, hidden, "code-");
  for (size_t row = 0; row < codes.size(); ++row) {
    if (codes[row].empty()) continue;
    group.cells[row] = codes[row];
    group.fate = SharedGroup::Fate::kCoded;
  }
  if (InBands(header, group.cells) != (is_banded ? labels : group.cells))
    group.bands = !is_banded ? group.cells : keeps_all ? labels : key.Code(header, labels, "band-");
  return group;
}

}  // namespace

std::vector<SharedGroup> ShareGroups(const Study& study, const GroupChoices& choices,
                                     ShareKey& key) {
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
    const bool is_named = IsNamedIn(choices.keep, header);
    const bool is_personal =
        IsAbout(Topic::kPersonal, header) || (IsStudyKey(header) && !IsOximeterKey(header));
    groups.push_back(IsNamedIn(choices.drop, header) || (is_personal && !is_named)
                         ? SharedGroup{header}
                         : ShareGroup(study, header, is_named, key));
  }
  return groups;
}

}  // namespace smartphox
