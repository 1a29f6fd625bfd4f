#pragma once

#include <cstdint>
#include <map>

#include "smartphox/video/libav.h"

namespace smartphox {

// Numbers the frames of a stream that has no times, in the order shown. Damage may keep frames from
// being shown at all, so the count is taken up again from the packets at each key frame.
class FrameCounter {
 public:
  explicit FrameCounter(AVCodecID codec) : is_hevc_(codec == AV_CODEC_ID_HEVC) {}

  // For each packet, by its number in the order of decoding.
  void Enter(const AVPacket& packet, int64_t number);
  // For each frame that the decoder gives, with its packet's number.
  int64_t Next(const AVFrame& frame, int64_t number);

 private:
  bool is_hevc_;
  // By key packet: how many later ones are marked as shown before it.
  std::map<int64_t, int64_t> leading_;
  int64_t place_ = -1;
};

}  // namespace smartphox
