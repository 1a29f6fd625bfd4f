#pragma once

#include <memory>

#include "smartphox/quality/annotation.h"
#include "smartphox/quality/saturation.h"
#include "smartphox/quality/steady_frames.h"

namespace smartphox {

// How bright a channel is, over the whole recording.
struct ChannelLevel {
  double level = 0;  // The median, of 255.
  // From the brightest cell to where the channel saturates, or to 255.
  double headroom = 0;
  double saturated_share = 0;  // From 0 to 1.
};

// What a trace shows of how it was filmed. It is made once, and serves every later step. The pulse
// and a model only add annotations.
class Assessment {
 public:
  // `filmed` must outlive it.
  explicit Assessment(const Trace& filmed, Channels ratio = kRedAndGreen);

  // Without the frames that only repeat another. All else is measured on this.
  const Trace& trace() const { return *trace_; }
  // Whether it is long enough for auto-exposure to show.
  bool CanTellExposure() const;

 private:
  std::shared_ptr<const Trace> trace_;

 public:
  Saturation saturation;
  SteadyFrames steady;
  std::array<ChannelLevel, 3> channels;
  Series saturated_by_cell;  // The share of the time, in the cell's worst channel.
  Annotations annotations;
};

// The detectors, in the order in which they run.

// repeats.cc: the frames that are no repeat of the one before. Empty if none is.
std::vector<size_t> NewFrames(const Trace& trace);
// capture.cc
void AnnotateLevels(Assessment& assessment);
void AnnotateFrames(Assessment& assessment, size_t repeats);
// channels.cc
void AnnotateChannels(Assessment& assessment);

}  // namespace smartphox
