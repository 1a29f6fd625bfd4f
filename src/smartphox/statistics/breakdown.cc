#include "smartphox/statistics/breakdown.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

// Puts "Monk 2" before "Monk 10".
std::tuple<std::string, ptrdiff_t, std::string> NaturalKey(const std::string& name) {
  const auto digits = std::find_if(name.begin(), name.end(), IsDigit);
  return {{name.begin(), digits}, std::find_if_not(digits, name.end(), IsDigit) - digits, name};
}

}  // namespace

Breakdown BySubject(const Pairs& pairs) {
  Breakdown subsets;
  const auto indices = pairs.BySubject();
  for (size_t subject = 0; subject < indices.size(); ++subject) {
    if (!indices[subject].empty()) subsets.push_back({pairs.subjects[subject], indices[subject]});
  }
  return subsets;
}

Breakdown ByRange(const Pairs& pairs) {
  std::map<int, std::vector<size_t>> decades;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (pairs.reference[i] <= 103)  // A blood gas may pass 100.
      decades[std::min(90, 10 * static_cast<int>(pairs.reference[i] / 10))].push_back(i);
  }
  Breakdown subsets;
  for (const auto& [low, indices] : decades)
    subsets.push_back({fmt::format("{}-{}", low, low + 10), indices});
  return subsets;
}

Breakdown ByFloor(const Pairs& pairs, double floor) {
  Breakdown subsets;
  for (const int level : {65, 70, 75, 80, 85, 90}) {
    Subset subset{std::to_string(level)};
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (pairs.reference[i] >= level) subset.indices.push_back(i);
    }
    if (level >= floor && !subset.indices.empty()) subsets.push_back(std::move(subset));
  }
  return subsets;
}

std::map<std::string, Breakdown> ByGroups(const Pairs& pairs) {
  std::map<std::string, std::map<std::string, std::vector<size_t>>> columns;
  for (size_t i = 0; i < pairs.size(); ++i) {
    for (const auto& [column, value] : pairs.recordings[pairs.recording[i]].groups) {
      columns[column][value.empty() ? "(not given)" : value].push_back(i);
    }
  }
  std::map<std::string, Breakdown> groups;
  for (const auto& [column, values] : columns) {
    for (const auto& [value, indices] : values) groups[column].push_back({value, indices});
    std::stable_sort(
        groups[column].begin(), groups[column].end(),
        [](const Subset& a, const Subset& b) { return NaturalKey(a.name) < NaturalKey(b.name); });
  }
  return groups;
}

}  // namespace smartphox
