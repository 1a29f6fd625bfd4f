#include "smartphox/quality/steady_frames.h"

#include <algorithm>

#include "smartphox/dsp/windows.h"
#include "smartphox/quality/thresholds.h"

namespace smartphox {
namespace {

constexpr double kLongestArtefactS =
    2;  // Also how soon a further jump belongs to the same artefact.
constexpr double kLongestStepS = 1;
constexpr double kLargestStep = 2;
// For so long after a slip, a step may be the finger coming back.
constexpr double kSettlingS = 20;
constexpr double kBeatS = 1.5;

// It leaves the noise of a black channel out.
double SoftLog(double level) { return std::log(level + 10); }

// `changes` has the size of each change from one frame to the next.
void AddJumps(SeriesView changes, double frame_step_s, std::vector<size_t>& jumps) {
  // Every block holds a beat, so the calmer blocks nearby show how steep this pulse is.
  const auto block = static_cast<ptrdiff_t>(std::clamp(kBeatS / frame_step_s, 2.0, 1e4));
  Series steepest;
  for (ptrdiff_t begin = 0; begin < std::ssize(changes); begin += block)
    steepest.push_back(Max(Slice(changes, begin, begin + block)));
  for (ptrdiff_t k = 0; k < std::ssize(steepest); ++k) {
    if (steepest[k] <= kThresholds.least_jump) continue;
    const double least =
        std::max(kThresholds.least_jump,
                 kThresholds.jump_over_pulse * Quantile(Slice(steepest, k - 8, k + 9), 0.2));
    for (ptrdiff_t i = k * block; i < std::min((k + 1) * block, std::ssize(changes)); ++i) {
      if (changes[i] > least) jumps.push_back(i + 1);
    }
  }
}

std::vector<size_t> JumpsOfAnyChannel(const Trace& trace) {
  const double step_s = trace.FrameStep();
  std::vector<size_t> jumps;
  Series changes(trace.frames() - 1);
  for (int channel = 0; channel < 3; ++channel) {
    double before = SoftLog(trace.Colour(0, channel));
    for (size_t i = 0; i < changes.size(); ++i) {
      const double after = SoftLog(trace.Colour(i + 1, channel));
      // The pulse goes on while frames are dropped.
      changes[i] = std::abs(after - before) / std::max(1.0, (trace.t[i + 1] - trace.t[i]) / step_s);
      before = after;
    }
    AddJumps(changes, step_s, jumps);
  }
  std::ranges::sort(jumps);
  jumps.erase(std::unique(jumps.begin(), jumps.end()), jumps.end());
  return jumps;
}

// One channel on one side of an artefact, as SoftLogs.
struct Beside {
  Beside(const Trace& trace, size_t frame, int direction, int channel) {
    Series near;
    Series far;
    for (size_t i = frame; i < trace.frames(); i += direction) {
      const double apart_s = std::abs(trace.t[i] - trace.t[frame]);
      if (apart_s >= 3 * kBeatS) break;
      if (apart_s < kBeatS) near.push_back(trace.Colour(i, channel));
      if (apart_s >= 2 * kBeatS) far.push_back(trace.Colour(i, channel));
    }
    mean = Mean(near);
    level = SoftLog(mean);
    swing =
        std::fmin(SoftLog(Max(near)) - SoftLog(Min(near)), SoftLog(Max(far)) - SoftLog(Min(far)));
    unrest = std::fmax(std::abs(SoftLog(near[0]) - level),
                       std::abs(SoftLog(Median(far)) - SoftLog(Median(near))));
  }

