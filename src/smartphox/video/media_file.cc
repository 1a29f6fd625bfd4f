#include "smartphox/video/media_file.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <span>
#include <tuple>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/video/completeness.h"

namespace smartphox {
namespace {

constexpr int kBufferBytes = 1 << 16;

int ReadBytes(void* file, uint8_t* into, int count) {
  const size_t read = std::fread(into, 1, count, static_cast<std::FILE*>(file));
  if (read > 0) return static_cast<int>(read);
  return std::ferror(static_cast<std::FILE*>(file)) != 0 ? AVERROR(EIO) : AVERROR_EOF;
}

int64_t SeekBytes(void* opaque, int64_t offset, int whence) {
  auto* file = static_cast<std::FILE*>(opaque);
  if ((whence & AVSEEK_SIZE) != 0) {
    struct stat status {};
    return fstat(fileno(file), &status) == 0 ? status.st_size : -1;
  }
  return fseeko(file, offset, whence & ~AVSEEK_FORCE) == 0 ? ftello(file) : -1;
}

int RefuseToOpen(AVFormatContext* /*format*/, AVIOContext** /*io*/, const char* /*url*/,
                 int /*flags*/, AVDictionary** /*options*/) {
  return AVERROR(EPERM);
}

bool IsSound(const AVStream* stream) { return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO; }

std::span<AVStream*> Streams(const AVFormatContext& format) {
  return {format.streams, format.nb_streams};
}

}  // namespace

MediaFile::MediaFile(const Path& path) : path_(path) {
  const Completeness completeness = CheckCompleteness(path);
  cut_off_ = completeness == Completeness::kCutOff;
  if (completeness == Completeness::kNoIndex) {
    Fail(
        "has no index: the recording was cut off before its index was written, or the copy is "
        "incomplete; copy it from the phone again");
  }
  std::FILE* file = std::fopen(path.c_str(), "rbe");
  if (file == nullptr) Fail("cannot be read: {}", std::strerror(errno));
  file_.reset(file, [](std::FILE* open) { std::fclose(open); });
  io_.reset(avio_alloc_context(static_cast<uint8_t*>(av_malloc(kBufferBytes)), kBufferBytes, 0,
                               file, ReadBytes, nullptr, SeekBytes),
            [](AVIOContext* io) {
              av_freep(&io->buffer);
              avio_context_free(&io);
            });
  AVFormatContext* format = avformat_alloc_context();
  format->pb = io_.get();
  format->opaque = watch_.handle();
  format->io_open = RefuseToOpen;
  format->format_whitelist = av_strdup("mov,avi,matroska,mpegts,yuv4mpegpipe,h264,hevc");
  format->protocol_whitelist = av_strdup("none");
  if (avformat_open_input(&format, "", nullptr, nullptr) < 0) {
    if (cut_off_) Fail("is truncated within its header; copy it again");
    Fail(
        "is not a readable video in MP4, MOV, 3GP, AVI, MKV, WebM, MPEG-TS or Y4M, or raw H.264 or "
        "HEVC");
  }
  format_.reset(format, [](AVFormatContext* open) { avformat_close_input(&open); });
}

bool MediaFile::Is(std::string_view container) const {
  return std::string_view(format_->iformat->name).starts_with(container);
}

bool MediaFile::HasTimes() const {
  if (!Is("yuv4mpegpipe")) return !Is("h264") && !Is("hevc");
  const std::string header = Split(ReadStart(path_, 256), '\n')[0];
  return std::ranges::any_of(Split(header, ' '), [](const std::string& field) {
    const auto is_positive = [](const std::string& text) { return ParseNumber(text) > 0.0; };
    if (!field.starts_with('F')) return false;
    const std::vector<std::string> fraction = Split(field.substr(1), ':');
    return fraction.size() == 2 && std::ranges::all_of(fraction, is_positive);
  });
}

bool MediaFile::CountsFrames() const {
  // A fragmented MP4 counts at most those of its first fragment.
  return Is("avi") || std::ranges::all_of(VideoTracks(), [](const AVStream* stream) {
           return stream->nb_frames > 0 &&
                  stream->nb_frames >= avformat_index_get_entries_count(stream);
         });
}

std::vector<AVStream*> MediaFile::VideoTracks() const {
  std::vector<AVStream*> tracks;
  for (AVStream* stream : Streams(*format_)) {
    const bool is_picture = (stream->disposition &
                             (AV_DISPOSITION_ATTACHED_PIC | AV_DISPOSITION_TIMED_THUMBNAILS)) != 0;
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && !is_picture) tracks.push_back(stream);
  }
  return tracks;
}

std::vector<int64_t> MediaFile::CountPackets() {
  std::vector<int64_t> counts(format_->nb_streams);
  const Owned<AVPacket> packet(av_packet_alloc());
  for (; av_read_frame(format_.get(), packet.get()) >= 0; av_packet_unref(packet.get())) {
    if (packet->stream_index < std::ssize(counts)) ++counts[packet->stream_index];
  }
  return counts;
}

AVStream& MediaFile::MainVideo() const {
  const std::vector<AVStream*> tracks = VideoTracks();
  if (tracks.empty()) Fail("has no video track");
  // An AVI's header counts the ticks of its clock, which need not hold a frame.
  const bool must_count = tracks.size() > 1 && (Is("avi") || !CountsFrames());
  const auto counts = must_count ? MediaFile(path_).CountPackets() : std::vector<int64_t>();
  return **std::ranges::max_element(tracks, {}, [&](const AVStream* stream) {
    return std::tuple(
        stream->index < std::ssize(counts) ? counts[stream->index] : stream->nb_frames,
        (stream->disposition & AV_DISPOSITION_DEFAULT) != 0,
        int64_t{stream->codecpar->width} * stream->codecpar->height);
  });
}

bool MediaFile::HasSound() const { return std::ranges::any_of(Streams(*format_), IsSound); }

AVStream& MediaFile::MainAudio() const {
  for (AVStream* stream : Streams(*format_)) {
    if (IsSound(stream)) return *stream;
  }
  Fail("has no sound track");
}

bool MediaFile::Read(const AVStream& stream, AVPacket& packet) {
  for (AVStream* other : Streams(*format_)) {
    other->discard = other == &stream ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  watch_.Take();
  skipped_damage_ = unheard_ = false;
  do {
    av_packet_unref(&packet);
    const int status = av_read_frame(format_.get(), &packet);
    if (Is("matroska")) {  // It goes on at the next cluster that it can read.
      const DamageWatch::Signs signs = watch_.Take();
      skipped_damage_ |= signs.error;
      unheard_ |= signs.unheard;
    }
    if (status < 0) {
      if (std::ferror(file_.get()) != 0) Fail("cannot be read to its end: input/output error");
      const bool ends_within_frame = Is("yuv4mpegpipe") && read_up_to_ < avio_size(io_.get());
      ended_early_ = status != AVERROR_EOF || (skipped_damage_ && !cut_off_) || ends_within_frame;
      return false;
    }
  } while (packet.stream_index != stream.index);
  read_up_to_ = packet.pos + packet.size;
  return true;
}

}  // namespace smartphox
