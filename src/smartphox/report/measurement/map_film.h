#pragma once

#include <string>

#include "smartphox/measurement/findings.h"

namespace smartphox {

// The RR Map of the seconds that have one, as the page's script reads it. Of a long recording it
// has some hundreds, evenly spread. Empty if there are none.
std::string FilmJson(const Findings& findings);

}  // namespace smartphox
