#pragma once

#include <span>

#include "smartphox/calibration/papers.h"

namespace smartphox {

struct BibEntry {
  Paper paper;
  const char* bibtex;
};

// A DOI is given only where a source showed it.
std::span<const BibEntry> Bibliography();

}  // namespace smartphox
