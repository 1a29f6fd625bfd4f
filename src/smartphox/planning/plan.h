#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "smartphox/core/series.h"
#include "smartphox/io/files/input.h"

// What is settled before a study: how many subjects it needs, and when each holds their breath.

namespace smartphox {

// What a study is to show: one method's MAE minus another's, subject by subject.
struct ExpectedEffect {
  double difference = kMissing;
  double sd = kMissing;
  std::string primary;  // The two methods, if a pilot gave the figures.
  std::string against;
  size_t pilot_subjects = 0;
  bool synthetic = false;
};

// From a pilot's report.json. A method that is not named is that of its planned comparison; without
// one, the verdict's method is set against the best of the others.
ExpectedEffect EffectInPilot(const Path& report, const std::string& primary,
                             const std::string& against);

// Those of Kateu 2022, section VII-B, in its order.
inline constexpr std::array kBreathHolds = {"inhale and hold", "exhale and hold",
                                            "short breaths with holds"};

// In whole seconds from the first frame. It has no time for a hold's end, which is the subject's.
struct Schedule {
  std::string subject;
  std::array<int, kBreathHolds.size()> hold_starts_s{};
  int end_s = 0;
};

// A subject's schedule does not depend on how many follow, so a plan can be extended.
std::vector<Schedule> DrawSchedules(size_t subjects, uint64_t seed);

struct StudyDesign {
  ExpectedEffect effect;
  std::optional<size_t> subjects_needed;  // If there is an effect.
  std::vector<Schedule> schedules;
  uint64_t seed = 1;
};

}  // namespace smartphox
