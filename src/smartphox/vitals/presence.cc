#include "smartphox/vitals/presence.h"

#include <algorithm>
#include <complex>

#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

constexpr double kLeastAmplitude = 2e-5;
// The strength that counts for a window, once the recording is known to hold a pulse: alone, and
// when the windows around it have as much. Noise seldom keeps the heart's rate, so that needs less.
constexpr double kLoneStrength = 16;
constexpr double kLastingStrength = 8;
constexpr double kStrengthAtUsualRate = 6;

// Whether some stretch of up to a minute is stronger than simulated noise gets in one recording of
// several thousand. The shorter the stretch, the more noise can reach. A rate that few hearts have
// needs more, which lets the usual rates need less.
bool HoldsLines(const RateTrack& track, double filmed_s) {
  const double needed = 1 + 41 / std::sqrt(std::clamp(filmed_s, 5.0, 50.0));
  Series strength = track.strength;
  for (size_t second = 0; second < strength.size(); ++second) {
    const double bpm = 60 * track.rate_hz[second];
    if (bpm < 48 || bpm > 130) strength[second] /= 1.4;
  }
  for (size_t second = 0; second < strength.size(); second += 5) {
    if (Median(WindowOf(strength, 1, second, std::min(50.0, filmed_s + 1))) >= needed) return true;
  }
  return false;
}

// Per second: the share of its window's beats that are distinct.
Series DistinctShare(const std::vector<Beat>& beats, size_t seconds) {
  Series shares(seconds);
  for (size_t second = 0; second < seconds; ++second) {
    const auto near = BeatsIn(beats, second - kRateWindowS / 2, second + kRateWindowS / 2);
    const auto distinct =
        std::count_if(near.begin(), near.end(), [](const Beat& beat) { return beat.distinct; });
    if (distinct >= 2) shares[second] = static_cast<double>(distinct) / near.size();
  }
  return shares;
}

// Noise has a few like waves now and then, but they are not very like.
bool HoldsDistinctBeats(const std::vector<Beat>& beats) {
  Series template_correlation;
  for (const Beat& beat : beats) {
    if (beat.distinct) template_correlation.push_back(beat.template_correlation);
  }
  const double count = template_correlation.size();
  if (count < std::max(4.0, std::min(0.75 * beats.size(), 20 + 0.1 * beats.size()))) return false;
  return Median(template_correlation) >= std::max(0.85, 1 - 0.006 * count);
}

// The square of how far the colour usually ranges within a second.
double SquaredRange(const Trace& trace, double fps) {
  const auto block = static_cast<size_t>(fps) + 1;
  Series ranges;
  for (size_t begin = 0; begin + block <= trace.frames(); begin += block) {
    ranges.push_back(0);
    for (int c = 0; c < 3; ++c) {
      const Series levels =
          EveryNth(SeriesView(trace.rgb).subspan(3 * begin + c, 3 * block - c), 3);
      ranges.back() += Square(Max(levels) - Min(levels));
    }
  }
  return Median(ranges);
}

// The frames whose colour changes by much of its range, and all at once. A beat takes several.
std::vector<size_t> LoneJumps(const Trace& trace, double fps) {
  const auto along = [&](size_t a, size_t b) {
    double product = 0;
    for (int c = 0; c < 3; ++c)
      product += (trace.Colour(a, c) - trace.Colour(a - 1, c)) *
                 (trace.Colour(b, c) - trace.Colour(b - 1, c));
    return product;
  };
  Series changes(trace.frames());
  for (size_t frame = 1; frame < trace.frames(); ++frame) changes[frame] = along(frame, frame);
  std::vector<size_t> jumps =
      FindPeaks(changes, std::lround(0.25 * fps), Square(0.35) * SquaredRange(trace, fps));
  std::erase_if(jumps, [&](size_t frame) {
    return frame < 2 || along(frame, frame - 1) + along(frame, frame + 1) > 0.3 * changes[frame];
  });
  return jumps;
}

// Whether about every so many frames has a jump, at the very same place in the count.
bool JumpsEvery(size_t period, const std::vector<size_t>& jumps, size_t frames) {
  std::vector<size_t> counts(period);
  for (const size_t frame : jumps) ++counts[frame % period];
  return *std::max_element(counts.begin(), counts.end()) >=
         std::max({5.0, 0.65 * frames / period, 0.4 * jumps.size()});
}

// Whether the beats keep their place in a cycle of this length, or in a part of it.
bool KeepStep(const std::vector<Beat>& beats, double period_s) {
  for (int parts = 1; parts <= 4; ++parts) {
    std::complex<double> sum;
    for (const Beat& beat : beats) sum += std::polar(1.0, kTwoPi * parts * beat.time_s / period_s);
    if (std::abs(sum) > 0.6 * beats.size()) return true;
  }
  return false;
}

}  // namespace

