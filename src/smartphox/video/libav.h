#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <memory>
#include <string_view>

// libav's objects with owners, and its errors as exceptions.

namespace smartphox {

struct LibavDeleter {
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(AVPacket* packet) const { av_packet_free(&packet); }
  void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
  void operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
};
template <typename T>
using Owned = std::unique_ptr<T, LibavDeleter>;

// Throws "`what` (libav's reason)" if `status` is an error.
void CheckLibav(int status, std::string_view what);

// Takes libav's messages off standard error, where they would name no file. libav has one log
// callback for the process, so this takes it back from whoever has replaced it. Returns how often
// it has been taken.
uint64_t ClaimLibavLog();

// Notices what a decoder or a container logs. Both pass over some damage without failing, and then
// their log is the only sign.
class DamageWatch {
 public:
  struct Signs {
    bool error = false;    // Perhaps a harmless one, as in side data.
    bool damage = false;   // To a picture.
    bool unheard = false;  // Something else in the process took the log, so signs may be missing.
  };

  DamageWatch();
  ~DamageWatch();
  DamageWatch(const DamageWatch&) = delete;
  DamageWatch& operator=(const DamageWatch&) = delete;

  // For the `opaque` of the context to watch, before it is opened.
  void* handle() { return &signs_; }
  // Those since the last call. It also claims the log.
  Signs Take();

 private:
  Signs signs_;
  uint64_t claims_ = ClaimLibavLog();
};

bool IsKeyFrame(const AVFrame& frame);
bool IsInterlaced(const AVFrame& frame);
// Nine numbers, or null.
const uint8_t* DisplayMatrix(const AVStream& stream);

// Palettes count as RGB.
inline bool IsRgb(const AVPixFmtDescriptor& format) {
  return (format.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
}

// An unopened decoder for the stream.
Owned<AVCodecContext> MakeDecoder(const AVStream& stream);

}  // namespace smartphox
