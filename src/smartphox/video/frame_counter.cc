#include "smartphox/video/frame_counter.h"

#include <algorithm>

namespace smartphox {
namespace {

// HEVC marks such pictures by the type of their units (RADL and RASL), and its decoder passes over
// them after damage. H.264's shows them all the same.
bool IsLeadingPicture(const AVPacket& packet) {
  constexpr std::string_view kStartCode("\0\0\1", 3);
  const std::string_view bytes(reinterpret_cast<const char*>(packet.data), packet.size);
  for (size_t at = bytes.find(kStartCode); at < bytes.size() && at + 3 < bytes.size();
       at = bytes.find(kStartCode, at + 3)) {
    const int type = packet.data[at + 3] >> 1;
    if (type < 32) return type >= 6 && type <= 9;
  }
  return false;
}

}  // namespace

void FrameCounter::Enter(const AVPacket& packet, int64_t number) {
  if ((packet.flags & AV_PKT_FLAG_KEY) != 0)
    leading_[number] = 0;
  else if (is_hevc_ && !leading_.empty() && IsLeadingPicture(packet))
    ++leading_.rbegin()->second;
}

int64_t FrameCounter::Next(const AVFrame& frame, int64_t number) {
  ++place_;
  auto key = leading_.upper_bound(number);
  // Each field of an interlaced frame may have a packet of its own.
  if (key == leading_.begin() || IsInterlaced(frame)) return place_;
  --key;
  place_ = std::max(place_, key->first + (key->first == number ? key->second : 0));
  return place_;
}

}  // namespace smartphox
