#include "smartphox/dataset/audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/statistics/agreement.h"

namespace smartphox {
namespace {

// Below these shares of the instants, a method's figures need a remark, and mean nothing.
constexpr double kLowCoverage = 0.8;
constexpr double kLeastCoverage = 0.25;

void AddFrozen(const Dataset& dataset, Problems& problems) {
  for (const bool pulse_alone : {false, true}) {
    Problem problem{"frozen-reference"};
    double frozen_s = 0;
    double paired_s = 0;
    for (const PairedRecording& recording : dataset.recordings) {
      paired_s += recording.PairedSeconds();
      for (const FrozenStretch& stretch : recording.reference.frozen) {
        if (stretch.pulse_alone != pulse_alone) continue;
        frozen_s += stretch.end_s - stretch.begin_s;
        if (problem.message.empty()) problem.message = "the first: " + stretch.Describe();
        if (!IsAmong(problem.recordings, recording.row.recording_name))
          problem.recordings.push_back(recording.row.recording_name);
      }
    }
    if (problem.recordings.empty()) continue;
    problem.message = fmt::format("the reference stands still for {:.0f} s of {} ({})", frozen_s,
                                  SomeOf(problem.recordings), problem.message);
    problem.remedy = pulse_alone
                         ? "check the pulse column, without which no offset can be checked"
                         : "leave those seconds out with start_s and end_s, or exclude the row";
    problem.blocking = frozen_s >= kHarmlessShare * paired_s && (!pulse_alone || !dataset.has_spo2);
    problems.push_back(problem);
  }
}

void AddFalseTimes(const Dataset& dataset, Problems& problems) {
  Problem problem{"false-time", "", "", {}, true};
  for (const PairedRecording& recording : dataset.recordings) {
    const Annotation* found = recording.conditions.annotations.Find(AnnotationKind::kFalseTime);
    if (found == nullptr) continue;
    problem.remedy = found->finding;
    problem.recordings.push_back(recording.row.recording_name);
  }
  problem.message = "the frames' times are not those of the log in " + SomeOf(problem.recordings);
  if (!problem.recordings.empty()) problems.push_back(problem);
}

void AddOverlaps(const Dataset& dataset, Problems& problems) {
  Series lengths_s;
  for (const PairedRecording& recording : dataset.recordings)
    lengths_s.push_back(recording.UsedS());
  const double usual_s = Median(lengths_s);
  Problem logs{"low-coverage", "", "check the offsets, and that each log is whole and its own"};
  Problem clips{"low-coverage", "", "check that each is the whole take, or exclude it"};
  double paired_s = 0;
  Problems unaligned;
  for (const PairedRecording& recording : dataset.recordings) {
    paired_s += recording.PairedSeconds();
    // One log may outlast many clips, so a clip is short only beside the others too.
    const bool is_short = !recording.IsTrimmed() &&
                          recording.UsedS() < 0.5 * std::min(usual_s, recording.reference.log_s);
    const std::string& name = recording.row.recording_name;
    const std::string& fault = recording.reference.fault;
    if (is_short)
      clips.recordings.push_back(name);
    else if (!fault.empty())
      unaligned.push_back({"unaligned",
                           fmt::format("{} was left out: {}", name, fault),
                           "smartphox-align --report draws both pulses",
                           {name}});
    else if (recording.PairedSeconds() < 0.5 * recording.UsedS())
      logs.recordings.push_back(name);
  }
  logs.message = "the log has readings for less than half of " + SomeOf(logs.recordings);
  logs.blocking = paired_s < kLeastCoverage * Sum(lengths_s);
  for (Problem& problem : unaligned) problem.blocking = logs.blocking;
  Append(problems, unaligned);
  clips.message = "too short to cover much of its log: " + SomeOf(clips.recordings);
  for (const Problem& problem : {logs, clips}) {
    if (!problem.recordings.empty()) problems.push_back(problem);
  }
}

std::string CommonestReason(const Estimates& method) {
  const auto most = std::max_element(
      method.declined_at.begin(), method.declined_at.end(),
      [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });
  return most == method.declined_at.end() ? "" : ", mostly because " + most->first;
}

}  // namespace

std::string SomeOf(const std::vector<std::string>& names) {
  constexpr size_t kShown = 3;
  if (names.size() <= kShown) return Join(names, ", ");
  return fmt::format("{} and {} more", Join({names.begin(), names.begin() + kShown - 1}, ", "),
                     names.size() - kShown + 1);
}

Problems AuditStudy(const Dataset& dataset) {
  Problems problems = AuditCopies(dataset.recordings);
  Append(problems, AuditNames(RosterOf(dataset.study)));
  Append(problems, AuditOffsets(dataset));
  AddFalseTimes(dataset, problems);
  AddFrozen(dataset, problems);
  AddOverlaps(dataset, problems);
  if (dataset.has_spo2) Append(problems, AuditCapture(dataset.recordings));
  return problems;
}

Problems AuditEstimates(const Pairs& pairs, const Estimates& method, const std::string& remedy) {
  Series instants(pairs.recordings.size());
  Series answers(pairs.recordings.size());
  for (size_t i = 0; i < pairs.size(); ++i) {
    ++instants[pairs.recording[i]];
    if (!IsMissing(method.value[i])) ++answers[pairs.recording[i]];
  }
  Problem problem{"low-coverage", "", remedy};
  for (size_t r = 0; r < instants.size(); ++r) {
    const std::string name = pairs.RecordingName(r);
    if (answers[r] < kLowCoverage * instants[r] &&
        (problem.recordings.empty() || problem.recordings.back() != name))
      problem.recordings.push_back(name);
  }
  const double coverage = Sum(answers) / Sum(instants);
  if (!(coverage < kLowCoverage)) return {};
  problem.blocking = coverage < kLeastCoverage;
  if (coverage == 0) problem.code = "no-estimates";
  problem.message = (coverage == 0 ? "no method gave an estimate"
                                   : fmt::format("{} answered only {:.0f} % of the pairs",
                                                 method.name, 100 * coverage)) +
                    CommonestReason(method);
  return {problem};
}

Problems AuditReach(const Dataset& dataset, const Method& method) {
  Problem problem{.code = "whole-recording",
                  .remedy = fmt::format("compute each second's features from the frames up to {:g} "
                                        "s after it, and leave any scaling to the "
                                        "estimator, which sees only the training subjects",
                                        kFairReachS),
                  .method = method.name};
  for (const PairedRecording& recording : dataset.recordings) {
    const Reach& reach = recording.variants[0].at(&method).reach;
    if (!reach.IsWholeRecording()) continue;
    problem.recordings.push_back(recording.row.recording_name);
    problem.message = fmt::format(
        "the features of {} {}, so they may know how the recording ends", Quoted(method.name),
        reach.failed
            ? "cannot be computed for a recording that is cut short"
            : fmt::format("depend on frames {:.0f} s or more ahead, or on the recording's length",
                          reach.seconds));
  }
  return problem.recordings.empty() ? Problems() : Problems{problem};
}

Problems AuditCopiedReference(const Pairs& pairs, const Estimates& method) {
  const Answered answered(pairs, method.value);
  const auto is_varied = [](const Series& references) {
    return references.size() >= 15 && std::set(references.begin(), references.end()).size() >= 4;
  };
  if (!is_varied(answered.reference)) return {};
  // It may have been shifted, rounded, or given a trace of noise.
  const double shift = Median(answered.error);
  const auto count_copied = [&](const std::vector<size_t>& instants, Series& references) {
    double copied = 0;
    for (const size_t i : instants) {
      if (IsMissing(method.value[i])) continue;
      references.push_back(pairs.reference[i]);
      const double error = method.value[i] - pairs.reference[i];
      const bool is_rounded =
          method.value[i] == std::round(method.value[i]) && std::abs(error) <= 0.5;
      copied += std::abs(error - shift) <= 0.25 || is_rounded ? 1 : 0;
    }
    return copied;
  };
  double all_copied = 0;
  std::vector<std::pair<size_t, size_t>> exact;  // Subjects without any error, and their pairs.
  const std::vector<std::vector<size_t>> instants = pairs.BySubject();
  for (size_t subject = 0; subject < instants.size(); ++subject) {
    Series references;
    all_copied += count_copied(instants[subject], references);
    const auto errs = [&](size_t i) {
      return std::abs(method.value[i] - pairs.reference[i]) > 1e-6;
    };
    if (is_varied(references) && std::ranges::none_of(instants[subject], errs))
      exact.emplace_back(subject, references.size());
  }
  const double share = all_copied / answered.error.size();
  // Devices that show whole numbers often agree exactly, so a run of that must be beyond chance.
  std::vector<size_t> subjects;
  for (const auto& [subject, count] : exact) {
    if (std::pow(share, count) * instants.size() < 1e-3) subjects.push_back(subject);
  }
  if (share < 0.97 && subjects.empty()) return {};
  return {{"copied-reference",
           fmt::format("the estimates of {} are the reference itself{}", Quoted(method.name),
                       share < 0.97 ? " for " + SomeOf(pairs.RecordingsOf(subjects)) : ""),
           "give the device's own readings as the estimates", pairs.RecordingsOf(subjects), true,
           method.name}};
}

Problems AuditFeatures(const Dataset& dataset, double floor) {
  const Pairs pairs = dataset.Instants(dataset.Spo2Scope(floor));
  std::optional<Estimates> most;
  for (const Method* method : dataset.variants[0].methods) {
    if (method->is_constant || !dataset.Unsupported(*method).empty()) continue;
    Estimates usable(method->name, pairs.size());
    for (size_t i = 0; i < pairs.size(); ++i) {
      const Features& features =
          dataset.recordings[pairs.recording[i]].variants[0].at(method).features;
      const auto second = static_cast<size_t>(pairs.t[i]);
      if (features.Has(second))
        usable.value[i] = 0;
      else
        usable.declined_at[features.Reason(second)].push_back(i);
    }
    if (!most || Present(usable.value).size() > Present(most->value).size()) most = usable;
  }
  return most ? AuditEstimates(pairs, *most) : Problems();
}

}  // namespace smartphox
