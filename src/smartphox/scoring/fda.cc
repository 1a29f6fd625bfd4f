#include "smartphox/scoring/fda.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"

namespace smartphox {
namespace {

constexpr std::array<FdaProfile, 3> kProfiles = {{
    {"2013-reflectance", "FDA 2013 (reflectance)", 3.5, false, 10, 200},
    {"2013-transmittance", "FDA 2013 (transmittance)", 3.0, false, 10, 200},
    {"2025-draft", "FDA 2025 draft", 3.0, true, 150, 3000},
}};

bool InRange(double reference) { return reference >= 70 && reference <= 100; }

StudyCheck CheckRange(const Pairs& pairs, const FdaProfile& profile) {
  const double lowest = Min(pairs.reference);
  const double highest = Max(pairs.reference);
  const std::string found = fmt::format("{:.4g}-{:.4g} %", lowest, highest);
  // The rule of the Open Oximetry project's checks for the 2013 guidance.
  if (!profile.is_draft)
    return {"range", "70-100 %, reaching down to 73 % and up to 97 %", found,
            lowest <= 73 && highest >= 97};
  std::array<size_t, 3> decades{};
  for (const double reference : pairs.reference) {
    if (InRange(reference))
      ++decades[std::min<size_t>(2, static_cast<size_t>((reference - 70) / 10))];
  }
  const size_t least = std::ranges::min(decades);
  return {"range", "70-100 %, with at least 30 % of pairs in each of 70-80, 80-90 and 90-100 %",
          fmt::format("{}; {} pairs in the three ranges", found, fmt::join(decades, ", ")),
          least > 0 && 10 * least >= 3 * (decades[0] + decades[1] + decades[2])};
}

StudyCheck CheckSkinTones(const Pairs& pairs, std::optional<SkinTones> tones,
                          const FdaProfile& profile) {
  const size_t subjects = pairs.SubjectsWithInstants();
  const size_t dark = std::max<size_t>(2, (15 * subjects + 99) / 100);
  StudyCheck check{"skin tones",
                   profile.is_draft ? "Monk 1-4, 5-7 and 8-10 each at least 25 %"
                                    : fmt::format("at least {} dark-skinned subjects", dark),
                   "no skin_tone column"};
  if (!tones) return check;
  const std::vector<std::vector<size_t>> instants = pairs.BySubject();
  for (size_t subject = 0; subject < instants.size(); ++subject) {
    if (instants[subject].empty()) tones->band_of_subject[subject].reset();
  }
  const std::array counts = {tones->Count(0), tones->Count(1), tones->Count(2)};
  check.found =
      fmt::format("{} in {}", fmt::join(counts, ", "), fmt::join(tones->band_names, ", "));
  if (!profile.is_draft)
    check.met = counts[2] >= dark;
  else if (tones->scale == "monk")
    check.met = 4 * *std::min_element(counts.begin(), counts.end()) >= subjects;
  return check;
}

StudyCheck CheckPairsByTone(const Pairs& pairs, const std::optional<SkinTones>& tones) {
  StudyCheck check{"pairs by skin tone", "at least 30 % of pairs in each of Monk 1-4, 5-7 and 8-10",
                   "no skin_tone column"};
  if (!tones) return check;
  std::array<size_t, 3> counts{};
  size_t total = 0;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (!InRange(pairs.reference[i])) continue;
    ++total;
    if (const auto band = tones->band_of_subject[pairs.Subject(i)]) ++counts[*band];
  }
  check.found = fmt::format("{} of {} in {}", fmt::join(counts, ", "), total,
                            fmt::join(tones->band_names, ", "));
  if (tones->scale == "monk") check.met = 10 * std::ranges::min(counts) >= 3 * total;
  return check;
}

StudyCheck CheckPairsOfEach(const Pairs& pairs) {
  Series counts(pairs.subjects.size());
  for (size_t i = 0; i < pairs.size(); ++i)
    counts[pairs.Subject(i)] += InRange(pairs.reference[i]) ? 1 : 0;
  std::erase(counts, 0);
  return {"pairs a subject", "17 to 30", Fixed(Min(counts), 0) + " to " + Fixed(Max(counts), 0),
          Min(counts) >= 17 && Max(counts) <= 30};
}

StudyCheck CheckSexes(const Pairs& pairs, const std::optional<SkinTones>& tones) {
  StudyCheck check{"sexes", "at least 40 % of each in each group of skin tone",
                   "needs the columns sex (F or M) and skin_tone"};
  std::vector<std::string> sexes(pairs.subjects.size());
  for (const Pairs::Recording& recording : pairs.recordings) {
    for (const auto& [column, text] : recording.groups) {
      if (IsAbout(Topic::kSex, column) && !text.empty()) sexes[recording.subject] = Lower(text);
    }
  }
  std::array<std::array<size_t, 2>, 3> counts{};
  const std::vector<std::vector<size_t>> instants = pairs.BySubject();
  for (size_t subject = 0; subject < instants.size(); ++subject) {
    if (instants[subject].empty()) continue;
    const bool is_female = IsOneOf(sexes[subject], {"f", "female", "w", "woman"});
    const auto band = tones ? tones->band_of_subject[subject] : std::nullopt;
    if (!band || !(is_female || IsOneOf(sexes[subject], {"m", "male", "man"}))) return check;
    ++counts[*band][is_female ? 0 : 1];
  }
  std::vector<std::string> parts;
  for (const auto& [female, male] : counts)
    parts.push_back(fmt::format("{} F and {} M", female, male));
  check.found = Join(parts, "; ");
  check.met = std::all_of(counts.begin(), counts.end(), [](const auto& band) {
    return band[0] > 0 && 5 * std::min(band[0], band[1]) >= 2 * (band[0] + band[1]);
  });
  return check;
}

}  // namespace

