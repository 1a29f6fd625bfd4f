#include "smartphox/video/stale_trace.h"

#include <algorithm>

#include "smartphox/trace/bursts.h"
#include "smartphox/video/metadata.h"

namespace smartphox {
namespace {

bool IgnoredColourTags(const Capture& capture, const TraceOrigin& origin,
                       const AVCodecParameters& tags) {
  const bool has_matrix = tags.color_space != AVCOL_SPC_UNSPECIFIED;
  const bool was_silent = capture.matrix_guessed || origin.settings.contains("matrix");
  if (capture.codec != "vp8" && !was_silent) return false;
  return (has_matrix && !origin.settings.contains("matrix")) ||
         (tags.color_range == AVCOL_RANGE_JPEG && capture.range != "full" &&
          !origin.settings.contains("range"));
}

std::string FaultOfFirstRelease(const Trace& trace, const TraceOrigin& origin,
                                const MediaFile& file) {
  const Capture& capture = trace.capture;
  if (capture.damaged) return "kept damaged frames";
  if (file.cut_off() && file.Is("avi")) return "missed that the video is cut off";
  if (file.VideoTracks().size() > 1 && !file.CountsFrames()) return "taken the wrong track";
  const AVStream& stream = file.MainVideo();
  if (IgnoredColourTags(capture, origin, *stream.codecpar)) return "ignored the colour tags";
  Trace now{.t = trace.t, .rgb = trace.rgb};
  ReadOrientation(stream, now.capture);
  if (now.capture.rotation_degrees != capture.rotation_degrees ||
      now.capture.mirrored != capture.mirrored)
    return "lost the rotation";
  ApplySpeedMarks(ReadSpeedMarks(file, stream), now);
  if (!now.capture.warnings.empty() || !capture.speed.empty()) return "taken false times";
  const bool has_gap = Max(Differences(trace.t)) >= kGapSteps * trace.FrameStep();
  if (capture.codec == "h264" && has_gap && stream.nb_frames != std::ssize(trace.t))
    return "lost a frame";
  return "";
}

bool IgnoredCrop(const Capture& capture, const MediaFile& file) {
  // Finding the main track may read the whole file.
  if (std::ranges::none_of(file.VideoTracks(), [&](const AVStream* track) {
        return ReadCrop(file, *track).has_value();
      }))
    return false;
  const std::optional<Crop> crop = ReadCrop(file, file.MainVideo());
  const PixelSize stored =
      Orientation{.transposed = capture.rotation_degrees % 180 != 0}.Turn(capture.frame);
  return crop && crop->Within(stored).size != stored;
}

}  // namespace

std::string SuspectedFault(const Trace& trace, const TraceOrigin& origin, const Path& video) {
  if (origin.decoding >= kDecoding) return "";
  if (Trace copy{.t = trace.t, .rgb = trace.rgb}; RestoreBurstTimes(copy))
    return "kept the times at which frames arrived in bursts";
  const MediaFile file(video);
  if (IgnoredCrop(trace.capture, file)) return "ignored the container's cropping";
  return origin.decoding < 2 ? FaultOfFirstRelease(trace, origin, file) : "";
}

}  // namespace smartphox
