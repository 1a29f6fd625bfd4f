#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"

// One person's data under two subjects, which puts them in their own training set.

namespace smartphox {
namespace {

using Twins = std::set<std::pair<size_t, size_t>>;  // Of recordings, the earlier first.
using Fingerprint = std::vector<float> PairedRecording::*;

// Whether two series are the same wherever they overlap, with b[i + shift] beside a[i]. They must
// share half of the shorter, and change often enough there to rule out chance.
bool Coincide(const std::vector<float>& a, const std::vector<float>& b, ptrdiff_t shift,
              float tolerance) {
  const ptrdiff_t begin = std::max<ptrdiff_t>(0, -shift);
  const ptrdiff_t end = std::min(std::ssize(a), std::ssize(b) - shift);
  if (2 * (end - begin) < std::min(std::ssize(a), std::ssize(b))) return false;
  size_t changes = 0;
  for (ptrdiff_t i = begin; i < end; ++i) {
    if (std::abs(a[i] - b[i + shift]) > tolerance) return false;
    if (i > begin && std::abs(a[i] - a[i - 1]) > 2 * tolerance && !IsMissing(b[i + shift]))
      ++changes;
  }
  return changes >= 10;
}

// Finds copies in another format, or cut otherwise, by looking for each one's middle in the others.
Twins FindCoinciding(const std::vector<PairedRecording>& recordings, Fingerprint fingerprint,
                     float tolerance) {
  struct Probe {
    size_t recording;
    ptrdiff_t at;
  };
  std::multimap<float, Probe> probes;
  for (size_t r = 0; r < recordings.size(); ++r) {
    const std::vector<float>& values = recordings[r].*fingerprint;
    // At a change, of which a flat stretch has none.
    const auto change =
        std::adjacent_find(values.begin() + std::ssize(values) / 2, values.end(),
                           [&](float a, float b) { return std::abs(a - b) > 2 * tolerance; });
    if (change != values.end()) probes.emplace(*change, Probe{r, change - values.begin()});
  }
  Twins twins;
  for (size_t r = 0; r < recordings.size(); ++r) {
    const std::vector<float>& values = recordings[r].*fingerprint;
    for (ptrdiff_t i = 0; i + 1 < std::ssize(values); ++i) {
      if (!(std::abs(values[i] - values[i + 1]) > tolerance)) continue;
      for (auto found = probes.lower_bound(values[i] - tolerance);
           found != probes.end() && found->first <= values[i] + tolerance; ++found) {
        const Probe& probe = found->second;
        const PairedRecording& other = recordings[probe.recording];
        if (other.subject != recordings[r].subject &&
            Coincide(other.*fingerprint, values, i - probe.at, tolerance))
          twins.insert(std::minmax(r, probe.recording));
      }
    }
  }
  return twins;
}

// How many bits it takes to say when and which way a reading changes. One that only changes every
// few seconds has fewer moments to choose from.
double BitsOfChanges(const Series& per_second) {
  const Series values = Present(per_second);
  double changes = 0;
  size_t last = 0;
  size_t grid = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    if (values[i] == values[i - 1]) continue;
    if (++changes > 1) grid = std::gcd(grid, i - last);
    last = i;
  }
  const size_t moments = values.size() / std::max<size_t>(grid, 1);
  double bits = changes;
  for (int k = 0; k < changes; ++k)
    bits += std::log2(std::max<double>(moments - k, 1) / (changes - k));
  return bits;
}

// Healthy people's logs are so flat that some are alike by chance. Readings tell one from another
// if chance would match them in under one study in a thousand of this size, with a margin of 30.
bool AreTelling(const PairedLog& log, size_t recordings) {
  return BitsOfChanges(log.spo2) + BitsOfChanges(log.pulse) >
         std::log2(30e3 * Square(recordings) / 2);
}

// Whether the sensor may have gone to someone else between two stretches of one log.
bool HasBreakBetween(const PairedRecording& a, const PairedRecording& b) {
  constexpr double kSlackS = 10;
  const double a_s = a.reference.alignment.offset_s;
  const double b_s = b.reference.alignment.offset_s;
  const double from_s = std::min(a.EndS() + a_s, b.EndS() + b_s) - kSlackS;
  const double to_s = std::max(a.StartS() + a_s, b.StartS() + b_s) + kSlackS;
  return std::ranges::any_of(a.reference.breaks_s,
                             [&](double at_s) { return at_s >= from_s && at_s <= to_s; });
}

// Long enough that no other frames have them by chance.
constexpr ptrdiff_t kMarkFrames = 24;
constexpr float kFrameTolerance = 0.016F;

}  // namespace