const FdaProfile& FindFdaProfile(const std::string& name) {
  for (const FdaProfile& profile : kProfiles) {
    if (profile.name == name) return profile;
  }
  FailUsage("there is no FDA profile {}; choose from {}", Quoted(name),
            Join(FdaProfileNames(), ", "));
}

std::vector<std::string> FdaProfileNames() {
  std::vector<std::string> names;
  names.reserve(kProfiles.size());
  for (const FdaProfile& profile : kProfiles) names.emplace_back(profile.name);
  return names;
}

FdaVerdict JudgeAccuracy(const Pairs& pairs, SeriesView estimates, const FdaProfile& profile) {
  Series in_range(estimates.begin(), estimates.end());
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (!InRange(pairs.reference[i])) in_range[i] = kMissing;
  }
  const Agreement agreement = Agree(pairs, in_range);
  FdaVerdict verdict{agreement.rmse, agreement.intervals.rmse};
  verdict.subjects_needed = SubjectsNeeded(SumBySubject(pairs, in_range), profile.threshold);
  verdict.judged = profile.is_draft ? verdict.interval.high : verdict.arms;
  verdict.below_threshold =
      profile.is_draft ? verdict.judged < profile.threshold : verdict.judged <= profile.threshold;
  return verdict;
}

std::vector<StudyCheck> CheckStudy(const Pairs& pairs, const std::optional<SkinTones>& tones,
                                   const FdaProfile& profile) {
  const size_t subjects = pairs.SubjectsWithInstants();
  const size_t count = std::count_if(pairs.reference.begin(), pairs.reference.end(), InRange);
  std::vector<StudyCheck> checks = {{"subjects", fmt::format("at least {}", profile.subjects),
                                     std::to_string(subjects), subjects >= profile.subjects},
                                    {"pairs", fmt::format("at least {}", profile.pairs),
                                     std::to_string(count), count >= profile.pairs},
                                    CheckRange(pairs, profile),
                                    CheckSkinTones(pairs, tones, profile)};
  if (!profile.is_draft) return checks;
  const char* no_ita = "measured skin colour (ITA) is not read";
  checks.insert(
      checks.end(),
      {CheckPairsOfEach(pairs),
       CheckSexes(pairs, tones),
       {"darkest skin", "half of Monk 8-10 with an ITA of -50 degrees or less", no_ita},
       {"bias by ITA", "the limits on differential bias for each 100 degrees of ITA", no_ita},
       CheckPairsByTone(pairs, tones)});
  return checks;
}

}  // namespace smartphox
