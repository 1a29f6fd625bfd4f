#pragma once

#include <string>

#include "smartphox/report/drawing/drawing.h"

namespace smartphox {

// One page of the figure's size, with real text in an embedded font: Helvetica, or what the
// system puts in its place. It holds no date, so the same figure gives the same bytes.
std::string ToPdf(const Drawing& drawing);

}  // namespace smartphox
