#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/study/study_file.h"

// What becomes of a study's own columns when it is given away.

namespace smartphox {

struct GroupChoices {
  std::vector<std::string> keep;  // Headers whose values stay, whatever they look like.
  std::vector<std::string> drop;
};

struct SharedGroup {
  enum class Fate {
    kKept,
    kCoded,  // It groups the rows as before, under values that say nothing.
    kDropped,
  };
  std::string name;
  Fate fate = Fate::kDropped;
  std::map<std::string, std::string> codes;  // By the original value.

  std::string CellOf(const StudyRow& row) const;
};

// Values stay only if both they and their header are known to be harmless. Throws for a choice
// that names no column.
std::vector<SharedGroup> ShareGroups(const Study& study, const GroupChoices& choices);

}  // namespace smartphox
