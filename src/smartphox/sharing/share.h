#pragma once

#include <string>
#include <vector>

#include "smartphox/alignment/session.h"
#include "smartphox/io/files/output.h"

// A copy of a study that can be given away. docs/sharing.md describes it.

namespace smartphox {

struct GroupChoices {
  std::vector<std::string> keep;  // Headers whose values stay, whatever they look like.
  std::vector<std::string> drop;
};

struct ShareOptions {
  Path folder;
  Path key;  // Empty for "<folder>-key.csv" beside the folder.
  GroupChoices groups;
  SessionOptions session;
  int jobs = 0;
};

// Writes the copy and its key, and returns what its owner has to check.
std::string ShareStudy(const Study& study, const ShareOptions& options, const Outputs& outputs);

}  // namespace smartphox
