#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/statistics/breakdown.h"
#include "smartphox/statistics/intervals.h"

namespace smartphox {

// The subjects in three bands: Monk 1-4, 5-7 and 8-10, or Fitzpatrick I-II, III-IV and V-VI.
struct SkinTones {
  std::string scale;  // "monk" or "fitzpatrick".
  std::array<const char*, 3> band_names{};
  std::vector<std::optional<size_t>> band_of_subject;
  std::vector<std::string> warnings;

  size_t Count(size_t band) const;
  // `estimates`, missing but for this band's subjects.
  Series OfBand(const Pairs& pairs, SeriesView estimates, size_t band) const;
};

// From the group "skin_tone" or one like it, if any. `scale` may be "auto": Roman numerals are
// Fitzpatrick, letters and numbers above 6 are Monk, and else `assumed` is taken, with a warning.
std::optional<SkinTones> ReadSkinTones(const Pairs& pairs, const std::string& scale,
                                       const std::string& assumed);

// Within one range of SpO2.
struct DifferentialBias {
  const char* range;
  double limit;  // The 2025 draft's.
  std::array<double, 3> bias{};
  std::array<size_t, 3> subjects{};
  // Between two bands that have enough subjects to compare.
  double largest_difference = kMissing;
  double upper_bound = kMissing;  // The furthest end of any such difference's 95 % interval.

  bool IsKnown() const { return std::ranges::min(subjects) >= kLeastGroupSubjects; }
  bool IsMissed() const { return upper_bound >= limit; }
};

// At 70-85 % and above 85 %.
std::vector<DifferentialBias> MeasureDifferentialBias(const Pairs& pairs, SeriesView estimates,
                                                      const SkinTones& tones);

}  // namespace smartphox
