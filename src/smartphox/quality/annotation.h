#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

#include "smartphox/trace/trace.h"

// What is wrong with a recording, and when. The pilot check, the quality flags, the marks on SpO2
// and the warnings are all views of one list of annotations.

namespace smartphox {

// annotation.cc has a row for each. Where several hold, the earlier one is the cause that is given.
enum class AnnotationKind : uint8_t {
  kNone,
  kNote,
  // Of the camera.
  kDark,
  kSaturated,
  kBlack,
  kSlowFrames,
  kLowBitRate,
  // Of the whole signal.
  kNoLevels,
  kOneChannel,
  kFalseTime,
  kTooShort,
  kPulseOutOfRange,
  kPulseless,
  kUnsteady,
  kDependentChannels,
  kIncoherentChannels,
  kAutoExposure,
  kSwappedChannels,
  kRoughTimes,
  kRepeatedFrames,
  // Of some seconds.
  kNoFinger,
  kNoPulse,
  kDistortedBeats,
  kUncountedBeats,
  kMovement,
  kStrongPressure,
  kWeakPressure,
  kLowPerfusion,
  kJump,
  kSlip,
  kDisturbance,
  kDroppedFrames,
  // Against a model.
  kOtherSettings,
  kOtherBitRate,
  kWeakModel,
  kForeignRhythm,
  kMoreSaturated,
  kUnfamiliarLight,
  kNoisyPulse,
  kOutOfRange,
};

// What a kind of annotation costs.
enum class Cost : uint8_t {
  kNothing,
  kHrv,
  kMark,  // SpO2 is marked as unreliable in the windows that it touches.
  // A recording that has it throughout is not usable for SpO2, and is marked throughout. A symptom
  // is given as the reason only if nothing earlier explains it.
  kUnusable,
  kSymptom,
};

struct KindRow {
  const char* key;    // In the JSON.
  const char* label;  // In a sentence or a chart.
  Cost cost;
  const char* remedy;
  // The names that scripts know: among the quality flags, if it is one, and among the marks, where
  // that is not the label.
  const char* flag = nullptr;
  const char* mark = nullptr;
  bool is_event = false;  // It has times of its own, and was not judged window by window.
};
const KindRow& RowOf(AnnotationKind kind);

using Channels = std::bitset<3>;
inline constexpr Channels kAllChannels{0b111};
inline constexpr Channels kRedAndGreen{0b011};
inline Channels ChannelsOf(int one, int other) { return Channels().set(one).set(other); }

struct Annotation {
  AnnotationKind kind = AnnotationKind::kNone;
  std::string finding;  // Of all the recording's annotations of this kind and these channels.
  Channels channels = kAllChannels;
  double start_s = kMissing;  // Both are missing if it holds throughout.
  double end_s = kMissing;

  bool IsThroughout() const { return IsMissing(start_s); }
  // Both end with the remedy.
  std::string Warning() const;
  std::string Message() const;  // Of this stretch alone.
};

// Why a second's SpO2 is unreliable.
using Mark = AnnotationKind;
// As outputs name it; empty for none.
const char* MarkName(Mark mark);

class Annotations {
 public:
  // Those of other channels than the ratio's cost nothing.
  Annotations() = default;
  explicit Annotations(Channels ratio) : ratio_(ratio) {}

  void Add(Annotation annotation);
  // One for each run of seconds in which it holds. They are worth a warning only if they make up
  // `least_share` of `total` seconds.
  void AddRuns(AnnotationKind kind, const std::vector<bool>& holds, size_t total,
               double least_share, Channels channels = kAllChannels);

  Channels ratio() const { return ratio_; }
  const std::vector<Annotation>& all() const { return all_; }  // By kind.
  const Annotation* Find(AnnotationKind kind) const;
  const Annotation* FindThroughout(Cost cost) const;

  // Why no calibration could be trusted on this recording. Empty if it is usable for SpO2.
  std::vector<const Annotation*> Ruinous() const;
  bool IsUsable() const { return Ruinous().empty(); }
  std::vector<std::string> UnusableBecause() const;
  // "usable for SpO2", or why not.
  std::string Verdict() const;
  // Each once, and without those that another explains.
  std::vector<std::string> Warnings() const;
  // Those among them that are behind these marks.
  std::vector<std::string> Doubts(const std::vector<Mark>& marks) const;

  // These have an element for each second, and go by its window.
  std::vector<bool> Touched(AnnotationKind kind, size_t seconds, double window_s) const;
  std::vector<std::vector<std::string>> Flags(size_t seconds) const;
  // Auto-exposure marks only the estimates of a model that reads levels.
  std::vector<Mark> Marks(size_t seconds, double window_s, bool reads_levels) const;

 private:
  bool Counts(const Annotation& annotation) const { return (annotation.channels & ratio_).any(); }

  std::vector<const Annotation*> Warned() const;

  Channels ratio_ = kRedAndGreen;
  std::vector<Annotation> all_;
};

}  // namespace smartphox
