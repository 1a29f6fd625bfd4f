#include "smartphox/scoring/skin_tone.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/table_layout.h"
#include "smartphox/scoring/tone_labels.h"
#include "smartphox/statistics/breakdown.h"
#include "smartphox/study/groups.h"

namespace smartphox {
namespace {

size_t BandOfTone(int number, bool monk) {
  return monk ? std::max(0, number - 2) / 3 : std::min(2, std::max(0, number - 1) / 2);
}

// The group "skin_tone", or else one such as "Skin type". Empty if there is none.
std::string ToneColumn(const Pairs& pairs) {
  std::string found;
  for (const Pairs::Recording& recording : pairs.recordings) {
    for (const auto& [column, text] : recording.groups) {
      if (HeaderKey(column) == "skintone") return column;
      if (IsSkinToneKey(HeaderKey(column))) found = column;
    }
  }
  return found;
}

// Each subject's tone. Raters differ between visits, and then the first rating is taken.
std::vector<Tone> TonesOfSubjects(const Pairs& pairs, const std::string& column,
                                  const std::string& scale, std::set<std::string>& unread,
                                  std::map<size_t, std::string>& rated_again) {
  std::set<std::string> labels;
  for (const Pairs::Recording& recording : pairs.recordings) {
    const auto label = recording.groups.find(column);
    if (label != recording.groups.end() && !IsMissingMark(label->second))
      labels.insert(label->second);
  }
  const std::map<std::string, Tone> parsed = ParseTones(column, labels, scale);
  std::vector<Tone> tones(pairs.subjects.size());
  std::vector<std::string> taken(tones.size());
  for (const Pairs::Recording& recording : pairs.recordings) {
    const auto label = recording.groups.find(column);
    if (label == recording.groups.end() || !parsed.contains(label->second)) continue;
    const Tone& tone = parsed.at(label->second);
    Tone& own = tones[recording.subject];
    if (tone.number == 0) unread.insert(Quoted(label->second));
    if (own.number > 0 && tone.number > 0 && own.number != tone.number)
      rated_again[recording.subject] = taken[recording.subject];
    else if (tone.number > 0 && own.scale.empty())
      std::tie(own, taken[recording.subject]) = std::tie(tone, label->second);
  }
  return tones;
}

}  // namespace

size_t SkinTones::Count(size_t band) const {
  return std::count(band_of_subject.begin(), band_of_subject.end(), band);
}

Series SkinTones::OfBand(const Pairs& pairs, SeriesView estimates, size_t band) const {
  Series own(pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i)
    own[i] = band_of_subject[pairs.Subject(i)] == band ? estimates[i] : kMissing;
  return own;
}

std::optional<SkinTones> ReadSkinTones(const Pairs& pairs, const std::string& scale,
                                       const std::string& assumed) {
  const std::string column = ToneColumn(pairs);
  std::set<std::string> unread;
  std::map<size_t, std::string> rated_again;
  const std::vector<Tone> of_subjects = TonesOfSubjects(pairs, column, scale, unread, rated_again);
  std::set<std::string> scales;
  for (const Tone& tone : of_subjects) {
    if (!tone.scale.empty()) scales.insert(tone.scale);
  }
  if ((unread.empty() || HeaderKey(column) != "skintone") &&
      std::ranges::all_of(of_subjects, [](const Tone& tone) { return tone.number == 0; }))
    return std::nullopt;
  if (scale != "auto") scales.insert(scale);
  if (scales.size() > 1)
    Fail("the skin tones mix the Fitzpatrick and Monk scales, or do not fit --skin-scale");
  SkinTones tones{scales.empty() ? assumed : *scales.begin()};
  if (!unread.empty())
    tones.warnings.push_back(
        fmt::format("skin tones such as {} are on neither the Fitzpatrick nor the Monk scale, and "
                    "were not banded",
                    *unread.begin()));
  else if (scales.empty())
    tones.warnings.push_back(fmt::format(
        "skin tones of 1 to 6 fit both scales and were read as {}; --skin-scale settles it",
        assumed));
  std::vector<std::string> firsts;
  for (const auto& [subject, label] : rated_again)
    firsts.push_back(fmt::format("{} for {}", Quoted(label), Quoted(pairs.subjects[subject])));
  if (!firsts.empty())
    tones.warnings.push_back(
        "where a subject's skin tone was rated differently, the first rating was taken: " +
        Join(firsts, ", "));
  const bool monk = tones.scale == "monk";
  tones.band_names = monk
                         ? std::array{"Monk 1-4", "Monk 5-7", "Monk 8-10"}
                         : std::array{"Fitzpatrick I-II", "Fitzpatrick III-IV", "Fitzpatrick V-VI"};
  size_t across = 0;
  for (const Tone& tone : of_subjects) {
    const size_t band = BandOfTone(tone.number, monk);
    const bool is_in_one = band == BandOfTone(tone.last, monk);
    across += is_in_one ? 0 : 1;
    tones.band_of_subject.push_back(tone.number > 0 && is_in_one ? std::optional(band)
                                                                 : std::nullopt);
  }
  if (across > 0)
    tones.warnings.push_back(
        fmt::format("the skin tone of {} is a range across two bands, and was not banded",
                    Counted(across, "subject")));
  return tones;
}

std::vector<DifferentialBias> MeasureDifferentialBias(const Pairs& pairs, SeriesView estimates,
                                                      const SkinTones& tones) {
  std::array<std::array<std::vector<size_t>, 3>, 2> instants;
  for (size_t i = 0; i < pairs.size(); ++i) {
    const auto band = tones.band_of_subject[pairs.Subject(i)];
    if (band && pairs.reference[i] >= 70)
      instants[pairs.reference[i] > 85 ? 1 : 0][*band].push_back(i);
  }
  std::vector<DifferentialBias> results{{"70-85", 3.5}, {"85-100", 1.5}};
  for (size_t range = 0; range < results.size(); ++range) {
    DifferentialBias& result = results[range];
    std::array<std::vector<ErrorSums>, 3> bands;
    for (size_t a = 0; a < bands.size(); ++a) {
      bands[a] = SumBySubject(pairs, estimates, instants[range][a]);
      result.bias[a] = Total(bands[a]).Bias();
      result.subjects[a] = bands[a].size();
      for (size_t b = 0; b < a; ++b) {
        if (std::min(result.subjects[a], result.subjects[b]) < kLeastGroupSubjects) continue;
        const Interval interval = BiasDifference(bands[a], bands[b]);
        result.largest_difference =
            std::fmax(result.largest_difference, std::abs(result.bias[a] - result.bias[b]));
        result.upper_bound = std::fmax(result.upper_bound, std::max(interval.high, -interval.low));
      }
    }
  }
  return results;
}

}  // namespace smartphox