void BreakAtDropouts(const PulseWave& waveform, const std::vector<size_t>& jumps,
                     std::vector<Beat>& beats) {
  const Series intervals_s = TimesSinceLast(beats);
  const Series usual_s = RunningMedian(intervals_s, 10);
  std::vector<size_t> pauses;
  Series sizes;
  for (size_t i = 0; i < beats.size(); ++i) {
    if (IsPause(intervals_s[i], usual_s[i])) pauses.push_back(i);
    sizes.push_back(beats[i].size);
  }
  if (pauses.size() > 2 + beats.size() / 50) return;
  for (const size_t i : pauses) {
    const auto [begin, end] =
        FramesIn(waveform.clock.t(), beats[i].time_s - intervals_s[i] / 2, intervals_s[i]);
    // After a pause, a heart starts again with a full beat.
    const bool faded = sizes[i] < 0.7 * Median(WindowOf(sizes, 1, i, 20));
    const bool jumped =
        std::ranges::lower_bound(jumps, begin) != std::ranges::lower_bound(jumps, end);
    if (faded || jumped || end - begin < 0.75 * intervals_s[i] * waveform.fps)
      beats[i].since_last_s = kMissing;
  }
}

bool Changes(SeriesView wave) { return RootMeanSquare(wave) >= kLeastAmplitude; }

bool ShowsScene(const Trace& trace, size_t frame) {
  if (trace.laplacian_variance.empty() || trace.spatial_sd.empty()) return false;
  frame = std::min(frame, trace.frames() - 1);
  // A finger on the lens is far out of focus, and red unless the white balance was set against it.
  const bool red = trace.Colour(frame, kRed) >
                   1.5 * std::max(trace.Colour(frame, kGreen), trace.Colour(frame, kBlue));
  return !red && trace.laplacian_variance[frame] > 30 && trace.spatial_sd[3 * frame + kGreen] > 30;
}

std::vector<bool> FindPresence(const Trace& trace, const PulseWave& waveform,
                               const RateTrack& track, const std::vector<Beat>& beats) {
  std::vector<bool> present(track.strength.size());
  if (!HoldsDistinctBeats(beats) && !HoldsLines(track, waveform.clock.filmed_s())) return present;
  const Series distinct = DistinctShare(beats, present.size());
  const Series lasting = RunningMedian(track.strength, 10);
  Series changing;
  for (size_t second = 0; second < present.size(); ++second)
    changing.push_back(Changes(WindowOf(waveform.wave, kWaveRateHz, second, 2)) ? 1 : 0);
  changing = RunningMedian(changing, 4);
  Series sure_hz(present.size(), kMissing);
  for (size_t second = 0; second < present.size(); ++second) {
    if (distinct[second] >= 0.5 || track.strength[second] >= kLoneStrength)
      sure_hz[second] = track.rate_hz[second];
  }
  std::vector<bool> stands_out(present.size());
  const Series usual_hz = RunningMedian(sure_hz, 120);
  for (size_t second = 0; second < present.size(); ++second) {
    const bool strays = std::abs(std::log(track.rate_hz[second] / usual_hz[second])) > 0.25;
    const double needed = strays ? kLastingStrength : kStrengthAtUsualRate;
    stands_out[second] = !IsMissing(sure_hz[second]) ||
                         (lasting[second] >= needed && track.strength[second] >= needed / 2);
  }
  for (size_t second = 0; second < present.size(); ++second) {
    // A window shares nine tenths of its frames with each neighbour.
    const bool is_between = second > 0 && second + 1 < present.size() && stands_out[second - 1] &&
                            stands_out[second + 1];
    present[second] = (stands_out[second] || is_between) && changing[second] > 0 &&
                      !waveform.moved[second] &&
                      !ShowsScene(trace, FramesIn(waveform.clock.t(), second, 0).first);
  }
  return present;
}

bool IsKeyFrameFlicker(const Trace& trace, const PulseWave& waveform,
                       const std::vector<Beat>& beats, bool regular) {
  const double size = Median(Absolute(EveryNth(waveform.wave, waveform.wave.size() / 2000 + 1)));
  const double key_s = trace.capture.key_frame_interval_s;
  if (size < 3e-4 && key_s > 0 && KeepStep(beats, key_s)) return true;
  const std::vector<size_t> jumps = LoneJumps(trace, waveform.fps);
  const Series& t = waveform.clock.t();
  // Jumps at any times look alike once they are filtered, and pass for an irregular pulse.
  const size_t at_beats = std::count_if(jumps.begin(), jumps.end(), [&](size_t frame) {
    return !BeatsIn(beats, t[frame] - 0.1, t[frame] + 0.1).empty();
  });
  if (!regular && at_beats > 0.7 * beats.size()) return true;
  const double step_s = (t.back() - t.front()) / (t.size() - 1);
  for (size_t period = 6; period <= 4 * waveform.fps; ++period) {
    if (JumpsEvery(period, jumps, t.size()) && (!regular || KeepStep(beats, period * step_s)))
      return true;
  }
  return false;
}

}  // namespace smartphox
