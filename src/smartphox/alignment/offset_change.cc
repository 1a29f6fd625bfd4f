#include "smartphox/alignment/offset_change.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/alignment/alignment.h"
#include "smartphox/core/text.h"

namespace smartphox {
namespace {

// These were set on cuts of three of Hoffman's subjects and on simulated people: as they are, with
// a pause, with another person's log, and with a stretch of another's pulse.
constexpr double kChangeCostBpmS = 40;  // The misfit that a change must save.
constexpr double kUnloggedBpm = 3;      // The misfit of a second without a reading.
constexpr double kMostMisfitBpm = 6;    // Of one second, so that no burst of movement decides.
constexpr size_t kLeastPartS = 25;
constexpr double kLeastPartScore = 5;  // For each part to count as matched, and for the best one.
constexpr double kLeastBestScore = 7;
// A pause only raises the offset. Chance lowers it as often, and so does a log that lost time.
constexpr double kLeastBackwardScore = 10;
constexpr int kLeastChangeS = 8;  // An oximeter's own delay wanders by less.

constexpr double kMostComparisons = 2e7;
constexpr double kSplitMarginS = 10;  // The place of a change is known no better.

// The seconds [begin, end) of a recording, at one offset.
struct RecordingPart {
  ptrdiff_t begin = 0, end = 0, offset = 0;
};

struct PartFit {
  double misfit_bpm = kMissing;
  size_t compared_s = 0;
  double score = kMissing;  // Fisher's z of the two pulses' changes in 5 s, in standard errors.
};

class TwoPulses {
 public:
  TwoPulses(SeriesView camera, const OximeterLog& log) : camera_(camera) {
    const LogSampler sampler(log);
    for (size_t second = 0; second <= log.t.back(); ++second)
      logged_.push_back(sampler.At(log.pulse, second));
  }

  // The parts with the least misfit in all, each change having its cost (Viterbi's algorithm).
  std::vector<RecordingPart> BestParts(double near_s) const {
    const ptrdiff_t seconds = std::ssize(camera_);
    const double reach_s = kMostComparisons / 2 / seconds;
    const auto first = static_cast<ptrdiff_t>(std::fmax(near_s - reach_s, -seconds));
    const auto last = static_cast<ptrdiff_t>(std::fmin(near_s + reach_s, logged_.size()));
    if (last < first) return {};
    Series costs(last - first + 1);
    std::vector<ptrdiff_t> begins(costs.size());
    std::vector<RecordingPart> ending;  // The last part of the best way to each second.
    size_t best = 0;
    for (ptrdiff_t second = 0; second < seconds; ++second) {
      const double changed = costs[best] + kChangeCostBpmS;
      for (ptrdiff_t k = 0; !IsMissing(camera_[second]) && k < std::ssize(costs); ++k) {
        if (costs[k] > changed) std::tie(costs[k], begins[k]) = std::pair(changed, second);
        const double logged = Logged(second + first + k);
        costs[k] += IsMissing(logged)
                        ? kUnloggedBpm
                        : std::min(PulseDifference(camera_[second], logged), kMostMisfitBpm);
      }
      best = std::ranges::min_element(costs) - costs.begin();
      ending.push_back({begins[best], second + 1, first + static_cast<ptrdiff_t>(best)});
    }
    std::vector<RecordingPart> parts;
    for (ptrdiff_t end = seconds; end > 0; end = parts.front().begin)
      parts.insert(parts.begin(), ending[end - 1]);
    return parts;
  }

  PartFit Fit(const RecordingPart& part, ptrdiff_t offset) const {
    Series misfits, camera_changes, logged_changes;
    for (ptrdiff_t second = part.begin; second < part.end; ++second) {
      const double logged = Logged(second + offset);
      if (IsMissing(camera_[second] + logged)) continue;
      misfits.push_back(std::min(PulseDifference(camera_[second], logged), 10.0));
      if (second + 5 >= part.end || IsMissing(camera_[second + 5] + Logged(second + 5 + offset)))
        continue;
      camera_changes.push_back(camera_[second + 5] - camera_[second]);
      logged_changes.push_back(Logged(second + 5 + offset) - logged);
    }
    return {misfits.size() < 10 ? kMissing : Mean(misfits), misfits.size(),
            std::atanh(std::min(Pearson(camera_changes, logged_changes), 0.99)) *
                std::sqrt(camera_changes.size())};
  }
  PartFit Fit(const RecordingPart& part) const { return Fit(part, part.offset); }

 private:
  double Logged(ptrdiff_t second) const {
    return second >= 0 && second < std::ssize(logged_) ? logged_[second] : kMissing;
  }

  SeriesView camera_;
  Series logged_;
};

// Some stretch of any log fits a short part by chance, but less well than a true match does.
void KeepMatched(const TwoPulses& pulses, std::vector<RecordingPart>& parts) {
  PartFit best{.score = kLeastBestScore};
  for (const RecordingPart& part : parts) {
    if (const PartFit fit = pulses.Fit(part); fit.score >= best.score) best = fit;
  }
  std::erase_if(parts, [&](const RecordingPart& part) {
    const PartFit fit = pulses.Fit(part);
    return !(fit.compared_s >= kLeastPartS && fit.score >= kLeastPartScore &&
             fit.misfit_bpm <= kSamePulseBpm && fit.misfit_bpm <= 1.5 * best.misfit_bpm + 0.2);
  });
}

}  // namespace

std::vector<OffsetChange> FindOffsetChanges(SeriesView camera_bpm, const OximeterLog& log,
                                            double near_s) {
  if (Present(camera_bpm).size() < 2 * kLeastPartS) return {};
  const TwoPulses pulses(camera_bpm, log);
  std::vector<RecordingPart> parts = pulses.BestParts(near_s);
  KeepMatched(pulses, parts);
  const auto refuses = [&](const RecordingPart& part, ptrdiff_t offset) {
    const PartFit own = pulses.Fit(part);
    return pulses.Fit(part, offset).misfit_bpm >
           own.misfit_bpm * (1.5 + 10.0 / own.compared_s) + 0.3;
  };
  std::vector<OffsetChange> changes;
  for (size_t k = 1; k < parts.size(); ++k) {
    const RecordingPart& before = parts[k - 1];
    const RecordingPart& after = parts[k];
    if (std::abs(after.offset - before.offset) < kLeastChangeS || !refuses(before, after.offset) ||
        !refuses(after, before.offset))
      continue;
    if (after.offset < before.offset &&
        std::min(pulses.Fit(before).score, pulses.Fit(after).score) < kLeastBackwardScore)
      return {};
    changes.push_back({std::round((before.end + after.begin) / 2.0),
                       static_cast<double>(before.offset), static_cast<double>(after.offset)});
  }
  return changes;
}

std::string DescribeChanges(const std::vector<OffsetChange>& changes) {
  std::vector<std::string> places;
  std::string rows = fmt::format("one with offset_s {:.0f}", changes.front().before_s);
  for (const OffsetChange& change : changes) {
    places.push_back(fmt::format("from {:.0f} to {:.0f} s at about {:.0f} s", change.before_s,
                                 change.after_s, change.at_s));
    rows += fmt::format(" and end_s {:.0f}, and one with offset_s {:.0f} and start_s {:.0f}",
                        change.at_s - kSplitMarginS, change.after_s, change.at_s + kSplitMarginS);
  }
  return fmt::format(
      "the offset changes {} of the recording, as when filming is paused; split its row into {}",
      Join(places, " and "), rows);
}

}  // namespace smartphox
