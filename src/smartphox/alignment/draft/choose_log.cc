#include "smartphox/alignment/draft/choose_log.h"

#include <algorithm>
#include <map>

#include "smartphox/alignment/pairing.h"
#include "smartphox/alignment/pulse_alignment.h"
#include "smartphox/core/error.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

// Where no offset is known, a match that is too weak for "auto" is taken only this near to 0.
constexpr double kStartedTogetherS = 20;

// What points to a log.
enum class Clue { kName, kClock, kPulse };

// By each log's position.
using Offsets = std::map<size_t, std::string>;

// Where the two run together for at least half of the shorter.
Offsets OffsetsByClock(const Trace& trace, const std::vector<FoundLog>& logs,
                       const ClockOptions& clock) {
  Offsets offsets;
  for (size_t i = 0; i < logs.size(); ++i) {
    const OximeterLog& log = logs[i].devices[0];
    double offset_s = kMissing;
    if (log.start && log.start->has_date)
      FaultOf([&] { offset_s = AlignByClocks(trace, log, clock).offset_s; });
    if (IsMissing(offset_s)) continue;
    const double shared_s =
        std::min(offset_s + trace.duration_s(), log.t.back()) - std::max(offset_s, 0.0);
    // A number needs no options to be given again.
    const bool needs_options = !clock.time_zone.empty() || clock.stamp != "auto";
    if (2 * shared_s >= std::min(trace.duration_s(), log.t.back()))
      offsets[i] = needs_options ? Fixed(offset_s, 1) : "clock";
  }
  return offsets;
}

// "auto", unless that would fail with some of the log's oximeters. Empty if there is no match.
std::string OffsetByPulse(const Pulse& camera, const FoundLog& log) {
  Series offsets;
  for (const OximeterLog& device : log.devices)
    FaultOf([&] { offsets.push_back(AlignByPulse(camera, device).offset_s); });
  return offsets.size() == log.devices.size() ? "auto" : Fixed(Median(offsets), 1, "");
}

// The expected log alone if it matches, and else all that do.
Offsets OffsetsByPulse(const Pulse& camera, std::optional<size_t> expected,
                       const std::vector<FoundLog>& logs) {
  Offsets offsets;
  const auto try_log = [&](size_t i) {
    if (std::string offset = OffsetByPulse(camera, logs[i]); !offset.empty()) offsets[i] = offset;
  };
  if (expected) try_log(*expected);
  if (!offsets.empty()) return offsets;
  for (size_t i = 0; i < logs.size(); ++i) {
    if (i != expected) try_log(i);
  }
  return offsets;
}

// The log is as long as the recording, and has its heart rate.
bool FitsRate(const Pulse& camera, const OximeterLog& log) {
  return std::abs(camera.duration_s / log.t.back() - 1) < 0.03 &&
         std::abs(camera.heart_rate.overall / Mean(Present(log.pulse)) - 1) < 0.03;
}

struct PulseEvidence {
  Offsets offsets;
  Trace trace;                  // At the rate that was found, if it had no times.
  std::optional<Pulse> camera;  // None if no rate was found.
  double fps = kMissing;
};

// Without times, the pulse can only match a log's at the true frame rate.
PulseEvidence ConsultPulse(const FoundRecording& recording, std::optional<size_t> expected,
                           const std::vector<FoundLog>& logs) {
  Trace trace = recording.trace;
  if (!recording.lacks_rate) {
    const Pulse camera(trace);
    return {OffsetsByPulse(camera, expected, logs), trace, camera};
  }
  for (const double fps : {30, 60, 25, 24, 50, 120}) {
    for (size_t frame = 0; frame < trace.frames(); ++frame) trace.t[frame] = frame / fps;
    const Pulse camera(trace);
    const Offsets offsets = OffsetsByPulse(camera, expected, logs);
    if (!offsets.empty() || (expected && FitsRate(camera, logs[*expected].devices[0])))
      return {offsets, trace, camera, fps};
  }
  return {};
}

std::string NamesOf(const Offsets& offsets, const std::vector<FoundLog>& logs) {
  std::vector<std::string> names;
  for (const auto& entry : offsets) names.push_back(logs[entry.first].name.string());
  return Join(names, " and ");
}

