#pragma once

#include <string>

#include "smartphox/trace/retime.h"
#include "smartphox/video/crop.h"
#include "smartphox/video/media_file.h"
#include "smartphox/video/picture.h"

// What a video's tags say. The location is never read.

namespace smartphox {

// Marks the simulator's videos, in their "comment" tag.
inline constexpr const char* kSyntheticTag = "synthetic fingertip from smartphox-simulate";

// Reads the display matrix, and notes it in `capture`.
Orientation ReadOrientation(const AVStream& stream, Capture& capture);

// The container's, if it has one.
std::optional<Crop> ReadCrop(const MediaFile& file, const AVStream& stream);

// The phone's model and the creation time.
void ReadTags(const AVFormatContext& format, Capture& capture);

// What Android, Samsung and Apple say of slow motion and time-lapse.
SpeedMarks ReadSpeedMarks(const MediaFile& file, const AVStream& stream);

struct ColourTags {
  AVColorSpace matrix;
  AVColorRange range;
  AVColorPrimaries primaries;
  AVColorTransferCharacteristic transfer;
};

// The frame's own tags, and the container's where it has none.
ColourTags ReadColourTags(const AVFrame& frame, const AVCodecParameters& container);

// The matrix and range, noted in `capture`. `matrix` and `range` override the tags unless they are
// "auto". Without tags it does as players do: BT.709 if `stored` is HD or more, and else BT.601.
ColourSpace ChooseColourSpace(const AVFrame& frame, const ColourTags& tags, PixelSize stored,
                              const std::string& matrix, const std::string& range,
                              Capture& capture);

}  // namespace smartphox
