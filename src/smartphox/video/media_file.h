#pragma once

#include <cstdio>
#include <memory>
#include <vector>

#include "smartphox/io/files/input.h"
#include "smartphox/video/libav.h"

namespace smartphox {

// An open video file. libav is given the bytes and never the name, and may open nothing itself, so
// neither a URL nor a playlist leads anywhere.
class MediaFile {
 public:
  explicit MediaFile(const Path& path);

  const Path& path() const { return path_; }
  const AVFormatContext& format() const { return *format_; }
  // `container` is libav's name for it, such as "mov", "avi" or "matroska".
  bool Is(std::string_view container) const;
  // Raw H.264 and HEVC have none, nor has a Y4M that names no rate. libav would guess 25 fps.
  bool HasTimes() const;
  // Whether its header counts its frames. Matroska and fragmented MP4, as browsers write, do not.
  bool CountsFrames() const;
  // Without cover pictures.
  std::vector<AVStream*> VideoTracks() const;
  // The one with the most frames.
  AVStream& MainVideo() const;
  bool HasSound() const;
  AVStream& MainAudio() const;
  // Reads the next packet of `stream`, and no longer any other's. False at the end.
  bool Read(const AVStream& stream, AVPacket& packet);
  // Whether the last Read passed over a damaged part, and so may have missed packets.
  bool skipped_damage() const { return skipped_damage_; }
  // Whether it may have done so unnoticed, because libav's log was taken meanwhile.
  bool unheard() const { return unheard_; }
  // Whether it is shorter than its own header says.
  bool cut_off() const { return cut_off_; }
  // Whether reading stopped at damage and not at the end.
  bool ended_early() const { return ended_early_; }

 private:
  // For each track, by reading the file to its end.
  std::vector<int64_t> CountPackets();

  Path path_;
  DamageWatch watch_;
  std::shared_ptr<std::FILE> file_;
  std::shared_ptr<AVIOContext> io_;
  std::shared_ptr<AVFormatContext> format_;
  int64_t read_up_to_ = 0;  // The end of the last packet.
  bool cut_off_ = false;
  bool skipped_damage_ = false;
  bool unheard_ = false;
  bool ended_early_ = false;
};

}  // namespace smartphox
