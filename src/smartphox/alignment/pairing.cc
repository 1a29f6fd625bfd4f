#include "smartphox/alignment/pairing.h"

#include "smartphox/alignment/pulse_alignment.h"
#include "smartphox/core/error.h"
#include "smartphox/study/recording.h"
#include "smartphox/video/audio_cue.h"

namespace smartphox {
namespace {

constexpr size_t kFrozenS = 120;
constexpr double kMovingBpm = 6;
constexpr size_t kLeastComparedS = 10;
constexpr double kOtherPulseBpm = 6;
// How far the pulses' best match may lie from a right offset. An oximeter shows the pulse late.
constexpr double kEarliestMatchS = -8;
constexpr double kLatestMatchS = 25;

Alignment AlignBySound(const Path& recording) {
  if (KindOfRecording(recording) != RecordingKind::kVideo)
    Fail("the audio cue needs the video itself");
  const AudioCue cue = FindAudioCue(recording);
  return {-cue.time_s, "audio", kMissing,
          fmt::format("a cue at {:.2f} s, {:.0f} dB above any other sound", cue.time_s,
                      cue.loudness_db)};
}

Alignment Align(const Path& recording, const Trace& trace, const Pulse& camera,
                const OximeterLog& log, const OffsetRequest& request, const ClockOptions& clock) {
  using Kind = OffsetRequest::Kind;
  if (request.kind == Kind::kAudio) return AlignBySound(recording);
  if (request.kind == Kind::kClock)
    return WithContext("cannot be aligned by the clocks",
                       [&] { return AlignByClocks(trace, log, clock); });
  if (request.kind == Kind::kGiven) return {request.seconds, "given"};
  try {
    return AlignByPulse(camera, log);
  } catch (const Error& error) {
    Fail("auto alignment declined: {}; give the offset in seconds", error.what());
  }
}

// An oximeter that loses its link may go on logging its last reading.
void WarnIfFrozen(const Pulse& camera, PairedLog& paired) {
  const auto same = [](double a, double b) { return a == b || (IsMissing(a) && IsMissing(b)); };
  for (size_t begin = 0, end = 1; begin < paired.spo2.size(); begin = end++) {
    while (end < paired.spo2.size() && same(paired.spo2[end], paired.spo2[begin]) &&
           same(paired.pulse[end], paired.pulse[begin]))
      ++end;
    if (end - begin < kFrozenS || IsMissing(paired.pulse[begin])) continue;
    const Series rates =
        Present(SeriesView(camera.heart_rate.per_second).subspan(begin, end - begin));
    const double range = Quantile(rates, 0.95) - Quantile(rates, 0.05);
    if (range >= kMovingBpm) {
      paired.warnings.push_back(fmt::format(
          "the log is frozen from {} s to {} s of the recording, while the camera's pulse moves "
          "by {:.0f} bpm; check the oximeter's link",
          begin, end - 1, range));
    }
  }
}

// The wrong log, or the wrong offset, still pairs; only the pulse can tell.
void WarnIfPulsesDisagree(const Pulse& camera, const OximeterLog& log, PairedLog& paired) {
  const double offset_s = paired.alignment.offset_s;
  Alignment match{kMissing};
  FaultOf([&] { match = AlignByPulse(camera, log); });
  if (match.offset_s < offset_s + kEarliestMatchS || match.offset_s > offset_s + kLatestMatchS) {
    paired.warnings.push_back(fmt::format(
        "its pulse matches the camera's at an offset of {:.0f} s, and the offset used is {:.0f} s; "
        "the offset is log time minus recording time",
        match.offset_s, offset_s));
    return;
  }
  Series differences;
  for (size_t second = 0; second < paired.pulse.size(); ++second)
    differences.push_back(std::abs(camera.heart_rate.per_second[second] - paired.pulse[second]));
  differences = Present(differences);
  if (differences.size() >= kLeastComparedS && Median(differences) > kOtherPulseBpm) {
    paired.warnings.push_back(fmt::format(
        "its pulse and the camera's differ by {:.0f} bpm at an offset of {:.0f} s; check that this "
        "is the recording's log, and the offset",
        Median(differences), offset_s));
  }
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
  PairedLog paired{Align(recording, trace, camera, log, request, clock)};
  const double offset_s = paired.alignment.offset_s;
  const size_t seconds = camera.present.size();
  paired.spo2 = SampleLog(log, log.spo2, offset_s, seconds);
  paired.pulse = SampleLog(log, log.pulse, offset_s, seconds);
  paired.breathing = SampleLog(log, log.breathing, offset_s, seconds);
  if (Present(paired.spo2).empty() && Present(paired.pulse).empty()) {
    Fail(
        "they do not overlap: at an offset of {:g} s the recording covers log time {:.0f} to "
        "{:.0f} s, where the "
        "log, which ends at {:.0f} s, has no reading",
        offset_s, offset_s, offset_s + trace.duration_s(), log.t.back());
  }
  WarnIfFrozen(camera, paired);
  if (paired.alignment.method != "auto") WarnIfPulsesDisagree(camera, log, paired);
  return paired;
}

}  // namespace smartphox