// As smartphox-align checks the row. Any of the log's oximeters may bear it out.
OffsetCheck CheckRow(const PulseEvidence& pulse, const FoundLog& log, const std::string& offset,
                     const ClockOptions& clock) {
  OffsetCheck check;
  for (size_t k = 0; pulse.camera && k < log.devices.size(); ++k) {
    check =
        PairLog({}, pulse.trace, *pulse.camera, log.devices[k], ParseOffset(offset), clock).check;
    if (check.outcome != OffsetCheck::Outcome::kContradicted) break;
  }
  return check;
}

// The log that the name, the clock or the pulse points to, unless something speaks against it.
LogChoice TakeUnlessContradicted(size_t log, Clue clue, const PulseEvidence& pulse,
                                 const Offsets& by_clock, const std::vector<FoundLog>& logs,
                                 const ClockOptions& clock) {
  const std::string way = std::array{"name", "clock", "pulse"}[static_cast<size_t>(clue)];
  const auto left_open = [&](const std::string& objection) {
    return LogChoice{.notes = {fmt::format("reference: the {} points to {}, but {}", way,
                                           logs[log].name.string(), objection)}};
  };
  const Offsets& offsets = pulse.offsets.empty() ? by_clock : pulse.offsets;
  if (!offsets.empty() && !offsets.contains(log))
    return left_open((pulse.offsets.empty() ? "the clock to " : "the pulse matches ") +
                     NamesOf(offsets, logs));
  std::string offset = offsets.empty() ? "" : offsets.at(log);
  OffsetCheck check = CheckRow(pulse, logs[log], offset, clock);
  if (offset.empty() && std::abs(check.pulse_offset_s) <= kStartedTogetherS) {
    offset = Fixed(check.pulse_offset_s, 0);
    check = CheckRow(pulse, logs[log], offset, clock);
  }
  if (!check.finding.empty()) return left_open(check.finding);
  LogChoice choice{log, offset, kMissing, {"paired by " + way}};
  if (clue != Clue::kPulse) {
    choice.notes[0] += check.outcome == OffsetCheck::Outcome::kConfirmed
                           ? ", and the pulse agrees"
                           : ", which the pulse could not check";
  }
  if (offset.empty())
    choice.notes.emplace_back("offset_s: not found, and empty means that both started together");
  return choice;
}

}  // namespace

LogChoice ChooseLog(const FoundRecording& recording, std::optional<size_t> by_name,
                    const std::vector<FoundLog>& logs, const ClockOptions& clock) {
  if (!recording.fault.empty())
    return {.log = by_name, .notes = {"it cannot be read: " + recording.fault}};
  const Offsets by_clock = OffsetsByClock(recording.trace, logs, clock);
  std::optional<size_t> expected = by_name;
  if (!expected && by_clock.size() == 1) expected = by_clock.begin()->first;
  const Clue clue = by_name ? Clue::kName : expected ? Clue::kClock : Clue::kPulse;
  const PulseEvidence pulse = ConsultPulse(recording, expected, logs);
  if (!expected && pulse.offsets.size() == 1) expected = pulse.offsets.begin()->first;
  LogChoice choice;
  if (expected) {
    choice = TakeUnlessContradicted(*expected, clue, pulse, by_clock, logs, clock);
  } else {
    const Offsets& rivals = pulse.offsets.empty() ? by_clock : pulse.offsets;
    const bool lacks_zone = recording.trace.capture.creation_utc_s && clock.time_zone.empty() &&
                            !recording.trace.capture.creation_utc_offset_s;
    choice.notes.push_back(
        !rivals.empty() ? "reference: " + NamesOf(rivals, logs) + " all fit"
        : lacks_zone    ? "reference: no log fits by name or pulse, and the clocks need --time-zone"
                        : "reference: no log fits by name, clock or pulse");
  }
  choice.fps = pulse.fps;
  if (pulse.camera && !pulse.camera->heart_rate.reason.empty())
    choice.notes.push_back("no heart rate: " + pulse.camera->heart_rate.reason);
  if (recording.lacks_rate) {
    choice.notes.emplace_back(IsMissing(pulse.fps)
                                  ? "fps: it has no times, so give its frame rate"
                                  : "it has no times, and its pulse is the log's at this fps");
  }
  return choice;
}

}  // namespace smartphox
