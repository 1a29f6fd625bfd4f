#include "smartphox/trace/pixel_size.h"

#include <algorithm>
#include <charconv>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"

namespace smartphox {

PixelSize ParsePixelSize(const std::string& text) {
  const std::vector<std::string> parts = Split(Lower(text), 'x');
  const auto side = [&](size_t index) {
    int value = 0;
    const std::string_view part = parts.size() == 2 ? Trim(parts[index]) : "";
    const char* end = part.data() + part.size();
    if (std::from_chars(part.data(), end, value).ptr != end || value < 1 ||
        value > limits::kFrameSidePx) {
      FailUsage("{} is not a size in pixels such as 96x54, within the limit of {} a side",
                Quoted(text), limits::kFrameSidePx);
    }
    return value;
  };
  return {side(0), side(1)};
}

std::string FormatPixelSize(PixelSize size) {
  return fmt::format("{}x{}", size.width, size.height);
}

PixelSize ScaleCell(PixelSize size, PixelSize frame) {
  const int along = std::max(1, size.width * std::max(frame.width, frame.height) / 1280);
  const int across = std::max(1, size.height * std::min(frame.width, frame.height) / 720);
  return frame.height > frame.width ? PixelSize{across, along} : PixelSize{along, across};
}

}  // namespace smartphox
