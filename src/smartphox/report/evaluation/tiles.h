#pragma once

#include <vector>

#include "smartphox/report/drawing/page.h"
#include "smartphox/scoring/results.h"

namespace smartphox {

// The figures of the page's first screen. A void study has none.
std::vector<Tile> HeadlineTiles(const Results& results);

}  // namespace smartphox
