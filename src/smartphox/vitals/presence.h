#pragma once

#include <vector>

#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/rate_track.h"

// Whether what the waveform shows is a pulse.

namespace smartphox {

// Per second of the waveform's clock: whether its window has the lines of a steady rate or is full
// of distinct beats, and is neither movement nor a scene.
std::vector<bool> FindPresence(const Trace& trace, const PulseWave& waveform,
                               const RateTrack& track, const std::vector<Beat>& beats);

// A picture that froze, a finger that left for a moment and a pulse that faded away all look like a
// pause of the heart. Where pauses are rare, this takes the interval from each such one.
void BreakAtDropouts(const PulseWave& waveform, const std::vector<size_t>& jumps,
                     std::vector<Beat>& beats);

// Whether the waveform moves by more than rounding does.
bool Changes(SeriesView wave);

// Whether a frame looks like a room, and not like a lit fingertip.
bool ShowsScene(const Trace& trace, size_t frame);

// An encoder renews a still picture at each key frame, and that flicker is perfectly regular. It
// outlives the key frames when a video is encoded again, and is then known by its jumps of one
// frame. `beats` are on the waveform's clock.
bool IsKeyFrameFlicker(const Trace& trace, const PulseWave& waveform,
                       const std::vector<Beat>& beats, bool regular);

}  // namespace smartphox
