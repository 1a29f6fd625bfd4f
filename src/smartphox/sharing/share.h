#pragma once

#include <string>

#include "smartphox/alignment/session.h"
#include "smartphox/io/files/output.h"
#include "smartphox/sharing/shared_groups.h"

// A copy of a study that can be given away. docs/sharing.md describes it.

namespace smartphox {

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
