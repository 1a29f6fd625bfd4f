#pragma once

#include <optional>

#include "smartphox/io/files/input.h"
#include "smartphox/video/picture.h"

// A container may show less than its frames hold: MP4 and MOV by a "clap" box (the clean aperture),
// and Matroska by PixelCrop. libav reports neither before FFmpeg 7.1, so they are read here.

namespace smartphox {

struct Crop {
  // Whether it leaves some of the picture, and lies within it.
  bool IsValid() const;
  // The part of a decoded frame that is shown, before it is turned. All of it, if the crop is not
  // valid or the stream has already made the same one.
  PixelRegion Within(PixelSize frame) const;

  PixelSize whole;  // The size of frame that the container speaks of.
  PixelRegion shown;
};

// That of the file's video track with this number among the video tracks, from 0, in Matroska, or
// with this track ID in MP4. Parts that are absent or damaged say nothing.
std::optional<Crop> ReadCrop(const Path& path, size_t video_track, int track_id);

}  // namespace smartphox
