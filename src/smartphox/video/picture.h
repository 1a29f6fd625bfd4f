#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "smartphox/trace/pixel_size.h"

// A decoded frame as the kernel sees it, free of libav.

namespace smartphox {

// The kernel reads whole vectors, so a row must be readable up to a multiple of this many pixels.
inline constexpr int kKernelStepPx = 64;

enum class PlaneLayout {
  kHalfChroma,  // Y, Cb, Cr with one chroma sample for two columns: 4:2:0 and 4:2:2.
  kFullChroma,  // 4:4:4 and 4:4:0.
  kRgb,         // G, B, R.
};

struct PixelRegion {
  int left = 0;
  int top = 0;
  PixelSize size;
};

struct ColourSpace {
  // The weights of red and blue in luma.
  double kr = 0.299;
  double kb = 0.114;
  bool full_range = false;
};

struct Picture {
  PixelSize size;
  PlaneLayout layout = PlaneLayout::kHalfChroma;
  int chroma_row_shift = 0;  // 1 if two rows share their chroma.
  int bits = 8;              // Samples of more than 8 take two bytes.
  ColourSpace colour;
  std::array<const uint8_t*, 3> planes{};
  std::array<ptrdiff_t, 3> strides{};

  const uint8_t* Row(int plane, int y) const {
    return planes[plane] + strides[plane] * (plane == 0 ? y : y >> chroma_row_shift);
  }
};

// How a player turns the stored picture: it reverses the stored axes, then perhaps swaps them.
struct Orientation {
  bool reverse_x = false;
  bool reverse_y = false;
  bool transposed = false;

  // From stored to shown, and back.
  PixelSize Turn(PixelSize size) const {
    return transposed ? PixelSize{size.height, size.width} : size;
  }
};

}  // namespace smartphox
