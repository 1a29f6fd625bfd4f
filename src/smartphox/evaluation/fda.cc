#include "smartphox/evaluation/fda.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

constexpr std::array<FdaProfile, 3> kProfiles = {{
    {"2013-reflectance", "FDA 2013 (reflectance)", 3.5, false, 10, 200},
    {"2013-transmittance", "FDA 2013 (transmittance)", 3.0, false, 10, 200},
    {"2025-draft", "FDA 2025 draft", 3.0, true, 150, 3000},
}};

bool InRange(double reference) { return reference >= 70 && reference <= 100; }

StudyCheck CheckRange(const Pairs& pairs) {
  std::array<size_t, 3> decades{};
  for (const double reference : pairs.reference) {
    if (InRange(reference))
      ++decades[std::min<size_t>(2, static_cast<size_t>((reference - 70) / 10))];
  }
  // A stray low reading does not cover a decade.
  const size_t least = *std::min_element(decades.begin(), decades.end());
  return {"range", "70-100 %, with at least 5 % of pairs in each decade",
          fmt::format("{:.0f}-{:.0f} %; {} pairs in the three decades", Min(pairs.reference),
                      Max(pairs.reference), fmt::join(decades, ", ")),
          least > 0 && 20 * least >= pairs.size()};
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

FdaVerdict JudgeAccuracy(const Pairs& pairs, SeriesView estimates, const FdaProfile& profile,
                         size_t resamples, uint64_t seed) {
  Series in_range(estimates.begin(), estimates.end());
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (!InRange(pairs.reference[i])) in_range[i] = kMissing;
  }
  FdaVerdict verdict{Agree(pairs, in_range).rmse, Bootstrap(pairs, in_range, resamples, seed).rmse};
  verdict.judged = profile.is_draft ? verdict.interval.high : verdict.arms;
  verdict.below_threshold =
      profile.is_draft ? verdict.judged < profile.threshold : verdict.judged <= profile.threshold;
  return verdict;
}

std::vector<StudyCheck> CheckStudy(const Pairs& pairs, const std::optional<SkinTones>& tones,
                                   const FdaProfile& profile) {
  const size_t subjects = pairs.SubjectsWithInstants();
  const size_t count = std::count_if(pairs.reference.begin(), pairs.reference.end(), InRange);
  return {{"subjects", fmt::format("at least {}", profile.subjects), std::to_string(subjects),
           subjects >= profile.subjects},
          {"pairs", fmt::format("at least {}", profile.pairs), std::to_string(count),
           count >= profile.pairs},
          CheckRange(pairs),
          CheckSkinTones(pairs, tones, profile)};
}

}  // namespace smartphox
