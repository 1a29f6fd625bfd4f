#pragma once

#include <string>

#include "smartphox/oximetry/meta_roi.h"

namespace smartphox {

// An RR Map as an SVG, with the Meta-ROI outlined. Cells that were left out are grey.
std::string RenderRrMap(const MapPicture& picture, const std::string& name, bool synthetic);

}  // namespace smartphox
