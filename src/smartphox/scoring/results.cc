#include "smartphox/scoring/results.h"

#include <algorithm>
#include <set>

#include "smartphox/core/parallel.h"
#include "smartphox/dataset/plain_signals.h"

namespace smartphox {
namespace {

Parts AgreeByMark(const Pairs& pairs, const MethodRun& method) {
  if (method.marks.empty()) return {};
  Breakdown subsets = {{"unmarked"}, {"marked"}};
  std::map<std::string, std::vector<size_t>> by_mark;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (IsMissing(method.value[i])) continue;
    const Mark mark = method.marks[i];
    subsets[mark == Mark::kNone ? 0 : 1].indices.push_back(i);
    if (mark != Mark::kNone) by_mark[MarkName(mark)].push_back(i);
  }
  for (const auto& [name, indices] : by_mark) subsets.push_back({name, indices});
  return AgreeInParts(pairs, method.value, subsets);
}

OxygenScore ScoreOxygen(const QuantityRun& run, const MethodRun& method, const FdaStudy& fda) {
  const Pairs& pairs = run.pairs;
  const Series& values = method.value;
  Series held;
  Series widths;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (IsMissing(method.lower[i] + method.upper[i])) continue;
    held.push_back(
        pairs.reference[i] >= method.lower[i] && pairs.reference[i] <= method.upper[i] ? 1 : 0);
    widths.push_back(method.upper[i] - method.lower[i]);
  }
  const auto by_tone = [&](Share (*share)(const Pairs&, SeriesView)) {
    ShareByTone shares{share(pairs, values)};
    for (size_t band = 0; fda.tones && band < fda.tones->band_names.size(); ++band)
      shares.by_tone.emplace_back(fda.tones->band_names[band],
                                  share(pairs, fda.tones->OfBand(pairs, values, band)));
    return shares;
  };
  return {.fda = JudgeAccuracy(pairs, values, *fda.profile),
          .interval_held = Mean(held),
          .interval_width = Mean(widths),
          .by_range = AgreeInParts(pairs, values, ByRange(pairs)),
          .by_floor = AgreeInParts(pairs, values, ByFloor(pairs, run.scope.floor)),
          .missed = by_tone(MissedHypoxaemia),
          .occult = by_tone(OccultHypoxaemia),
          .differential_bias = fda.tones ? MeasureDifferentialBias(pairs, values, *fda.tones)
                                         : std::vector<DifferentialBias>(),
          .screening = Screen(pairs, method),
          .by_mark = AgreeByMark(pairs, method)};
}

std::vector<ControlScore> ScoreControls(const Pairs& pairs, const DataSplit& split) {
  std::vector<ControlScore> scores;
  for (Control& control : ControlsOf(pairs, split)) {
    const Series& guess = control.guesses[0];
    const Agreement agreement = Agree(pairs, guess);
    const PairedComparison comparison =
        ComparePaired(pairs, guess, scores.empty() ? guess : scores[0].control.guesses[0]);
    const bool is_informed = std::ranges::any_of(control.guesses, [&](const Series& finer) {
      return Total(SumBySubject(pairs, finer)).Rmse() < comparison.rmse - 1e-9;
    });
    // A doubt counts against the study, so a clear lead needs no interval.
    scores.push_back({std::move(control), agreement, comparison, is_informed,
                      comparison.beaten || agreement.rmse < 0.9 * comparison.rmse});
  }
  return scores;
}

std::vector<MethodComparison> CompareMethods(const QuantityRun& run, const Series& constant) {
  std::vector<MethodComparison> comparisons;
  const bool has_baseline = std::ranges::any_of(run.methods, &MethodRun::is_baseline);
  for (const MethodRun& a : run.methods) {
    if (!has_baseline)
      comparisons.push_back(
          {a.name, kBaselineName, CompareBySubject(run.pairs, a.value, constant)});
    for (const MethodRun* b = run.methods.data(); b != &a; ++b)
      comparisons.push_back({a.name, b->name, CompareBySubject(run.pairs, a.value, b->value)});
  }
  return comparisons;
}

QuantityScore ScoreQuantity(const QuantityRun& run, const Evaluation& evaluation,
                            const std::optional<FdaStudy>& fda) {
  const bool is_void = std::ranges::any_of(evaluation.problems, &Problem::blocking);
  QuantityScore score{&run, ScoreControls(run.pairs, evaluation.split),
                      std::vector<MethodScore>(run.methods.size())};
  ParallelFor(run.methods.size(), evaluation.options.jobs, [&](size_t m) {
    const MethodRun& method = run.methods[m];
    MethodScore& scored = score.methods[m] = {&method, MeasureErrors(run.pairs, method.value),
                                              MeasureTracking(run.pairs, method.value)};
    for (const ControlScore& control : score.controls) {
      ControlComparison& comparison = scored.against_controls.emplace_back(
          AgainstControl(run.pairs, evaluation.split, method, control.control));
      if (is_void) comparison.beaten = comparison.knows_more = false;
    }
    if (fda && &run.quantity() == &kSpo2) scored.oxygen = ScoreOxygen(run, method, *fda);
  });
  score.comparisons = CompareMethods(run, score.controls[0].control.guesses[0]);
  score.headline_index = run.Headline();
  if (const auto& [a, b] = run.plan; !b.empty()) {
    const auto rival = std::ranges::find(run.methods, b, &MethodRun::name);
    const Series& values =
        rival == run.methods.end() ? score.controls[0].control.guesses[0] : rival->value;
    score.planned = {a, b, CompareBySubject(run.pairs, score.headline().run->value, values)};
  }
  return score;
}