  double mean;  // Over a beat or so, and not a logarithm.
  double level;
  double swing;   // Of the pulse.
  double unrest;  // How far it is from that level at the artefact, or some seconds away.
};

}  // namespace

SteadyFrames::SteadyFrames(const Trace& trace) {
  if (trace.frames() < 3) return;
  const std::vector<size_t> jumps = JumpsOfAnyChannel(trace);
  if (jumps.empty()) return;
  for (size_t frame = 0; frame < trace.frames(); ++frame) stand_ins_.push_back({frame});
  for (size_t begin = 0, end = 1; end <= jumps.size(); ++end) {
    if (end < jumps.size() && trace.t[jumps[end]] - trace.t[jumps[end - 1]] <= kLongestArtefactS)
      continue;
    const size_t first = jumps[begin];
    const size_t last = jumps[end - 1];
    artefacts_.push_back({trace.t[first - 1], trace.t[last], Mend(trace, first, last)});
    begin = end;
    // The rest of a slip is less steep than its worst, and no pulse either.
    const auto [from, to] = FramesIn(trace.t, (trace.t[first] + trace.t[last]) / 2,
                                     trace.t[last] - trace.t[first] + kLongestArtefactS);
    for (size_t frame = std::max<size_t>(from, 1); frame < to; ++frame) {
      if (std::abs(std::log(trace.Brightness(frame) / trace.Brightness(frame - 1))) >
          kThresholds.large_jump)
        large_jumps_.push_back(frame);
    }
  }
  // Each step's gain was put at its first frame.
  for (size_t frame = 1; frame < trace.frames(); ++frame) {
    for (size_t c = 0; c < 3; ++c) stand_ins_[frame].gain[c] *= stand_ins_[frame - 1].gain[c];
  }
}

bool SteadyFrames::Mend(const Trace& trace, size_t first, size_t last) {
  const auto hold = [&](size_t frame, size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) stand_ins_[i].frame = frame;
    return true;
  };
  // A camera settles as it starts, and the finger leaves as it stops.
  if (trace.t[last] - trace.t.front() <= kLongestArtefactS) return hold(last, 0, last);
  if (trace.t.back() - trace.t[first] <= kLongestArtefactS)
    return hold(first - 1, first, trace.frames());
  const double length_s = trace.t[last] - trace.t[first - 1];
  if (length_s > kLongestArtefactS) return false;
  std::array<double, 3> gain{};
  bool is_step = first == last;
  double size = 0;
  double unrest = 0;
  for (int channel = 0; channel < 3; ++channel) {
    const Beside before(trace, first - 1, -1, channel);
    const Beside after(trace, last, 1, channel);
    const double step = std::abs(after.level - before.level);
    gain[channel] = std::min(before.mean, after.mean) < kBlackLevel ? 1 : before.mean / after.mean;
    is_step = is_step || step > std::max(0.5 * before.swing, kThresholds.least_jump);
    size = std::max(size, step);
    unrest = std::max(unrest,
                      std::max(before.unrest, after.unrest) - std::min(before.swing, after.swing));
  }
  // A camera steps from one steady level to another. A finger that slips goes on settling, and
  // to undo that would shift every level that follows.
  const bool has_slipped = std::ranges::any_of(artefacts_, [&](const Artefact& artefact) {
    return !artefact.mended && trace.t[first] - artefact.to_s < kSettlingS;
  });
  if (is_step && (has_slipped || length_s > kLongestStepS || size > std::log(kLargestStep) ||
                  unrest > 0.1 * size + kThresholds.least_jump))
    return false;
  if (is_step) stand_ins_[last].gain = gain;
  return hold(first - 1, first, last);
}

std::vector<Artefact> FindDisturbances(const Trace& trace, const SteadyFrames& steady) {
  constexpr double kShortestCalmS = 5;    // Less holds no heart rate.
  constexpr ptrdiff_t kUsualWithin = 45;  // Pieces.
  Series brightness(trace.frames());
  for (size_t frame = 0; frame < trace.frames(); ++frame) {
    const auto [stand_in, gain] = steady.For(frame);
    brightness[frame] = trace.Brightness(stand_in);
    for (int c = 0; c < 3; ++c) brightness[frame] += (gain[c] - 1) * trace.Colour(stand_in, c);
  }
  std::vector<Artefact> pieces;
  Series swings;
  for (size_t first = 0; first < trace.frames();) {
    const auto [begin, end] = FramesIn(trace.t, trace.t[first] + kBeatS / 2, kBeatS);
    const SeriesView piece = SeriesView(brightness).subspan(begin, end - begin);
    pieces.push_back({trace.t[begin], trace.t[end - 1]});
    swings.push_back(Max(piece) / Min(piece) - 1);
    first = std::max(first + 1, (begin + end + 1) / 2);
  }
  std::vector<Artefact> found;
  double usual = 0;
  for (ptrdiff_t k = 0; k < std::ssize(pieces); ++k) {
    if (k % 10 == 0) usual = Quantile(Slice(swings, k - kUsualWithin, k + 10 + kUsualWithin), 0.4);
    if (swings[k] <= std::max(kThresholds.least_jump, kThresholds.disturbance_over_pulse * usual))
      continue;
    if (found.empty() || pieces[k].from_s > found.back().to_s + kShortestCalmS)
      found.push_back(pieces[k]);
    found.back().to_s = pieces[k].to_s;
  }
  return found;
}

}  // namespace smartphox
