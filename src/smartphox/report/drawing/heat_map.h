#pragma once

#include <string>

#include "smartphox/oximetry/map_picture.h"
#include "smartphox/report/drawing/drawing.h"

// One second of a recording, cell by cell. `name` is the recording's, for the caption.

namespace smartphox {

// Each cell's ratio. Those of the Meta-ROI are full size and outlined, and the others small.
Drawing RenderRrMap(const MapPicture& picture, const std::string& name, bool synthetic);

// Each cell's weight in weighted-cells. The picture must have weights.
Drawing RenderWeightMap(const MapPicture& picture, const std::string& name, bool synthetic);

// Each cell in its own colour. `colours` has their red, green and blue.
Drawing RenderColourMap(const CellGrid& grid, const std::vector<float>& colours, bool synthetic);

// For how much of the time each cell is saturated, from 0 to 1.
Drawing RenderSaturationMap(const CellGrid& grid, const Series& shares, const std::string& name,
                            bool synthetic);

}  // namespace smartphox
