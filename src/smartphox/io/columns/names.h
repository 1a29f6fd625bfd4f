#pragma once

#include <cstddef>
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
};
inline constexpr size_t kRoleCount = static_cast<size_t>(Role::kEstimate) + 1;
using Roles = std::vector<Role>;

// How much a name is worth. "SpO2" can mean nothing else, "Pulse" may be a rate or a wave, and "O2"
// may be a saturation, a gas or a lead of an EEG.
enum class Wording { kVague, kUsual, kSure };

struct Mention {
  Role role;
  Wording wording;
  bool is_bare = true;  // The header says nothing else, as "HR" but not "HR avg" or "SpO2 PR".
};

// Those of `roles` that a header may mean, the likeliest first.
std::vector<Mention> MentionsIn(std::string_view header, const Roles& roles);

// Whether a header names something that has none of the roles, such as a battery or an alarm.
bool NamesSomethingElse(std::string_view key);

}  // namespace smartphox
