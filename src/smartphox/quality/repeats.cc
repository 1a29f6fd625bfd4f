// A converter to a constant frame rate fills each lost frame with the one before.
#include <algorithm>

#include "smartphox/quality/assessment.h"

namespace smartphox {
namespace {

// The dot product of the changes of colour into two frames.
double Along(const Trace& trace, size_t a, size_t b) {
  double product = 0;
  for (int c = 0; c < 3; ++c) {
    product += (trace.Colour(a, c) - trace.Colour(a - 1, c)) *
               (trace.Colour(b, c) - trace.Colour(b - 1, c));
  }
  return product;
}

std::vector<size_t> ChangedFrames(const Series& changes, double still) {
  std::vector<size_t> frames;
  for (size_t frame = 0; frame < changes.size(); ++frame) {
    if (frame == 0 || changes[frame] > still) frames.push_back(frame);
  }
  return frames;
}

// Whether the other frames stand still on the pulse's steep slopes too.
bool AreLosses(const Trace& trace, const Series& changes, const std::vector<size_t>& changed) {
  constexpr size_t kLongestStall = 7;
  const double still_share = 1 - static_cast<double>(changed.size()) / changes.size();
  if (still_share < 0.02) return false;
  Series sizes;
  for (size_t k = 1; k < changed.size(); k += changed.size() / 4000 + 1)
    sizes.push_back(changes[changed[k]]);
  const double steep = Median(sizes);
  // A table that is rounded so coarsely stands still on every slope.
  if (trace.capture.codec.empty() && !(steep > 2.5 * Quantile(sizes, 0))) return false;
  std::array<double, kLongestStall + 1> stalls{};  // By their length.
  for (size_t k = 2; k < changed.size(); ++k) {
    const size_t before = changed[k - 1];
    const size_t after = changed[k];
    if (after - before - 1 <= kLongestStall && std::min(changes[before], changes[after]) > steep &&
        Along(trace, before, after) > 0)
      ++stalls[after - before - 1];
  }
  // The flat between two beats is no stall, unless nearly every frame has one as long.
  const size_t longest = 4 * stalls[0] < Sum(stalls) ? kLongestStall : 3;
  double still = 0;
  double all = 0;
  for (size_t length = 0; length <= longest; ++length) {
    still += length * stalls[length];
    all += (length + 1) * stalls[length];
  }
  return all - still - stalls[0] >= 5 &&
         still >= kThresholds.least_steep_repeats * still_share * all;
}

// A picture at black or white does not change either, but its frames are there.
bool HasColour(const Trace& trace, size_t frame) {
  return std::ranges::any_of(SeriesView(trace.rgb).subspan(3 * frame, 3),
                             [](double level) { return level > 2 && level < 253; });
}

// All but those in which the picture has frozen.
std::vector<size_t> LiveFrames(const Trace& trace, const Series& changes) {
  std::vector<size_t> live;
  size_t brief_repeats = 0;
  const double step_s = trace.FrameStep();
  for (size_t first = 0, end = 1; first < changes.size(); first = end++) {
    while (end < changes.size() && changes[end] == 0) ++end;
    const bool is_long = (end - 1 - first) * step_s >= kThresholds.frozen_s;
    if (!is_long) brief_repeats += end - first - 1;
    for (size_t frame = first; frame < (is_long && HasColour(trace, first) ? first + 1 : end);
         ++frame)
      live.push_back(frame);
  }
  const bool is_rare = 50 * brief_repeats < changes.size() && 2 * live.size() > changes.size();
  return is_rare ? live : std::vector<size_t>();
}

}  // namespace

std::vector<size_t> NewFrames(const Trace& trace) {
  // A contact sensor's converter may well give one value twice.
  if (trace.capture.scale != LevelScale::kCamera) return {};
  Series changes(trace.frames());
  for (size_t frame = 1; frame < changes.size(); ++frame)
    changes[frame] = std::sqrt(Along(trace, frame, frame));
  std::vector<size_t> frames = ChangedFrames(changes, 0);
  // An encoder leaves a repeat only nearly as it was.
  if (!trace.capture.codec.empty()) {
    const double quick = Quantile(EveryNth(changes, changes.size() / 4000 * 2 + 1), 0.9);
    frames = ChangedFrames(changes, kThresholds.still_share * quick);
  }
  if (!AreLosses(trace, changes, frames)) frames = LiveFrames(trace, changes);
  if (frames.size() == trace.frames() || frames.size() < 2) return {};
  if (frames.back() + 1 < trace.frames())
    frames.push_back(trace.frames() - 1);  // It ends as it did.
  return frames.size() < trace.frames() ? frames : std::vector<size_t>();
}

}  // namespace smartphox
