#include "smartphox/video/metadata.h"

#include <algorithm>
#include <cstring>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"
#include "smartphox/video/speed_boxes.h"

namespace smartphox {
namespace {

struct Matrix {
  const char* name;
  AVColorSpace tag;
  double kr, kb;
};
constexpr std::array<Matrix, 7> kMatrices = {{{"bt601", AVCOL_SPC_SMPTE170M, 0.299, 0.114},
                                              {"bt601", AVCOL_SPC_BT470BG, 0.299, 0.114},
                                              {"bt709", AVCOL_SPC_BT709, 0.2126, 0.0722},
                                              {"bt2020", AVCOL_SPC_BT2020_NCL, 0.2627, 0.0593},
                                              {"smpte240m", AVCOL_SPC_SMPTE240M, 0.212, 0.087},
                                              {"fcc", AVCOL_SPC_FCC, 0.30, 0.11},
                                              {"rgb", AVCOL_SPC_RGB, 0.299, 0.114}}};

std::string Tag(const AVDictionary* tags, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    const AVDictionaryEntry* entry = av_dict_get(tags, key, nullptr, 0);
    if (entry == nullptr) continue;
    // Of a tag that is given twice, older FFmpeg keeps the last, and newer joins both.
    const std::string_view values = entry->value;
    return AsUtf8(Trim(values.substr(values.rfind(';') + 1)));
  }
  return "";
}

bool NamesMatrix(AVColorSpace tag) {
  return tag != AVCOL_SPC_UNSPECIFIED && tag != AVCOL_SPC_RESERVED && tag != AVCOL_SPC_RGB;
}

std::string TaggedMatrix(AVColorSpace tag) {
  if (!NamesMatrix(tag)) return "";
  for (const Matrix& matrix : kMatrices) {
    if (matrix.tag == tag) return matrix.name;
  }
  const char* name = av_color_space_name(tag);
  Fail("its colour matrix, {}, is not supported; if the tag is wrong, give --matrix",
       name == nullptr ? "an unknown one" : name);
}

}  // namespace

Orientation ReadOrientation(const AVStream& stream, Capture& capture) {
  const uint8_t* data = DisplayMatrix(stream);
  if (data == nullptr) return {};
  std::array<int32_t, 9> m{};  // Shown x = m[0] x + m[3] y, and shown y = m[1] x + m[4] y.
  std::memcpy(m.data(), data, sizeof(m));
  const bool transposed = std::abs(int64_t{m[1]}) > std::abs(int64_t{m[0]});
  const Orientation turn{m[transposed ? 1 : 0] < 0, m[transposed ? 3 : 4] < 0, transposed};
  capture.mirrored = (turn.reverse_x != turn.reverse_y) != transposed;
  capture.rotation_degrees =
      (transposed ? 90 : 0) + ((transposed ? turn.reverse_x : turn.reverse_y) ? 180 : 0);
  return turn;
}

std::optional<Crop> ReadCrop(const MediaFile& file, const AVStream& stream) {
  if (!file.Is("mov") && !file.Is("matroska")) return std::nullopt;
  const std::vector<AVStream*> tracks = file.VideoTracks();
  return ReadCrop(file.path(), std::ranges::find(tracks, &stream) - tracks.begin(), stream.id);
}

void ReadTags(const AVFormatContext& format, Capture& capture) {
  const AVDictionary* tags = format.metadata;
  capture.phone_model = Tag(tags, {"com.apple.quicktime.model", "com.android.model", "model"});
  capture.synthetic = Tag(tags, {"comment"}) == kSyntheticTag;
  // Apple's own tag is the start, with its zone. Android writes the time when the file was closed.
  const std::string apple = Tag(tags, {"com.apple.quicktime.creationdate"});
  const auto time =
      ParseDateTime(apple.empty() ? Tag(tags, {"creation_time"}) : apple, DateOrder::kDayFirst);
  constexpr int kDayOf2000 = 10957;  // Earlier dates come from clocks that were never set.
  if (time && time->day >= kDayOf2000 && time->time_of_day_s) {
    capture.creation_utc_s = time->WallClockSeconds() - time->utc_offset_s.value_or(0);
    capture.creation_utc_offset_s =
        apple.empty() ? ParseUtcOffset(Tag(tags, {"com.samsung.android.utc_offset"}))
                      : time->utc_offset_s;
    capture.creation_is_end =
        av_dict_get(tags, "com.android.", nullptr, AV_DICT_IGNORE_SUFFIX) != nullptr;
  }
}

