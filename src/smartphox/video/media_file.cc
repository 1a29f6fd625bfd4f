#include "smartphox/video/media_file.h"

#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <span>
#include <tuple>

#include "smartphox/core/error.h"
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

std::span<AVStream*> Streams(const AVFormatContext& format) {
  return {format.streams, format.nb_streams};
}

}  // namespace

MediaFile::MediaFile(const Path& path) {
  SilenceLibav();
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
  format->io_open = RefuseToOpen;
  format->format_whitelist = av_strdup("mov,avi,matroska");
  format->protocol_whitelist = av_strdup("none");
  if (avformat_open_input(&format, "", nullptr, nullptr) < 0) {
    if (cut_off_) Fail("is truncated within its header; copy it again");
    Fail("is not a readable video in MP4, MOV, 3GP, AVI, MKV or WebM");
  }
  format_.reset(format, [](AVFormatContext* open) { avformat_close_input(&open); });
}

AVStream& MediaFile::MainVideo() const {
  const auto rank = [](const AVStream* stream) {
    return std::tuple(stream->nb_frames, (stream->disposition & AV_DISPOSITION_DEFAULT) != 0,
                      int64_t{stream->codecpar->width} * stream->codecpar->height);
  };
  AVStream* best = nullptr;
  for (AVStream* stream : Streams(*format_)) {
    const bool is_picture = (stream->disposition &
                             (AV_DISPOSITION_ATTACHED_PIC | AV_DISPOSITION_TIMED_THUMBNAILS)) != 0;
    if (stream->codecpar->codec_type != AVMEDIA_TYPE_VIDEO || is_picture) continue;
    if (best == nullptr || rank(stream) > rank(best)) best = stream;
  }
  if (best == nullptr) Fail("has no video track");
  return *best;
}

AVStream& MediaFile::MainAudio() const {
  for (AVStream* stream : Streams(*format_)) {
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) return *stream;
  }
  Fail("has no sound track");
}

bool MediaFile::Read(const AVStream& stream, AVPacket& packet) {
  for (AVStream* other : Streams(*format_)) {
    other->discard = other == &stream ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  do {
    av_packet_unref(&packet);
    const int status = av_read_frame(format_.get(), &packet);
    if (status < 0) {
      if (std::ferror(file_.get()) != 0) Fail("cannot be read to its end: input/output error");
      ended_early_ = status != AVERROR_EOF;
      return false;
    }
  } while (packet.stream_index != stream.index);
  return true;
}

}  // namespace smartphox
