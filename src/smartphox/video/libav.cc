#include "smartphox/video/libav.h"

#include <array>
#include <atomic>
#include <mutex>
#include <set>
#include <utility>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

struct Watches {
  std::mutex mutex;
  std::set<void*> handles;
};

Watches& AllWatches() {
  static Watches watches;
  return watches;
}

// libav does not say whose callback is set, but a message that arrives shows that it is ours.
constexpr std::array<char, 1> kProbe{};
thread_local bool probe_arrived = false;

void* OpaqueOf(void* context) {
  const AVClass* type = context == nullptr ? nullptr : *static_cast<AVClass**>(context);
  if (type == avcodec_get_class()) return static_cast<AVCodecContext*>(context)->opaque;
  return type == avformat_get_class() ? static_cast<AVFormatContext*>(context)->opaque : nullptr;
}

void OnLog(void* context, int level, const char* format, va_list /*arguments*/) {
  if (format == kProbe.data()) probe_arrived = true;
  if (level > AV_LOG_INFO) return;
  const bool is_damage = std::string_view(format).starts_with("concealing") ||
                         (level <= AV_LOG_ERROR &&
                          ContainsAny(format, {"Could not find ref with POC", "CABAC_MAX_BIN"}));
  if (!is_damage && level > AV_LOG_ERROR) return;
  void* handle = OpaqueOf(context);
  const std::lock_guard lock(AllWatches().mutex);
  if (!AllWatches().handles.contains(handle)) return;
  auto& signs = *static_cast<DamageWatch::Signs*>(handle);
  signs = {.error = true, .damage = signs.damage || is_damage};
}

}  // namespace

void CheckLibav(int status, std::string_view what) {
  if (status >= 0) return;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> reason{};
  av_strerror(status, reason.data(), reason.size());
  Fail("{} ({})", what, reason.data());
}

uint64_t ClaimLibavLog() {
  static std::atomic<uint64_t> claims = 0;
  probe_arrived = false;
  // No lock may be held here: another's callback may wait for one of its own, such as Python's.
  av_log(nullptr, AV_LOG_TRACE, kProbe.data(), 0);
  if (!probe_arrived) {
    ++claims;  // First, so that no watch finds the log ours again and the count unchanged.
    av_log_set_callback(OnLog);
  }
  return claims;
}

DamageWatch::DamageWatch() {
  const std::lock_guard lock(AllWatches().mutex);
  AllWatches().handles.insert(&signs_);
}

DamageWatch::~DamageWatch() {
  const std::lock_guard lock(AllWatches().mutex);
  AllWatches().handles.erase(&signs_);
}

DamageWatch::Signs DamageWatch::Take() {
  const uint64_t claims = ClaimLibavLog();
  const std::lock_guard lock(AllWatches().mutex);
  signs_.unheard = std::exchange(claims_, claims) != claims;
  return std::exchange(signs_, {});
}

// FFmpeg 6.1 moved all three. The old places still compile for a while, and are left empty.
bool IsKeyFrame(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_KEY
  return (frame.flags & AV_FRAME_FLAG_KEY) != 0;
#else
  return frame.key_frame != 0;
#endif
}

bool IsInterlaced(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  return (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
#else
  return frame.interlaced_frame != 0;
#endif
}

const uint8_t* DisplayMatrix(const AVStream& stream) {
#if LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 15, 100)
  const AVPacketSideData* found =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data,
                              AV_PKT_DATA_DISPLAYMATRIX);
  return found == nullptr ? nullptr : found->data;
#else
  return av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
#endif
}

Owned<AVCodecContext> MakeDecoder(const AVStream& stream) {
  const AVCodec* codec = avcodec_find_decoder(stream.codecpar->codec_id);
  if (codec == nullptr)
    Fail("its codec, {}, cannot be decoded here", avcodec_get_name(stream.codecpar->codec_id));
  Owned<AVCodecContext> decoder(avcodec_alloc_context3(codec));
  CheckLibav(avcodec_parameters_to_context(decoder.get(), stream.codecpar), "its track is damaged");
  // Some decoders would mix the container's colour tags with the stream's, each in its own way.
  decoder->colorspace = AVCOL_SPC_UNSPECIFIED;
  decoder->color_range = AVCOL_RANGE_UNSPECIFIED;
  decoder->pkt_timebase = stream.time_base;
  return decoder;
}

}  // namespace smartphox
