#pragma once

#include <string>
#include <vector>

#include "smartphox/trace/trace.h"

// What went wrong while filming, as far as a trace shows it.

namespace smartphox {

// Whether frames were left out in decoding.
bool WasDamaged(const Capture& capture);

// One line on size, rate and colours.
std::string DescribeCapture(const Trace& trace);

// How bright a channel is, over the whole recording.
struct ChannelLevel {
  double level = 0;  // The median, of 255.
  // From the brightest cell to where the channel saturates, or to 255.
  double headroom = 0;
  double saturated_share = 0;  // From 0 to 1.
};

// Each fault is a sentence with what to change on the phone.
struct CaptureReview {
  explicit CaptureReview(const Trace& trace);

  std::array<ChannelLevel, 3> channels;
  Series saturated_by_cell;           // The share of the time, in the cell's worst channel.
  std::vector<std::string> unusable;  // The faults that rule SpO2 out.
  std::vector<std::string> faults;    // All of them, after the warnings from decoding.
};

// CaptureReview's faults.
std::vector<std::string> CheckCapture(const Trace& trace);

}  // namespace smartphox
