#pragma once

#include <functional>
#include <set>

#include "smartphox/core/series.h"
#include "smartphox/video/libav.h"
#include "smartphox/video/media_file.h"

namespace smartphox {

// What an attempt to decode a file has learnt for the next.
struct DecodeNotes {
  double untimed_fps = 1;     // The rate of a file without times.
  bool careful = false;       // Only on one thread does libav say which packet is damaged.
  bool deep_reorder = false;  // H.264 that reorders more frames than it declares.
  std::set<int64_t> damaged;  // Packets, numbered in the order of decoding.
  Series damage_s;            // The time of the first of them after each key frame.
  int repeats_for_log = 0;    // Because something else in the process took libav's log.
  bool unheard = false;       // It went on doing so, and signs of damage may have been missed.
};

// `time_s` is on the file's own timeline. Returns whether to go on.
using FrameSink = std::function<bool(const AVFrame& frame, double time_s)>;

// Decodes the frames of `stream` in the order shown, but for those that may be predicted from a
// damaged one. False if the sink may have missed a good frame or got a bad one: then call again,
// with the same notes and the file opened anew.
bool DecodeFrames(MediaFile& file, const AVStream& stream, int threads, DecodeNotes& notes,
                  const FrameSink& sink);

// The time of the first frame on the file's own timeline.
double FirstFrameTime(const Path& path);

}  // namespace smartphox
