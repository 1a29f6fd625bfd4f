// What a method relies on: its models are tested again after a fault of the camera.
#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/evaluation/cross_validation.h"

namespace smartphox {
namespace {

// All that measure would do with a trace, for each model. A method that fails answers nothing.
std::vector<Track> MeasureWith(const std::vector<const Model*>& models, const Trace& trace,
                               const FeatureOptions& options, std::string& failure) {
  const auto assessment = std::make_shared<Assessment>(trace, options.channels());
  const Pulse pulse(*assessment);
  FeatureSource source(assessment, options);
  const Conditions conditions(pulse, source.windowing());
  const Series none(source.windowing().seconds(), kMissing);
  std::map<const Method*, Features> features;
  std::vector<Track> tracks(models.size(), {.value = none});
  for (size_t m = 0; m < models.size(); ++m) {
    ThrowIfCancelled();
    const Method& method = *models[m]->choice.method;
    try {
      if (!features.contains(&method)) features.emplace(&method, method.extract(source));
      tracks[m] = Apply(*models[m], features.at(&method), conditions);
    } catch (const CallerFault& fault) {
      failure = fault.where;
    } catch (const Error& error) {
      failure = error.what();
    }
  }
  return tracks;
}

Trace TraceOf(const Dataset& dataset, size_t recording, const StudyOptions& options) {
  return LoadFilmed(dataset.study, dataset.study.rows[recording], options.session);
}

struct StressSums {
  double answered = 0;
  double squares = 0;
  double marked = 0;
  double hidden = 0;

  void Add(double estimate, bool is_marked, double without_fault, double reference) {
    if (IsMissing(estimate)) return;
    ++answered;
    squares += Square(estimate - reference);
    marked += is_marked ? 1 : 0;
    hidden += !is_marked && std::abs(estimate - without_fault) > kWrongPoints ? 1 : 0;
  }
};

}  // namespace

double GainShift(const Dataset& dataset, const std::vector<const Model*>& by_recording,
                 const StudyOptions& options) {
  constexpr size_t kEnoughRecordings = 3;
  Series shifts;
  for (size_t r = 0, tried = 0; r < by_recording.size() && tried < kEnoughRecordings; ++r) {
    const Model& model = *by_recording[r];
    const PairedRecording& recording = dataset.recordings[r];
    const Features& features = recording.variants[0].at(model.choice.method).features;
    const Series before = Apply(model, features, recording.conditions).value;
    if (Present(before).empty()) continue;
    ++tried;
    std::string failure;
    // Darker, since a brighter picture may clip, which moves a ratio too.
    const Trace darker = WithFault(TraceOf(dataset, r, options), {.gain = 0.9}, Random(0));
    const Series after =
        MeasureWith({&model}, darker, dataset.variants[0].options, failure)[0].value;
    for (size_t second = 0; second < std::min(before.size(), after.size()); ++second) {
      // A method that then declines depends on the level no less.
      if (!IsMissing(before[second]))
        shifts.push_back(
            std::fmin(std::abs(after[second] - before[second]), kHighestSpo2 - kLowestSpo2));
    }
  }
  return Quantile(shifts, 0.75);
}

void AddStress(const Dataset& dataset, const std::vector<CameraFault>& faults,
               const std::vector<std::vector<const Model*>>& models, Evaluation& evaluation) {
  if (faults.empty()) return;
  const QuantityRun& run = evaluation.quantities[0];
  const StudyOptions& options = evaluation.options;
  const std::vector<std::vector<size_t>> instants = run.pairs.ByRecording();
  const std::vector<size_t> folds = evaluation.split.FoldOfEachRecording();
  // By recording, fault and method. The first method is the constant, which sees no camera.
  std::vector sums(instants.size(),
                   std::vector(faults.size(), std::vector<StressSums>(run.methods.size())));
  std::vector failures(faults.size(), std::vector<std::string>(instants.size()));
  Progress progress("recordings with faults", instants.size());
  ParallelFor(instants.size(), options.jobs, [&](size_t r) {
    if (instants[r].empty()) return progress.Advance();
    std::vector<const Model*> of_fold;
    for (const auto& by_fold : std::span(models).subspan(1)) of_fold.push_back(by_fold[folds[r]]);
    const Trace trace = TraceOf(dataset, r, options);
    for (size_t f = 0; f < faults.size(); ++f) {
      const std::vector<Track> tracks =
          MeasureWith(of_fold, WithFault(trace, faults[f], Random(options.features.seed, r)),
                      options.features, failures[f][r]);
      for (const size_t i : instants[r]) {
        const auto second = static_cast<size_t>(run.pairs.t[i]);
        for (size_t m = 0; m < run.methods.size(); ++m) {
          const double before = run.methods[m].value[i];
          const double after = m == 0 ? before : tracks[m - 1].value[second];
          const bool is_marked =
              m > 0 && !IsMissing(after) && tracks[m - 1].marks[second] != Mark::kNone;
          sums[r][f][m].Add(after, is_marked, before, run.pairs.reference[i]);
        }
      }
    }
    progress.Advance();
  });
  for (size_t f = 0; f < faults.size(); ++f) {
    StressRun& stress = evaluation.stress.emplace_back(StressRun{faults[f]});
    for (size_t m = 0; m < run.methods.size(); ++m) {
      const auto share = [&](double StressSums::*part) {
        double total = 0;
        for (const auto& of_recording : sums) total += of_recording[f][m].*part;
        return total / run.pairs.size();
      };
      const double coverage = share(&StressSums::answered);
      stress.methods.push_back({std::sqrt(share(&StressSums::squares) / coverage), coverage,
                                share(&StressSums::marked), share(&StressSums::hidden)});
    }
    if (const std::string failure = std::ranges::max(failures[f]); !failure.empty())
      evaluation.Warn(fmt::format("with the fault {}, {}; those seconds count as unanswered",
                                  faults[f].name, failure));
  }
}

}  // namespace smartphox
