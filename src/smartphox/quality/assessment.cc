#include "smartphox/quality/assessment.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/trace/bursts.h"

namespace smartphox {
namespace {

std::shared_ptr<const Trace> WithoutRepeats(const Trace& filmed) {
  const std::vector<size_t> frames = NewFrames(filmed);
  if (frames.empty()) return {std::shared_ptr<void>(), &filmed};
  return std::make_shared<const Trace>(FramesOf(filmed, frames));
}

void AnnotateReading(const Trace& trace, Annotations& annotations) {
  using enum AnnotationKind;
  const Capture& capture = trace.capture;
  if (!capture.false_time.empty()) annotations.Add({kFalseTime, capture.false_time});
  if (capture.rough_times) annotations.Add({kRoughTimes, std::string(kRoughTimesWarning)});
  if (capture.scale == LevelScale::kNone)
    annotations.Add({kNoLevels, "its values are not levels of light"});
  for (const std::string& warning : capture.warnings) {
    if (std::ranges::count(annotations.all(), warning, &Annotation::finding) == 0)
      annotations.Add({kNote, warning});
  }
  if (const double length_s = trace.duration_s() - trace.t.front();
      !WindowFits(kRateWindowS / 2, kRateWindowS, length_s))
    annotations.Add({kTooShort, fmt::format("it is too short, at {:.1f} s", length_s)});
}

void AnnotateArtefacts(Assessment& assessment) {
  using enum AnnotationKind;
  const Trace& trace = assessment.trace();
  const std::vector<Artefact>& artefacts = assessment.steady.artefacts();
  double touched_s = 0;
  for (const Artefact& artefact : artefacts) {
    assessment.annotations.Add({artefact.mended ? kJump : kSlip,
                                Counted(artefacts.size(), "exposure jump"), kAllChannels,
                                artefact.from_s, artefact.to_s});
    touched_s += artefact.to_s - artefact.from_s + kRateWindowS;
  }
  if (touched_s > std::max(kThresholds.least_jumping_s,
                           kThresholds.most_jumping_share * (trace.duration_s() - trace.t.front())))
    assessment.annotations.Add({kUnsteady, "its brightness keeps jumping"});
  const std::vector<Artefact> disturbances = FindDisturbances(trace, assessment.steady);
  for (const Artefact& one : disturbances) {
    assessment.annotations.Add({kDisturbance,
                                fmt::format("{}, first from {:.0f} to {:.0f} s",
                                            Counted(disturbances.size(), "disturbance"),
                                            disturbances[0].from_s, disturbances[0].to_s),
                                kAllChannels, one.from_s, one.to_s});
  }
}

}  // namespace

Assessment::Assessment(const Trace& filmed, Channels ratio)
    : trace_(WithoutRepeats(filmed)), saturation(*trace_), steady(*trace_), annotations(ratio) {
  AnnotateReading(trace(), annotations);
  AnnotateLevels(*this);
  AnnotateFrames(*this, filmed.frames() - trace().frames());
  AnnotateChannels(*this);
  AnnotateArtefacts(*this);
}

}  // namespace smartphox
