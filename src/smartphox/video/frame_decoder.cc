#include "smartphox/video/frame_decoder.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/video/libav.h"
#include "smartphox/video/unfinished_picture.h"

namespace smartphox {
namespace {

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

constexpr int kMostThreads = 8;  // Each holds frames, and more would wait for the kernel.
constexpr int kMostRepeatsForLog = 3;

// libav reports damage in the order of decoding and delivers frames in the order shown. So each
// packet is sent with its number for a stamp, which its frame then carries.
class Decoder {
 public:
  Decoder(MediaFile& file, const AVStream& stream, int threads, DecodeNotes& notes,
          const FrameSink& sink)
      : file_(file),
        stream_(stream),
        notes_(notes),
        sink_(sink),
        careful_(threads == 1 || notes.careful),
        codec_(MakeDecoder(stream)) {
    if (!file.HasTimes()) counter_.emplace(codec_->codec_id);
    // One more than the cores, because the calling thread mostly waits.
    codec_->thread_count = careful_ ? 1 : std::min(threads + 1, kMostThreads);
    // With a thread for each frame, FFmpeg 5.1 now and then aborts at a damaged MPEG-4 packet.
    if (codec_->codec_id == AV_CODEC_ID_MPEG4) codec_->thread_type = FF_THREAD_SLICE;
    codec_->max_pixels = int64_t{limits::kFrameSidePx} * limits::kFrameSidePx;
    // H.264 flags its damaged frames, and would stop at harmless faults in side data.
    if (codec_->codec_id != AV_CODEC_ID_H264) codec_->err_recognition |= AV_EF_EXPLODE;
    // It then holds back as many frames as the stream's level allows to be reordered.
    if (notes.deep_reorder) codec_->strict_std_compliance = FF_COMPLIANCE_STRICT;
    if (IsHevc()) MarkNewPictures(*codec_);
    codec_->opaque = watch_.handle();
    CheckLibav(avcodec_open2(codec_.get(), nullptr, nullptr), "its video track cannot be decoded");
    declared_reorder_ = codec_->has_b_frames;
  }

  bool Run() {
    const Owned<AVPacket> packet(av_packet_alloc());
    while (state_ == kGoing && Read(*packet)) {
      if (packet->size == 0) continue;
      const bool is_key = (packet->flags & AV_PKT_FLAG_KEY) != 0;
      // Packets that the container lost count as one that is damaged.
      if (file_.skipped_damage()) NoteDamage(Enter(*packet, false));
      if (is_key && HevcIsInDamage()) {
        Send(nullptr);
        avcodec_flush_buffers(codec_.get());
      }
      // In MPEG-TS a frame may outlast the loss of the header that held its time.
      const bool lost_its_time =
          file_.Is("mpegts") && packet->pts == AV_NOPTS_VALUE &&
          (notes_.damaged.contains(Newest()) || notes_.damaged.contains(Newest() - 1));
      packet->pts = packet->dts = Enter(*packet, is_key);
      if (is_key) key_packet_ = Newest();
      if (lost_its_time || ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0 && !file_.cut_off()))
        NoteDamage(Newest());
      if (!HevcIsInDamage()) Send(packet.get());
    }
    if (state_ == kGoing) Send(nullptr);
    ListDamage();
    return state_ != kAgain && !must_repeat_;
  }

 private:
  struct Sent {
    double time_s;
    bool is_key;
    bool delivered = false;
  };

  int64_t Newest() const { return std::ssize(sent_) - 1; }

  bool Read(AVPacket& packet) {
    const bool has_read = file_.Read(stream_, packet);
    if (file_.unheard()) NoteUnheard();
    return has_read && state_ == kGoing;
  }

  int64_t Enter(const AVPacket& packet, bool is_key) {
    RequireFramesWithinLimit(sent_.size());
    if (counter_) {
      sent_.push_back({sent_.size() / notes_.untimed_fps, is_key});
      counter_->Enter(packet, Newest());
      return Newest();
    }
    const int64_t stamp = file_.Is("avi") || packet.pts == AV_NOPTS_VALUE ? packet.dts : packet.pts;
    const double next_s = sent_.empty() ? 0 : sent_.back().time_s + NominalStep(packet);
    sent_.push_back({stamp == AV_NOPTS_VALUE ? next_s : stamp * av_q2d(stream_.time_base), is_key});
    return Newest();
  }

  double NominalStep(const AVPacket& packet) const {
    const AVRational rate = stream_.avg_frame_rate;
    return rate.num > 0 ? av_q2d(av_inv_q(rate))
                        : std::max<int64_t>(packet.duration, 1) * av_q2d(stream_.time_base);
  }

  bool IsHevc() const { return codec_->codec_id == AV_CODEC_ID_HEVC; }

  // HEVC is kept from damage, and started anew after it. Else FFmpeg 5 and 6 lose a good frame that
  // was due, and later versions fail at a key frame that lists a lost one, and at all that follow.
  bool HevcIsInDamage() const {
    const auto damage = notes_.damaged.lower_bound(key_packet_);
    return IsHevc() && damage != notes_.damaged.end() && *damage <= Newest();
  }

