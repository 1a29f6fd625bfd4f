#include "smartphox/dataset/references.h"

#include "smartphox/vitals/hrv.h"

namespace smartphox {
namespace {

// The mean over each window that is at least half logged.
Series MeansOverWindows(const Series& logged, double window_s) {
  Series means(logged.size(), kMissing);
  for (size_t second = 0; second < logged.size(); ++second) {
    const Series readings = Present(WindowOf(logged, 1, second, window_s));
    if (readings.size() >= window_s / 2) means[second] = Mean(readings);
  }
  return means;
}

}  // namespace

Reference ReferenceOf(const PairedRecording& recording, const Quantity& quantity) {
  const PairedLog& log = recording.reference;
  const Series none(log.spo2.size(), kMissing);
  if (&quantity == &kSpo2) return {log.spo2};
  if (&quantity == &kBreathing) return {MeansOverWindows(log.breathing, quantity.window_s)};
  if (&quantity == &kHeartRate) {
    if (!log.intervals_ms.empty()) return {none, 60'000 / Mean(Present(log.intervals_ms))};
    return log.single_reading ? Reference{none, Median(Present(log.pulse))} : Reference{log.pulse};
  }
  const Hrv hrv = log.intervals_ms.empty() ? Hrv() : HrvOfIntervals(log.intervals_ms);
  return {none, &quantity == &kRmssd ? hrv.rmssd_ms : hrv.sdnn_ms};
}

std::vector<Loss> LossesOf(const PairedRecording& recording, const Reference& reference,
                           const Scope& scope) {
  std::vector<Loss> losses(reference.per_second.size());
  for (size_t second = 0; second < losses.size(); ++second) {
    const double value = reference.per_second[second];
    losses[second] = second < recording.row.start_s || second >= recording.row.end_s
                         ? Loss::kTrimmed
                     : !IsMissing(reference.overall)           ? Loss::kNone
                     : !recording.Fits(second, scope.window_s) ? Loss::kAtEnds
                     : IsMissing(value)                        ? Loss::kNoReference
                     : value < scope.floor                     ? Loss::kBelowFloor
                                                               : Loss::kNone;
  }
  return losses;
}

}  // namespace smartphox
