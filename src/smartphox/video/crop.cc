#include "smartphox/video/crop.h"

#include <algorithm>
#include <cmath>

#include "smartphox/video/file_bytes.h"

namespace smartphox {
namespace {

constexpr int kFarOutsidePx = 1 << 20;

// Rounded down, as FFmpeg does. What is no number lies outside any picture.
int WholePixels(double pixels) {
  return std::abs(pixels) < kFarOutsidePx ? static_cast<int>(std::floor(pixels + 1e-6))
                                          : kFarOutsidePx;
}

// Four fractions: the width and height, and the offsets of their centre from the picture's.
std::optional<Crop> CleanAperture(FileBytes& file, const Box& track) {
  constexpr uint64_t kSizeAt = 24;
  constexpr uint64_t kBoxesAt = 78;
  const Box formats = file.Descend(track, {"mdia", "minf", "stbl", "stsd"});
  const std::vector<Box> entries = file.Boxes(formats.content + 8, formats.end);
  if (entries.empty()) return std::nullopt;
  const Box box = file.Descend({"", entries[0].content + kBoxesAt, entries[0].end}, {"clap"});
  if (box.end < box.content + 32) return std::nullopt;
  const auto fraction = [&](uint64_t index) {
    const std::string bytes = file.Read(box.content + 8 * index, 8);
    const auto above = static_cast<int32_t>(BigEndian(bytes.substr(0, 4)));
    return above == 0 ? 0 : above / static_cast<double>(BigEndian(bytes.substr(4)));
  };
  const std::string size = file.Read(entries[0].content + kSizeAt, 4);
  const PixelSize whole{static_cast<int>(BigEndian(size.substr(0, 2))),
                        static_cast<int>(BigEndian(size.substr(2)))};
  return Crop{whole,
              {WholePixels((whole.width - fraction(0)) / 2 + fraction(2)),
               WholePixels((whole.height - fraction(1)) / 2 + fraction(3)),
               {WholePixels(fraction(0) + 0.5), WholePixels(fraction(1) + 0.5)}}};
}

std::optional<Crop> ReadMp4Crop(FileBytes& file, int track_id) {
  const Box movie = file.Descend({.end = file.size()}, {"moov"});
  for (const Box& track : file.Boxes(movie.content, movie.end)) {
    if (track.type != "trak") continue;
    const std::string header = file.Read(file.Descend(track, {"tkhd"}).content, 24);
    const size_t id_at = header[0] == 1 ? 20 : 12;  // After two times, of 64 or 32 bits.
    if (BigEndian(header.substr(id_at, 4)) == static_cast<uint32_t>(track_id))
      return CleanAperture(file, track);
  }
  return std::nullopt;
}

std::optional<Crop> ReadMatroskaCrop(FileBytes& file, size_t video_track) {
  constexpr const char* kTracks = "\x16\x54\xAE\x6B";
  constexpr const char* kTrackType = "\x83";
  constexpr const char* kVideo = "\xE0";
  constexpr const char* kPixelWidth = "\xB0";
  constexpr const char* kPixelHeight = "\xBA";
  constexpr const char* kCropBottom = "\x54\xAA";
  constexpr const char* kCropTop = "\x54\xBB";
  constexpr const char* kCropLeft = "\x54\xCC";
  constexpr const char* kCropRight = "\x54\xDD";
  const auto number = [&](const Box& parent, const char* id) {
    const Box box = file.FindElement(parent, id);
    const uint64_t value =
        BigEndian(file.Read(box.content, std::min<uint64_t>(box.end - box.content, 8)));
    return WholePixels(static_cast<double>(value));
  };
  const Box tracks =
      file.FindElement(file.FindElement({.end = file.size()}, kMatroskaSegment), kTracks);
  std::vector<Box> entries = file.Elements(tracks);
  std::erase_if(entries, [&](const Box& entry) {
    return entry.type != "\xAE" || number(entry, kTrackType) != 1;
  });
  if (video_track >= entries.size()) return std::nullopt;
  const Box video = file.FindElement(entries[video_track], kVideo);
  Crop crop{{number(video, kPixelWidth), number(video, kPixelHeight)},
            {number(video, kCropLeft), number(video, kCropTop)}};
  crop.shown.size = {crop.whole.width - crop.shown.left - number(video, kCropRight),
                     crop.whole.height - crop.shown.top - number(video, kCropBottom)};
  if (crop.shown.size == crop.whole) return std::nullopt;
  return crop;
}

}  // namespace

bool Crop::IsValid() const {
  return std::min({shown.left, shown.top, shown.size.width - 1, shown.size.height - 1}) >= 0 &&
         shown.left + shown.size.width <= whole.width &&
         shown.top + shown.size.height <= whole.height;
}

PixelRegion Crop::Within(PixelSize frame) const {
  if (!IsValid() || frame == shown.size) return {.size = frame};
  // A frame of another size loses the same shares of its view.
  const auto across = [&](int64_t px) { return static_cast<int>(px * frame.width / whole.width); };
  const auto down = [&](int64_t px) { return static_cast<int>(px * frame.height / whole.height); };
  return {across(shown.left),
          down(shown.top),
          {std::max(1, across(shown.size.width)), std::max(1, down(shown.size.height))}};
}

std::optional<Crop> ReadCrop(const Path& path, size_t video_track, int track_id) {
  FileBytes file(path);
  if (file.IsMatroska()) return ReadMatroskaCrop(file, video_track);
  return ReadMp4Crop(file, track_id);
}

}  // namespace smartphox