FdaStudy CheckAgainstFda(const ScoringOptions& options, Evaluation& evaluation) {
  const QuantityRun& run = evaluation.quantities[0];
  const FdaProfile& profile = FindFdaProfile(options.fda_profile);
  FdaStudy fda{&profile, ReadSkinTones(run.pairs, options.skin_scale,
                                       profile.is_draft ? "monk" : "fitzpatrick")};
  for (size_t k = 0; fda.tones && k < fda.tones->warnings.size(); ++k)
    evaluation.Warn(fda.tones->warnings[k]);
  // The RMSE rests on what the headline method answered, so only that is counted.
  fda.checks =
      CheckStudy(run.pairs.Answered(run.methods[run.Headline()].value), fda.tones, profile);
  fda.constant_is_below =
      JudgeAccuracy(run.pairs, TrainingMeans(run.pairs, evaluation.split, run.pairs.reference),
                    profile)
          .below_threshold;
  return fda;
}

Exclusions CountExclusions(const Evaluation& evaluation) {
  std::set<std::string> subjects;
  for (const StudyRow& row : evaluation.excluded) subjects.insert(row.subject);
  subjects.erase("");  // A draft lists an aborted clip without one.
  size_t trimmed = 0;
  size_t unaligned = 0;
  for (const PairedRecording& recording : evaluation.recordings) {
    subjects.erase(recording.row.subject);
    trimmed += recording.IsTrimmed() ? 1 : 0;
    unaligned += recording.reference.fault.empty() ? 0 : 1;
  }
  return {evaluation.excluded.size(), subjects.size(), trimmed, unaligned};
}

std::vector<SignalTrend> TrendsOf(const Evaluation& evaluation, size_t signal) {
  const Pairs& pairs = evaluation.quantities[0].pairs;
  std::vector<SignalTrend> trends;
  for (const std::vector<size_t>& instants : pairs.ByRecording()) {
    const Series values = evaluation.recordings[trends.size()].signals.Column(signal);
    Series x, y;
    for (const size_t i : instants) {
      const auto second = static_cast<size_t>(pairs.t[i]);
      if (second >= values.size() || IsMissing(values[second])) continue;
      x.push_back(pairs.reference[i]);
      y.push_back(values[second]);
    }
    // A channel that stands still differs from window to window by rounding alone.
    const double r = SampleSd(y) > 1e-9 ? Pearson(x, y) : kMissing;
    trends.push_back({r, r * SampleSd(y) / SampleSd(x)});
  }
  return trends;
}

}  // namespace

double Results::TypicalR(size_t signal) const {
  Series correlations;
  for (const SignalTrend& trend : signals[signal]) correlations.push_back(trend.r);
  return Median(Present(correlations));
}

std::vector<const ControlScore*> QuantityScore::ControlsBesideMethods() const {
  std::vector<const ControlScore*> shown;
  for (size_t k = std::ranges::any_of(run->methods, &MethodRun::is_baseline) ? 1 : 0;
       k < controls.size(); ++k) {
    if (controls[k].control.kind == Control::Kind::kGroup ? controls[k].is_informed
                                                          : controls[k].agreement.n > 0)
      shown.push_back(&controls[k]);
  }
  return shown;
}

Results::Results(Evaluation run, const ScoringOptions& options, Provenance origin)
    : evaluation(std::move(run)),
      provenance(std::move(origin)),
      exclusions(CountExclusions(evaluation)),
      brief(options.brief) {
  if (&evaluation.quantities[0].quantity() == &kSpo2) fda = CheckAgainstFda(options, evaluation);
  for (const QuantityRun& one : evaluation.quantities)
    quantities.push_back(ScoreQuantity(one, evaluation, fda));
  for (const PersonalRun& protocol : evaluation.personal) {
    Parts& parts = personal.emplace_back();
    for (const Estimates& method : protocol.methods)
      parts.push_back({method.name, Agree(protocol.pairs, method.value)});
  }
  while (fda && !evaluation.recordings.empty() && signals.size() < kPlainSignals.size())
    signals.push_back(TrendsOf(evaluation, signals.size()));
  verdict = Judge(*this);
}

}  // namespace smartphox
