#include "smartphox/vitals/pulse.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "smartphox/core/containers.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/presence.h"

namespace smartphox {
namespace {

constexpr double kShortestS = 5;
constexpr double kFewestFps = 7;
// In 10 s, the count of an irregular pulse depends on which beats happen to fall in.
constexpr double kIrregularWindowS = 20;
constexpr double kSlowRiseS = 0.17;  // A fingertip's takes about 0.12 s at any heart rate.

// The mean interval as a rate, and the time that the intervals cover.
std::pair<double, double> RateOf(std::span<const Beat> beats) {
  double covered_s = 0;
  size_t count = 0;
  for (const Beat& beat : beats) {
    if (!beat.counted) continue;
    covered_s += beat.since_last_s;
    ++count;
  }
  return {count == 0 ? kMissing : 60 * count / covered_s, covered_s};
}

double ShareDistinct(std::span<const Beat> beats) {
  return std::count_if(beats.begin(), beats.end(), [](const Beat& beat) { return beat.distinct; }) /
         std::max<double>(beats.size(), 1);
}

std::vector<Beat> WherePresent(const std::vector<Beat>& beats, const std::vector<bool>& present) {
  bool after_absence = false;
  std::vector<Beat> kept;
  for (Beat beat : beats) {
    if (after_absence) beat.since_last_s = kMissing;
    after_absence = !present[std::min<size_t>(std::lround(beat.time_s), present.size() - 1)];
    if (!after_absence) kept.push_back(beat);
  }
  return kept;
}

std::string WhyNoPulse(const Trace& trace, const Pulse& pulse) {
  const PulseWave& waveform = pulse.waveform;
  const double filmed_s = waveform.clock.filmed_s();
  if (waveform.fps < kFewestFps && trace.duration_s() >= kShortestS - 0.1)
    return fmt::format("it has {:.1f} frames a second, and a heart rate needs {:g}", waveform.fps,
                       kFewestFps);
  if (filmed_s < kShortestS - 0.1)
    return fmt::format("the recording has {:.1f} s of frames, and a heart rate needs {:g}",
                       filmed_s, kShortestS);
  if (!waveform.lit) return "every channel is black or white; set an exposure between the two";
  size_t scenes = 0;
  for (size_t frame = 0; frame < trace.frames(); ++frame)
    scenes += ShowsScene(trace, frame) ? 1 : 0;
  if (2 * scenes > trace.frames())
    return "no finger is on the lens; cover the lens and the torch with a fingertip";
  if (2 * std::ranges::count(waveform.moved, true) > std::ssize(waveform.moved))
    return "no pulse can be seen through the movement, which changes the brightness far more than "
           "blood does; lay the phone and the hand on a table";
  if (!Changes(waveform.wave))
    return "the picture does not change at any rate that a heart has; film a fingertip";
  if (filmed_s < kRateWindowS - 0.5)
    return fmt::format(
        "no pulse can be told from noise in {:.1f} s, which is too short for all but the clearest; "
        "film {:g} s or more",
        filmed_s, kRateWindowS);
  const std::string advice =
      "rest a warm fingertip lightly on the lens and the torch, and keep still";
  if (std::ranges::count(pulse.present, true) > 0)
    return "no pulse lasts long enough for its beats to be counted; " + advice;
  return "no pulse stands out from the noise; " + advice;
}

std::string WhyNotCounted(const std::vector<Beat>& beats) {
  if (DoubtAbout(beats) == Doubt::kFaintRises)
    return "the beats cannot be counted, since faint waves between them may be early beats or "
           "noise";
  const double cycles_bpm = 60 / Median(Present(TimesSinceLast(beats)));
  return fmt::format(
      "each cycle has a second, faint wave that may be an early beat, so the rate is either {:.0f} "
      "or {:.0f}",
      cycles_bpm, 2 * cycles_bpm);
}

// The common frame rate at which this would be the most usual heart rate; or empty.
std::string OtherFrameRate(double rate_bpm, double fps) {
  double best_fps = kMissing;
  double least = std::log(1.6);
  for (const double other : {15, 30, 60, 120, 240, 480}) {
    const double distance = std::abs(std::log(rate_bpm * other / fps / 75));
    if (distance < least && std::abs(std::log(other / fps)) > 0.4)
      std::tie(least, best_fps) = std::pair(distance, other);
  }
  if (IsMissing(best_fps)) return "";
  return fmt::format(
      "if it was filmed at {0:g} fps and not at {1:.0f}, the pulse is {2:.0f} bpm: give --true-fps "
      "{0:g}",
      best_fps, fps, rate_bpm * best_fps / fps);
}

bool IsInRange(double rate_bpm) {
  return rate_bpm >= kSlowestPulseBpm - 1 && rate_bpm <= kFastestPulseBpm + 4;
}

}  // namespace

Pulse::Pulse(const Trace& trace, const std::vector<size_t>& jumps, double speed)
    : duration_s(trace.duration_s() / speed),
      waveform(trace, jumps, speed),
      track(TrackRate(waveform)),
      present(SecondCount(duration_s)),
      heart_rate{Series(present.size(), kMissing)} {
  const FilmClock& clock = waveform.clock;
  if (clock.filmed_s() >= kShortestS - 0.1 && waveform.fps >= kFewestFps) {
    const Rises rises = FindRises(waveform, track);
    rise_s_ = rises.width_s;
    beats = TimeBeats(waveform, rises.all);
    BreakAtDropouts(waveform, jumps, beats);
    const std::vector<bool> filmed = FindPresence(trace, waveform, track, beats);
    for (size_t second = 0; second < present.size(); ++second)
      present[second] = clock.HasFrames(second) &&
                        filmed[std::min<size_t>(clock.FromReal(second), filmed.size() - 1)];
    beats = WherePresent(beats, filmed);
  }
  rhythm = JudgeIntervals(beats);
  RemoveTimingNoise(beats);
  const std::vector<Beat> on_film = beats;
  for (Beat& beat : beats) beat.time_s = clock.ToReal(beat.time_s);
  SetRates();
  const bool counted = !IsMissing(heart_rate.overall);
  has_beats_ = counted || DoubtAbout(beats) != Doubt::kNone;
  if (!has_beats_) {
    Withhold(WhyNoPulse(trace, *this));
  } else if (IsKeyFrameFlicker(trace, waveform, on_film, rhythm == Rhythm::kRegular)) {
    Withhold(
        "the only rhythm is the encoder's, since it keeps step with the key frames or jumps within "
        "one frame; film a fingertip");
  } else if (!counted) {
    heart_rate = {Series(present.size(), kMissing), kMissing, WhyNotCounted(beats)};
  }
}

Pulse::Pulse(Assessment& assessment)
    : Pulse(assessment.trace(), assessment.steady.large_jumps(), 1) {
  const Trace& trace = assessment.trace();
  ReadBetweenDisturbances(assessment);
  const double rate_bpm = RateAtAnySpeed(assessment);
  const std::string other_rate = OtherFrameRate(rate_bpm, waveform.fps);
  untimed = !trace.capture.false_time.empty() || (!IsMissing(rate_bpm) && !IsInRange(rate_bpm));
  if (!trace.capture.false_time.empty()) {
    Withhold(trace.capture.false_time);
  } else if (untimed) {
    Withhold(fmt::format(
        "its only rhythm, {:.0f} a minute, is out of range: {:g} to {:g} bpm can be measured{}{}",
        rate_bpm, kSlowestPulseBpm, kFastestPulseBpm, other_rate.empty() ? "" : "; ", other_rate));
    assessment.annotations.Add({AnnotationKind::kPulseOutOfRange, heart_rate.reason});
  } else if (rise_s_ > kSlowRiseS && rate_bpm < 50 && !other_rate.empty()) {
    doubt = "each beat rises as slowly as in slow motion; " + other_rate;
  }
  if (const Annotation* fault = assessment.annotations.FindThroughout(Cost::kHrv))
    mistimed = fmt::format("{} give the beats false times", RowOf(fault->kind).label);
  const double seconds = std::min<double>(present.size(), trace.frames() * trace.FrameStep());
  if (std::ranges::count(present, true) < kThresholds.least_pulsing_share * seconds)
    assessment.annotations.Add({AnnotationKind::kPulseless, "it shows no pulse"});
}

// A disturbance can hide a faint pulse in all of a short clip. Each calm stretch is then read as if
// the user had cut it out.
void Pulse::ReadBetweenDisturbances(const Assessment& assessment) {
  const Trace& trace = assessment.trace();
  std::vector<std::pair<double, double>> calm{{trace.t.front(), duration_s}};
  for (const Annotation& one : assessment.annotations.all()) {
    if (one.kind == AnnotationKind::kDisturbance)
      calm.emplace_back(one.end_s, std::exchange(calm.back().second, one.start_s));
  }
  double calm_s = 0;
  for (const auto& [from_s, to_s] : calm) calm_s += to_s - from_s;
  const double filmed_s = waveform.clock.filmed_s();
  const bool is_read = !IsMissing(heart_rate.overall);
  if (calm.size() == 1 ||
      (is_read && calm_s > 0.9 * filmed_s && std::ranges::count(present, true) > 0.9 * calm_s))
    return;
  std::vector<Pulse> parts;
  double read_s = 0;
  for (const auto& [from_s, to_s] : calm) {
    if (to_s - from_s < kShortestS) continue;
    const auto [begin, end] = FramesIn(trace.t, (from_s + to_s) / 2, to_s - from_s + 1e-3);
    std::vector<size_t> frames(end - begin);
    std::iota(frames.begin(), frames.end(), begin);
    const Trace cut = FramesOf(trace, frames);
    Pulse part(cut, SteadyFrames(cut).large_jumps(), 1);
    if (!IsInRange(part.heart_rate.overall)) continue;
    read_s += std::ranges::count(part.present, true);
    parts.push_back(std::move(part));
  }
  const double needed_s = is_read
                              ? 0.9 * std::min<double>(calm_s, std::ranges::count(present, true))
                              : std::min(0.25 * filmed_s, 10 + 0.1 * filmed_s);
  if (parts.empty() || read_s < needed_s) return;
  heart_rate = {Series(present.size(), kMissing), 0};
  present.assign(present.size(), false);
  beats.clear();
  has_beats_ = true;
  rhythm = parts[0].rhythm;
  rise_s_ = parts[0].rise_s_;
  for (const Pulse& part : parts) {
    for (size_t second = 0; second < part.present.size(); ++second) {
      if (!part.present[second]) continue;
      present[second] = true;
      heart_rate.per_second[second] = part.heart_rate.per_second[second];
      heart_rate.overall += part.heart_rate.overall / read_s;
    }
    Append(beats, part.beats);
    if (part.rhythm != rhythm) rhythm = Rhythm::kUnknown;
  }
}

// A pulse far out of range shows only its harmonics or its aliases, or nothing.
double Pulse::RateAtAnySpeed(const Assessment& assessment) const {
  const double own_bpm = heart_rate.overall;
  const bool unsure = rhythm != Rhythm::kRegular || ShareDistinct(beats) < 0.5;
  const bool may_be_slow =
      !has_beats_ || own_bpm < kSlowestPulseBpm - 1 || rise_s_ > (unsure ? 0.15 : kSlowRiseS);
  const bool may_be_fast = !(own_bpm < 180) && waveform.clock.filmed_s() < 300;
  for (const double speed : {4.0, 8.0, 0.5, 0.125}) {
    if (!(speed > 1 ? may_be_slow : may_be_fast) || speed * waveform.fps < 2 * kFewestFps ||
        waveform.clock.filmed_s() / speed < kShortestS)
      continue;
    const Pulse other(assessment.trace(), assessment.steady.large_jumps(), speed);
    const double other_bpm = other.heart_rate.overall / speed;
    if (IsMissing(other_bpm) || IsInRange(other_bpm) || other.rhythm != Rhythm::kRegular) continue;
    // Breathing moves the brightness too, but it rises as it falls, and leaves the pulse alone.
    const bool beat_like =
        speed < 1 || Asymmetry(Differences(other.waveform.wave)) > (unsure ? 0.04 : 0.1);
    if (!IsInRange(own_bpm) || (beat_like && ShareDistinct(other.beats) > 0.7)) return other_bpm;
  }
  return own_bpm;
}

void Pulse::SetRates() {
  const FilmClock& clock = waveform.clock;
  const double window_s = rhythm == Rhythm::kIrregular ? kIrregularWindowS : kRateWindowS;
  Series all_bpm;
  for (size_t second = 0; second < present.size(); ++second) {
    if (!present[second]) continue;
    const double film_s = clock.FromReal(second);
    const double tracked_bpm = 60 * AtTime(track.rate_hz, film_s);
    // An interval belongs to the window that holds its middle.
    const double centre_s = second + 30 / tracked_bpm;
    const auto near = BeatsIn(beats, centre_s - window_s / 2, centre_s + window_s / 2);
    if (DoubtAbout(near) != Doubt::kNone) continue;
    auto [bpm, covered_s] = RateOf(near);
    if (covered_s < 0.3 * std::min(kRateWindowS, clock.filmed_s())) bpm = kMissing;
    // In noise the spectrum's line is surer than a few doubtful beats.
    if (ShareDistinct(near) < 0.5 && !(std::abs(bpm / tracked_bpm - 1) < 0.015) &&
        AtTime(track.strength, film_s) >= 12)
      bpm = tracked_bpm;
    all_bpm.push_back(bpm);
    const double start_s = clock.ToReal(clock.t().front());
    if (WindowFits(second - start_s, kRateWindowS, duration_s - start_s))
      heart_rate.per_second[second] = bpm;
  }
  all_bpm = Present(all_bpm);
  const double filmed_s = clock.filmed_s();
  if (all_bpm.empty() || all_bpm.size() < std::min(0.4 * filmed_s, 10 + 0.1 * filmed_s)) return;
  // The mean of the windows counts the first and last seconds, when the finger settles or lifts,
  // for less. Where those matter little and the beats are sure, the beats are simply counted.
  const auto [counted_bpm, covered_s] = RateOf(beats);
  const bool by_count =
      rhythm == Rhythm::kIrregular || covered_s >= std::max(45.0, 0.7 * all_bpm.size());
  const Series windows = Present(heart_rate.per_second);
  heart_rate.overall = by_count ? counted_bpm : Mean(windows.empty() ? all_bpm : windows);
}

void Pulse::Withhold(std::string reason) {
  heart_rate = {Series(present.size(), kMissing), kMissing, std::move(reason)};
  if (!untimed) present.assign(present.size(), false);
  beats.clear();
  rhythm = Rhythm::kUnknown;
}

}  // namespace smartphox