Problems AuditCopies(const std::vector<PairedRecording>& recordings) {
  Twins frames = FindCoinciding(recordings, &PairedRecording::frame_sums, kFrameTolerance);
  Twins readings = FindCoinciding(recordings, &PairedRecording::readings, 0.01F);
  Twins stretches;
  std::vector<bool> is_telling(recordings.size());
  for (size_t r = 0; r < recordings.size(); ++r)
    is_telling[r] = AreTelling(recordings[r].reference, recordings.size());
  for (size_t later = 0; later < recordings.size(); ++later) {
    for (size_t first = 0; first < later; ++first) {
      const PairedRecording& a = recordings[first];
      const PairedRecording& b = recordings[later];
      if (a.subject == b.subject) continue;
      if (a.source_sha256 == b.source_sha256 && a.SharesTimeWith(b, 0))
        frames.emplace(first, later);
      const bool is_one_column =
          a.row.reference.lexically_normal() == b.row.reference.lexically_normal() &&
          a.row.spo2_column == b.row.spo2_column && a.row.sheet == b.row.sheet;
      if (!is_one_column && !is_telling[first] && !is_telling[later]) {
        readings.erase({first, later});
        continue;
      }
      if (a.SharesReadingsWith(b)) readings.emplace(first, later);
      // One log may serve several people in turn, but not without a sign of the change.
      if (a.SharesLogWith(b) && !HasBreakBetween(a, b)) stretches.emplace(first, later);
    }
  }
  Problems problems;
  std::set<std::pair<size_t, size_t>> told;  // Of subjects.
  for (const Twins* twins : {&frames, &readings, &stretches}) {
    for (const auto& [first, later] : *twins) {
      const StudyRow& a = recordings[first].row;
      const StudyRow& b = recordings[later].row;
      if (!told.insert(std::minmax(recordings[first].subject, recordings[later].subject)).second)
        continue;
      problems.push_back({twins == &stretches ? "shared-subject" : "shared-recording",
                          twins == &frames
                              ? fmt::format("{} is a copy of {}, which belongs to another subject",
                                            b.recording_name, a.recording_name)
                              : fmt::format("the subjects {} and {} have {} {}", Quoted(a.subject),
                                            Quoted(b.subject),
                                            twins == &readings ? "the same readings, from"
                                                               : "stretches of one unbroken log,",
                                            b.reference_name),
                          "give one person one name and each their own files, or each is tested on "
                          "what it was trained on",
                          {a.recording_name, b.recording_name},
                          true});
    }
  }
  return problems;
}

std::vector<Series> FrameMarksOf(const PairedRecording& recording) {
  const std::vector<float>& sums = recording.frame_sums;
  const ptrdiff_t step = std::max<ptrdiff_t>(600, std::ssize(sums) / 8);
  std::vector<Series> marks;
  for (ptrdiff_t at = std::min(step, std::ssize(sums)) / 2; at + kMarkFrames <= std::ssize(sums);
       at += step) {
    Series& mark = marks.emplace_back();
    for (ptrdiff_t i = at; i < at + kMarkFrames; ++i)
      mark.push_back(std::round(1000.0 * sums[i]) / 1000);
  }
  return marks;
}

bool HasAnyMark(const PairedRecording& recording, const std::vector<Series>& marks) {
  const std::vector<float>& sums = recording.frame_sums;
  std::multimap<float, std::vector<float>> by_start;
  for (const Series& mark : marks) {
    if (!mark.empty()) by_start.emplace(mark[0], std::vector<float>(mark.begin(), mark.end()));
  }
  for (ptrdiff_t i = 0; i + kMarkFrames <= std::ssize(sums); ++i) {
    for (auto found = by_start.lower_bound(sums[i] - kFrameTolerance);
         found != by_start.end() && found->first <= sums[i] + kFrameTolerance; ++found) {
      if (Coincide(found->second, sums, i, kFrameTolerance)) return true;
    }
  }
  return false;
}

}  // namespace smartphox