SpeedMarks ReadSpeedMarks(const MediaFile& file, const AVStream& stream) {
  const auto tag = [&](const char* key) {
    const std::string text = Tag(file.format().metadata, {key});
    return text.empty() ? Tag(stream.metadata, {key}) : text;
  };
  const SpeedBoxes boxes = ReadSpeedBoxes(file.path());
  if (boxes.super_slow) return {.kind = "slow motion"};
  SpeedMarks marks{.has_sound = file.HasSound()};
  if (boxes.slow_motion) marks.kind = "slow motion";
  if (Contains(Lower(tag("com.apple.photos.captureMode")), "lapse")) marks.kind = "time-lapse";
  for (const double fps :
       {ParseNumber(tag("com.android.capture.fps")).value_or(kMissing), boxes.filmed_fps}) {
    if (fps > 0 && fps <= limits::kHighestFps) marks.filmed_fps = fps;
  }
  return marks;
}

ColourTags ReadColourTags(const AVFrame& frame, const AVCodecParameters& container) {
  ColourTags tags{frame.colorspace, frame.color_range, frame.color_primaries, frame.color_trc};
  // Decoders report a stream without tags as limited range, and VP8, which has none, as BT.601.
  if (!NamesMatrix(tags.matrix) || container.codec_id == AV_CODEC_ID_VP8) {
    if (NamesMatrix(container.color_space)) tags.matrix = container.color_space;
    if (tags.range != AVCOL_RANGE_JPEG && container.color_range != AVCOL_RANGE_UNSPECIFIED)
      tags.range = container.color_range;
  }
  if (tags.range == AVCOL_RANGE_UNSPECIFIED) tags.range = container.color_range;
  if (tags.primaries == AVCOL_PRI_UNSPECIFIED) tags.primaries = container.color_primaries;
  if (tags.transfer == AVCOL_TRC_UNSPECIFIED) tags.transfer = container.color_trc;
  return tags;
}

ColourSpace ChooseColourSpace(const AVFrame& frame, const ColourTags& tags, PixelSize stored,
                              const std::string& matrix, const std::string& range,
                              Capture& capture) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
  const bool is_rgb = IsRgb(format);
  capture.pixel_format = format.name;
  capture.matrix = is_rgb ? "rgb" : matrix != "auto" ? matrix : TaggedMatrix(tags.matrix);
  capture.matrix_guessed = capture.matrix.empty();
  if (capture.matrix_guessed) {
    const bool is_hd = stored.width >= 1280 || stored.height > 576;
    capture.matrix = tags.primaries == AVCOL_PRI_BT2020 ? "bt2020" : is_hd ? "bt709" : "bt601";
  }
  const bool untagged = tags.range == AVCOL_RANGE_UNSPECIFIED;
  const bool tagged_full = tags.range == AVCOL_RANGE_JPEG ||
                           capture.pixel_format.starts_with("yuvj") ||
                           (untagged && format.nb_components < 3);
  const bool full = is_rgb || (range == "auto" ? tagged_full : range == "full");
  capture.range = full ? "full" : "limited";
  capture.range_guessed = range == "auto" && untagged && !is_rgb;
  capture.transfer = tags.transfer == AVCOL_TRC_ARIB_STD_B67 ? "hlg"
                     : tags.transfer == AVCOL_TRC_SMPTE2084  ? "pq"
                                                             : "sdr";
  for (const Matrix& known : kMatrices) {
    if (known.name == capture.matrix) return {known.kr, known.kb, full};
  }
  FailUsage("{} is not a colour matrix", Quoted(matrix));
}

}  // namespace smartphox
