#include "smartphox/dataset/audit_offsets.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"

namespace smartphox {
namespace {

using Outcome = OffsetCheck::Outcome;

// The mean difference of two cameras' pulses at the same times of their log.
double Disagreement(const PairedRecording& a, const PairedRecording& b) {
  const ptrdiff_t shift =
      std::lround(a.reference.alignment.offset_s - b.reference.alignment.offset_s);
  double least = kMissing;
  for (ptrdiff_t slack = -6; slack <= 6; ++slack) {
    Series differences;
    for (ptrdiff_t i = 0; i < std::ssize(a.camera_bpm); ++i) {
      const ptrdiff_t k = i + shift + slack;
      if (k >= 0 && k < std::ssize(b.camera_bpm))
        differences.push_back(std::abs(a.camera_bpm[i] - b.camera_bpm[k]));
    }
    differences = Present(differences);
    if (differences.size() >= 15) least = std::fmin(least, Median(differences));
  }
  return least;
}

double OwnMisfit(const PairedRecording& recording) {
  const OffsetCheck& check = recording.reference.check;
  double least = check.outcome == Outcome::kConfirmed ? 0 : kMissing;
  for (ptrdiff_t k = 0; k < std::ssize(check.misfit_bpm); ++k) {
    if (IsWithinLag(k - OffsetCheck::kMostShiftS)) least = std::fmin(least, check.misfit_bpm[k]);
  }
  return least;
}

// Two hands filmed together share one heart. Two takes with one offset do not.
void CheckSecondTakes(std::vector<PairedRecording>& recordings) {
  constexpr double kOneHeartBpm = 1.5;
  for (PairedRecording& take : recordings) {
    OffsetCheck& check = take.reference.check;
    for (const PairedRecording& other : recordings) {
      if (check.outcome != Outcome::kUnchecked || other.subject != take.subject ||
          !take.SharesReadingsWith(other) || OwnMisfit(take) <= OwnMisfit(other) ||
          &other == &take || !(Disagreement(take, other) > kOneHeartBpm))
        continue;
      check.outcome = Outcome::kContradicted;
      check.finding = fmt::format(
          "its offset puts it at the same time as {}, whose pulse is another; a second take needs "
          "its own offset",
          other.row.recording_name);
    }
  }
}

}  // namespace

CommonLag CompareOffsets(std::vector<PairedRecording>& recordings) {
  CheckSecondTakes(recordings);
  constexpr int kMost = OffsetCheck::kMostShiftS;
  Series sums(2 * kMost + 1);
  double compared_s = 0;
  for (const PairedRecording& recording : recordings) {
    const OffsetCheck& check = recording.reference.check;
    if (check.outcome == Outcome::kContradicted || check.compared_s < 20) continue;
    const double typical = Median(Present(check.misfit_bpm));
    for (size_t k = 0; k < sums.size(); ++k)
      sums[k] +=
          check.compared_s * (IsMissing(check.misfit_bpm[k]) ? typical : check.misfit_bpm[k]);
    compared_s += check.compared_s;
  }
  if (compared_s == 0) return {};
  const ptrdiff_t best = std::min_element(sums.begin(), sums.end()) - sums.begin();
  const CommonLag lag{static_cast<double>(best - kMost), sums[kMost] / compared_s,
                      sums[best] / compared_s};
  double own_bpm = HUGE_VAL;
  for (int shift = -kMost; shift <= kMost; ++shift) {
    if (IsWithinLag(shift)) own_bpm = std::min(own_bpm, sums[shift + kMost] / compared_s);
  }
  // Recordings too short to tell alone may tell together.
  if (IsClearlyWorse(own_bpm, lag.with_bpm, compared_s)) {
    for (PairedRecording& recording : recordings) {
      OffsetCheck& check = recording.reference.check;
      if (check.outcome != Outcome::kUnchecked || check.compared_s < 20) continue;
      check.outcome = Outcome::kContradicted;
      check.pulse_offset_s = recording.reference.alignment.offset_s + lag.seconds;
      check.finding =
          fmt::format("the study's pulses match with {:+.0f} s on every offset", lag.seconds);
    }
    return {};
  }
  const bool helps = std::abs(lag.seconds) >= 2 && lag.without_bpm > 1.15 * lag.with_bpm + 0.05;
  return helps ? lag : CommonLag();
}

Problems AuditOffsets(const Dataset& dataset) {
  Problem problem{"misaligned", "",
                  "check that each log is the recording's own, and give the offset as log time "
                  "minus recording time, or auto"};
  std::vector<std::string> findings;
  double wrong_s = 0;
  double paired_s = 0;
  for (const PairedRecording& recording : dataset.recordings) {
    const OffsetCheck& check = recording.reference.check;
    paired_s += recording.PairedSeconds();
    // In a heart-rate study, pulses that merely differ are the result.
    if (check.outcome != Outcome::kContradicted ||
        (!dataset.has_spo2 && IsMissing(check.pulse_offset_s) && check.changes.empty()))
      continue;
    wrong_s += recording.PairedSeconds();
    // The first stands for the others, but each row that must be split has its own place for that.
    if (!check.changes.empty())
      findings.push_back(recording.row.recording_name + ": " + check.finding);
    else if (findings.empty())
      findings.push_back(recording.row.reference_name + ": " + check.finding);
    problem.recordings.push_back(recording.row.recording_name);
  }
  if (problem.recordings.empty()) return {};
  problem.message = fmt::format("the pulse contradicts the offset of {} ({})",
                                SomeOf(problem.recordings), Join(findings, ". "));
  problem.blocking = wrong_s >= kHarmlessShare * paired_s;
  return {problem};
}

}  // namespace smartphox
