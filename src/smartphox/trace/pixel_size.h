#pragma once

#include <string>

namespace smartphox {

struct PixelSize {
  int width = 0;
  int height = 0;
  bool operator==(const PixelSize&) const = default;
};

// Reads "96x54".
PixelSize ParsePixelSize(const std::string& text);
std::string FormatPixelSize(PixelSize size);

// `size`, which is meant for 1280 x 720, scaled to this frame and turned with it.
PixelSize ScaleCell(PixelSize size, PixelSize frame);
inline constexpr PixelSize kDefaultCell{96, 54};

}  // namespace smartphox
