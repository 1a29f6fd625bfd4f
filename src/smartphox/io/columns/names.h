#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a column's header says that it holds. This is the only list of such names.

namespace smartphox {

enum class Role {
  kSaturation,
  kPulse,
  kBreathingRate,
  kPerfusion,
  kInterval,  // Between beats.
  kWave,      // A pulse wave that does not say which light it is of.
  kRedLight,
  kGreenLight,
  kBlueLight,
  kInfrared,
  kReference,  // The two sides of a table of pairs.
  kEstimate,
  kSubject,  // A study's settings.
  kRecording,
  kLog,
  kOneSpo2,  // For a whole clip.
  kOnePulse,
  kOffset,
  kStart,
  kEnd,
  kExclude,
  kFps,
  kLogRate,
  kSpo2Column,
  kPulseColumn,
  kBreathingColumn,
  kSheet,
};
inline constexpr size_t kRoleCount = static_cast<size_t>(Role::kSheet) + 1;
using Roles = std::vector<Role>;

// How much a name is worth. "SpO2" can mean nothing else, "Pulse" may be a rate or a wave, and "O2"
// may be a saturation, a gas or a lead of an EEG.
enum class Wording { kVague, kUsual, kSure };

struct Mention {
  Role role;
  Wording wording;
  bool is_bare = true;  // The header says nothing else, as "HR" but not "HR avg" or "SpO2 PR".
  size_t place = 0;     // Of a setting's name among its names, of which the first is the best.
};

// Those of `roles` that a header may mean, the likeliest first. The roles are all settings, or none
// is.
std::vector<Mention> MentionsIn(std::string_view header, const Roles& roles);

// What any number of columns may be about.
enum class Topic {
  kTime,
  kDate,
  kCounter,    // Of frames or rows.
  kValue,      // Of whatever parameter its row names.
  kUnrelated,  // To every role, as a battery or an alarm is.
  kNote,
  kAge,
  kSex,
  kSide,
  kSkinTone,  // On a scale that the header does not name.
  kMonk,
  kFitzpatrick,
  kPhone,
  kOximeter,
  kBodyMeasure,
  kIdentifier,  // Its numbers name things, and measure nothing.
  kPersonal,    // It says who, when or where.
};

bool IsAbout(Topic topic, std::string_view header);

inline bool IsTimeKey(std::string_view key) { return IsAbout(Topic::kTime, key); }

enum class Unit { kNone, kPercent, kPerMinute, kTime, kOther };

// The kind of a unit such as "%", "[bpm]" or "uV". Text that is no known unit has none.
Unit UnitIn(std::string_view text);
// The unit of a header such as "O2 (uV)" or "pulse_bpm" as it is written, or empty.
std::string UnitOfHeader(std::string_view header);
// The unit, in seconds, that a header such as "Time (ms)" or "t_s" states.
std::optional<double> StatedUnit(const std::string& name);
// Whether a header says that "1:30" is hours and minutes (60) or minutes and seconds (1).
std::optional<double> StatedClockUnit(std::string_view header);
// 3600, 60 or 1 if a header names the hour, minute or second of a clock; else 0.
int SecondsInClockPart(std::string_view key);

// A header's words, folded: "HRValid" and "hr_valid" both give "hr" and "valid".
std::vector<std::string> WordsOf(std::string_view header);

}  // namespace smartphox
