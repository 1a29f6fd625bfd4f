#include "smartphox/alignment/pairing.h"

#include <algorithm>

#include "smartphox/alignment/pulse_alignment.h"
#include "smartphox/core/error.h"
#include "smartphox/study/recording.h"
#include "smartphox/video/audio_cue.h"

namespace smartphox {
namespace {

Alignment AlignBySound(const Path& recording, const Capture& capture) {
  if (recording.empty() || KindOfRecording(recording) != RecordingKind::kVideo)
    Fail("the audio cue needs the video itself");
  if (!capture.speed.empty() || !IsMissing(capture.given_fps))
    Fail(
        "the video is slow motion or time-lapse, whose sound does not keep the frames' time; give "
        "the offset in seconds");
  const AudioCue cue = FindAudioCue(recording);
  return {-cue.time_s, "audio", kMissing,
          fmt::format("a cue at {:.2f} s, {:.0f} dB above any other sound", cue.time_s,
                      cue.loudness_db)};
}

Alignment Align(const Path& recording, const Trace& trace, const Pulse& camera,
                const OximeterLog& log, const OffsetRequest& request, const ClockOptions& clock,
                PairedLog& paired) {
  using Kind = OffsetRequest::Kind;
  if (request.kind == Kind::kAudio) return AlignBySound(recording, trace.capture);
  if (request.kind == Kind::kClock)
    return WithContext("cannot be aligned by the clocks",
                       [&] { return AlignByClocks(trace, log, clock); });
  if (request.kind == Kind::kGiven) return {request.seconds, "given"};
  try {
    return AlignByPulse(camera, log);
  } catch (const Error& error) {
    if (const auto* unclear = dynamic_cast<const UnclearOffset*>(&error)) {
      paired.unclear_offset_s = unclear->best_s;
      paired.check.changes = FindOffsetChanges(camera.heart_rate.per_second, log, unclear->best_s);
    }
    if (!paired.check.changes.empty())
      Fail("auto alignment declined: {}", DescribeChanges(paired.check.changes));
    Fail("auto alignment declined: {}; give the offset in seconds", error.what());
  }
}

// A strap started and stopped by hand with the clip belongs to it whole.
Series IntervalsDuring(const Trace& trace, const OximeterLog& log, double offset_s) {
  const double clip_s = trace.duration_s() - trace.t.front();
  if (log.t.back() < clip_s + 5) return log.intervals_ms;
  Series intervals_ms;
  for (size_t i = 0; i < log.intervals_ms.size(); ++i) {
    if (log.t[i] - offset_s >= trace.t.front() && log.t[i] - offset_s <= trace.duration_s())
      intervals_ms.push_back(log.intervals_ms[i]);
  }
  return intervals_ms;
}

// Readings stop for a while, or leap as no one person's do.
Series FindBreaks(const OximeterLog& log) {
  const double longest_s = std::max(3.0, 2.5 * log.Step());
  Series breaks_s;
  std::optional<size_t> last;
  for (size_t i = 0; i < log.size(); ++i) {
    if (IsMissing(log.spo2[i]) && IsMissing(log.pulse[i])) continue;
    if (last &&
        (log.t[i] - log.t[*last] > longest_s || std::abs(log.spo2[i] - log.spo2[*last]) >= 6 ||
         PulseDifference(log.pulse[i], log.pulse[*last]) >= 12))
      breaks_s.push_back(log.t[i]);
    last = i;
  }
  return breaks_s;
}

void CheckPairing(const Pulse& camera, const OximeterLog& log, PairedLog& paired) {
  Series trusted_bpm = camera.heart_rate.per_second;
  // A log of one reading a minute is meant to stand still.
  if (!log.single_reading && log.Step() <= 10)
    paired.frozen = FindFrozen(paired.spo2, paired.pulse, trusted_bpm);
  for (const FrozenStretch& stretch : paired.frozen) {
    paired.warnings.push_back(stretch.Describe() + "; check the oximeter's link");
    std::fill_n(trusted_bpm.begin() + stretch.begin_s, stretch.end_s - stretch.begin_s, kMissing);
  }
  paired.check = CheckOffset(camera, trusted_bpm, log, paired.alignment);
  if (!paired.check.finding.empty()) paired.warnings.push_back(paired.check.Describe());
}

}  // namespace

Series SampleLog(const OximeterLog& log, const Series& values, double offset_s, size_t seconds) {
  const LogSampler sampler(log);
  Series sampled(seconds);
  for (size_t second = 0; second < seconds; ++second)
    sampled[second] = sampler.At(values, second + offset_s);
  return sampled;
}

PairedLog PairLog(const Path& recording, const Trace& trace, const Pulse& camera,
                  const OximeterLog& log, const OffsetRequest& request, const ClockOptions& clock) {
  const size_t seconds = camera.present.size();
  const Series none(seconds, kMissing);
  PairedLog paired{{kMissing, "none"}, none, none, none};
  paired.log_s = log.single_reading ? 0 : log.t.back();
  paired.single_reading = log.single_reading;
  paired.readings_sha256 =
      Sha256Of(fmt::format("{} {}", fmt::join(log.spo2, ","), fmt::join(log.pulse, ",")));
  paired.breaks_s = FindBreaks(log);
  paired.fault = FaultOf([&] {
    paired.alignment = Align(recording, trace, camera, log, request, clock, paired);
    const double offset_s = paired.alignment.offset_s;
    paired.spo2 = SampleLog(log, log.spo2, offset_s, seconds);
    paired.pulse = SampleLog(log, log.pulse, offset_s, seconds);
    paired.breathing = SampleLog(log, log.breathing, offset_s, seconds);
    if (Present(paired.spo2).empty() && Present(paired.pulse).empty()) {
      Fail(
          "they do not overlap: at an offset of {:g} s the recording covers log time {:.0f} to "
          "{:.0f} s, where the log, which ends at {:.0f} s, has no reading",
          offset_s, offset_s, offset_s + trace.duration_s(), log.t.back());
    }
  });
  if (paired.fault.empty()) {
    paired.intervals_ms = IntervalsDuring(trace, log, paired.alignment.offset_s);
    // A strap that is taken whole has no use for the offset.
    if (log.intervals_ms.empty() || paired.intervals_ms.size() < log.intervals_ms.size())
      CheckPairing(camera, log, paired);
  }
  return paired;
}

}  // namespace smartphox
