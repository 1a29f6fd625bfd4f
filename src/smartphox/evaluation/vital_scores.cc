#include "smartphox/evaluation/vital_scores.h"

#include "smartphox/vitals/breathing.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

using RatesByMethod = std::vector<std::pair<std::string, Series>>;

template <typename Reference>
VitalScores Score(const Dataset& dataset, RatesByMethod PairedRecording::*rates, double window_s,
                  const Reference& reference_at) {
  VitalScores scores{{dataset.study.subjects}};
  for (const PairedRecording& recording : dataset.recordings) {
    const RatesByMethod& measured = recording.*rates;
    for (size_t k = scores.methods.size(); k < measured.size(); ++k)
      scores.methods.emplace_back(measured[k].first, 0);
    for (size_t second = 0; !measured.empty() && second < recording.reference.spo2.size();
         ++second) {
      const double reference = WindowFits(second, window_s, recording.duration_s)
                                   ? reference_at(recording.reference, second)
                                   : kMissing;
      if (IsMissing(reference)) continue;
      scores.pairs.Add(scores.pairs.recordings.size(), second, reference);
      for (size_t k = 0; k < measured.size(); ++k)
        scores.methods[k].value.push_back(measured[k].second[second]);
    }
    scores.pairs.recordings.push_back({recording.row.recording_name, recording.subject});
  }
  if (scores.pairs.size() == 0) return {};
  scores.methods.push_back(ConstantBaseline(scores.pairs));
  return scores;
}

}  // namespace

VitalScores ScoreHeartRate(const Dataset& dataset) {
  return Score(dataset, &PairedRecording::heart_rates, kRateWindowS,
               [](const PairedLog& log, size_t second) { return log.pulse[second]; });
}

VitalScores ScoreBreathing(const Dataset& dataset) {
  return Score(dataset, &PairedRecording::breathing_rates, kBreathingWindowS,
               [](const PairedLog& log, size_t second) {
                 const Series readings =
                     Present(WindowOf(log.breathing, 1, second, kBreathingWindowS));
                 return readings.size() >= kBreathingWindowS / 2 ? Mean(readings) : kMissing;
               });
}

}  // namespace smartphox