  // Null drains the decoder.
  void Send(const AVPacket* packet) {
    Listen();
    int status = avcodec_send_packet(codec_.get(), packet);
    for (int errors = 0; errors <= kMostThreads; errors += status < 0 ? 1 : 0) {
      Check(status);
      if (state_ != kGoing) return;
      status = avcodec_receive_frame(codec_.get(), frame_.get());
      if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return Check(0);
      if (status < 0) continue;
      Check(0);
      if (state_ == kGoing) Deliver();
      Listen();
    }
  }

  // On one thread libav works only while it is called, so who had its log before does not matter.
  void Listen() {
    if (careful_) watch_.Take();
  }

  void NoteUnheard() {
    if (notes_.repeats_for_log == kMostRepeatsForLog) {
      notes_.unheard = true;
    } else if (state_ != kAgain) {
      ++notes_.repeats_for_log;
      notes_.careful = true;
      state_ = kAgain;
    }
  }

  void Check(int status) {
    const DamageWatch::Signs signs = watch_.Take();
    if (signs.unheard) NoteUnheard();
    if (status < 0 || signs.damage || (signs.error && !careful_)) NoteDamage(Newest());
    // libav deepens its buffer when it meets a frame that is late, and that frame is lost.
    if (codec_->codec_id == AV_CODEC_ID_H264 && !notes_.deep_reorder &&
        codec_->has_b_frames > declared_reorder_) {
      notes_.deep_reorder = true;
      state_ = kAgain;
    }
  }

  void NoteDamage(int64_t number) {
    if (!careful_) {
      notes_.careful = true;
      state_ = kAgain;
    } else if (number >= 0 && notes_.damaged.insert(number).second) {
      must_repeat_ |= IsHevc();
      // A frame may be flagged only after those that were predicted from it have been shown.
      for (int64_t i = std::max<int64_t>(number - 1, 0); i <= Newest(); ++i)
        must_repeat_ |= sent_[i].delivered;
    }
  }

  void Deliver() {
    const int64_t number = frame_->pts >= 0 && frame_->pts <= Newest() ? frame_->pts : Newest();
    const double time_s = TimeOfFrame(number);
    if (frame_->decode_error_flags != 0 || (frame_->flags & AV_FRAME_FLAG_CORRUPT) != 0 ||
        (IsHevc() && IsUnfinished(*frame_)))
      NoteDamage(number);
    // Frames that are decoded after a key frame and shown before it still go with the one before.
    if (IsKeyFrame(*frame_) && frame_->pict_type != AV_PICTURE_TYPE_P) key_ = number;
    const auto damage = notes_.damaged.lower_bound(std::min(key_, number));
    // Damage often starts in the tail of the packet before, where a decoder notices nothing.
    // A frame without a time cannot be placed if one that was lost may come before it.
    const int64_t reach = counter_ ? std::max(number + 1, Newest()) : number + 1;
    if (state_ != kGoing || (damage != notes_.damaged.end() && *damage <= reach)) return;
    sent_[number].delivered = true;
    if (!sink_(*frame_, time_s)) state_ = kEnough;
  }

  double TimeOfFrame(int64_t number) {
    if (counter_) return counter_->Next(*frame_, number) / notes_.untimed_fps;
    return file_.Is("avi") ? TimeByOrder() : sent_[number].time_s;
  }

  // An AVI stamps its packets in the order of decoding, and each pushes an earlier frame out.
  double TimeByOrder() {
    const bool is_pushed = frame_->pkt_dts >= 0;
    if (is_pushed && place_ < 0) delay_ = frame_->pkt_dts;
    place_ = std::clamp<int64_t>(is_pushed ? frame_->pkt_dts - delay_ : place_ + 1, 0, Newest());
    return sent_[place_].time_s;
  }

  void ListDamage() {
    notes_.damage_s.clear();
    bool in_damage = false;
    for (int64_t i = 0; i <= Newest(); ++i) {
      const bool damaged = notes_.damaged.contains(i);
      if (damaged && !in_damage) notes_.damage_s.push_back(sent_[i].time_s);
      in_damage = damaged || (in_damage && !sent_[i].is_key);
    }
  }

  MediaFile& file_;
  const AVStream& stream_;
  DecodeNotes& notes_;
  const FrameSink& sink_;
  bool careful_;
  DamageWatch watch_;
  Owned<AVCodecContext> codec_;
  Owned<AVFrame> frame_{av_frame_alloc()};
  int declared_reorder_ = 0;
  enum { kGoing, kEnough, kAgain } state_ = kGoing;
  bool must_repeat_ = false;
  std::vector<Sent> sent_;
  std::optional<FrameCounter> counter_;
  int64_t key_packet_ = 0;  // The last that was sent.
  int64_t key_ = 0;         // The last that was shown.
  int64_t place_ = -1;
  int64_t delay_ = 0;
};

}  // namespace

bool DecodeFrames(MediaFile& file, const AVStream& stream, int threads, DecodeNotes& notes,
                  const FrameSink& sink) {
  return Decoder(file, stream, threads, notes, sink).Run();
}

double FirstFrameTime(const Path& path) {
  for (DecodeNotes notes;;) {
    MediaFile file(path);
    double first_s = kMissing;
    const FrameSink sink = [&](const AVFrame& /*frame*/, double time_s) {
      first_s = time_s;
      return false;
    };
    if (!DecodeFrames(file, file.MainVideo(), 1, notes, sink)) continue;
    if (IsMissing(first_s)) Fail("has no frame that can be decoded");
    return first_s;
  }
}

}  // namespace smartphox
