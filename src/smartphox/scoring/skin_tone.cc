#include "smartphox/scoring/skin_tone.h"

#include <algorithm>
#include <set>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/table_layout.h"
#include "smartphox/statistics/breakdown.h"

namespace smartphox {
namespace {

struct Tone {
  int number = 0;     // 0 if it cannot be read.
  std::string scale;  // If the text tells.
};

Tone ParseTone(const std::string& column, const std::string& text) {
  Tone tone;
  const std::string both = Lower(column + text);
  if (Contains(both, "fitz")) tone.scale = "fitzpatrick";
  if (ContainsAny(both, {"monk", "mst"})) tone.scale = "monk";
  std::string rest = HeaderKey(text);
  for (const char* word : {"fitzpatrick", "monk", "mst", "fst", "type"})
    rest = ReplaceAll(rest, word, "");
  const std::array romans = {"i", "ii", "iii", "iv", "v", "vi"};
  if (const auto* roman = std::find(romans.begin(), romans.end(), rest); roman != romans.end()) {
    return {static_cast<int>(roman - romans.begin()) + 1, "fitzpatrick"};
  }
  const double number = ParseNumber(text).value_or(ParseNumber(rest).value_or(0));
  if (number >= 1 && number <= 10) tone.number = static_cast<int>(std::lround(number));
  if (tone.number > 6 && tone.scale.empty()) tone.scale = "monk";
  return tone;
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
  std::vector<int> numbers(pairs.subjects.size());
  std::set<std::string> scales;
  std::set<std::string> unread;
  for (const Pairs::Recording& recording : pairs.recordings) {
    for (const auto& [column, text] : recording.groups) {
      if (HeaderKey(column) != "skintone" || IsMissingMark(text)) continue;
      const Tone tone = ParseTone(column, text);
      if (tone.number == 0) unread.insert(Quoted(text));
      if (tone.number > 0 && !tone.scale.empty()) scales.insert(tone.scale);
      int& number = numbers[recording.subject];
      if (number > 0 && tone.number > 0 && number != tone.number)
        Fail("the subject {} has two skin tones", Quoted(pairs.subjects[recording.subject]));
      number = std::max(number, tone.number);
    }
  }
  if (unread.empty() &&
      std::all_of(numbers.begin(), numbers.end(), [](int number) { return number == 0; }))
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
  const bool monk = tones.scale == "monk";
  tones.band_names = monk
                         ? std::array{"Monk 1-4", "Monk 5-7", "Monk 8-10"}
                         : std::array{"Fitzpatrick I-II", "Fitzpatrick III-IV", "Fitzpatrick V-VI"};
  for (const int number : numbers) {
    const size_t band =
        monk ? std::max(0, number - 2) / 3 : std::min(2, std::max(0, number - 1) / 2);
    tones.band_of_subject.push_back(number > 0 ? std::optional(band) : std::nullopt);
  }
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
