#include <algorithm>

#include "smartphox/vitals/beats/rise.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {
namespace {

constexpr size_t kMostSkipped = 12;  // Rises between two beats.
constexpr double kGapSpread = 0.07;  // How far like gaps differ, in natural logarithms.
constexpr auto kLongestGap = static_cast<size_t>(4 * kWaveRateHz);

double Normal(double distance, double sd) {
  const double z = distance / sd;
  return std::abs(z) > 4 ? 0 : std::exp(-z * z / 2) / (sd * std::sqrt(kTwoPi));
}

// The chance of each gap from one beat to the next, going by those between the likely rises.
Series GapChances(const std::vector<Rise>& rises) {
  static const Series kLogs = [] {
    Series logs(kLongestGap + 1);
    for (size_t gap = 1; gap < logs.size(); ++gap) logs[gap] = std::log(gap);
    return logs;
  }();
  Series counts(kLongestGap + 1);
  const Rise* last = nullptr;
  for (const Rise& rise : rises) {
    if (!rise.IsLikely()) continue;
    if (last != nullptr) counts[std::min(rise.at - last->at, kLongestGap)] += 1;
    last = &rise;
  }
  Series chances(counts.size());
  for (size_t seen = 1; seen < counts.size(); ++seen) {
    if (counts[seen] == 0) continue;
    for (size_t gap = seen * 3 / 4 + 1; gap < std::min(seen * 4 / 3, counts.size()); ++gap)
      chances[gap] += counts[seen] * Normal(kLogs[gap] - kLogs[seen], kGapSpread);
  }
  const double total = Sum(counts) + 1;
  // A heart needs a quarter of a second to beat again, unless all of its beats are that quick.
  const double shortest =
      std::min(0.24 * kWaveRateHz, 0.6 * (rises.back().at - rises.front().at) / total);
  for (size_t gap = 1; gap < chances.size(); ++gap) {
    // One example proves nothing, least of all about itself. But any gap can happen.
    const double seen = std::max(0.0, chances[gap] - Normal(0, kGapSpread));
    chances[gap] = ((seen + 1) / total + 0.03) / gap * std::clamp((gap - shortest) / 4, 0.003, 1.0);
  }
  return chances;
}

// How much likelier each rise's size is for a beat than for a peak of the noise at that sample.
// Sizes and their errors are shares of the usual size.
Series SizeOdds(const std::vector<Rise>& rises, const Series& shares, const Series& noises) {
  constexpr double kBin = 0.05;
  Series counts(22);
  for (size_t i = 0; i < rises.size(); ++i)
    counts[std::lround(shares[i] / kBin)] += rises[i].chance;
  const double total = Sum(counts) + 1;
  Series odds;
  for (size_t i = 0; i < rises.size(); ++i) {
    const double sd = std::max(0.08, 0.7 * noises[i]);
    double beat = -rises[i].chance * Normal(0, sd);
    for (size_t bin = 0; bin < counts.size(); ++bin) {
      if (counts[bin] > 0) beat += counts[bin] * Normal(shares[i] - bin * kBin, sd);
    }
    // The model is never so right that a rise under a fifth of a beat means anything.
    beat = ((std::max(0.0, beat) + 1) / total + 0.15) *
           std::clamp((shares[i] - 0.15) / 0.15, 1e-3, 1.0);
    // Rice's law for three peaks a second, with the long tail that movement gives.
    const double z = shares[i] / noises[i];
    const double noise = 3 / kWaveRateHz * z / noises[i] * std::pow(1 + z * z / 16, -9);
    odds.push_back(beat / noise);
  }
  return odds;
}

// The logarithm of the weight of all the ways to lay beats up to each rise, with that one a beat.
// `distances` are from the edge that they start at.
Series Sweep(const std::vector<size_t>& distances, const Series& odds, const Series& gap_chances) {
  Series longer = gap_chances;
  for (size_t gap = longer.size() - 1; gap > 0; --gap) longer[gap - 1] += longer[gap];
  Series totals;
  Series recent;  // The same, over the exponential of `level`.
  double level = 0;
  for (size_t i = 0; i < distances.size(); ++i) {
    double sum =
        i <= kMostSkipped ? longer[std::min(distances[i], kLongestGap)] * std::exp(-level) : 0;
    const size_t first = i - std::min(i, kMostSkipped);
    for (size_t j = first; j < i; ++j)
      sum += recent[j] * gap_chances[std::min(distances[i] - distances[j], kLongestGap)];
    recent.push_back(sum * odds[i]);
    totals.push_back(level + std::log(recent[i]));
    const double top = Max(SeriesView(recent).subspan(first));
    for (size_t j = first; j <= i; ++j) recent[j] /= top;
    level += std::log(top);
  }
  return totals;
}

}  // namespace

void SetChances(std::vector<Rise>& rises, size_t samples, double caution) {
  if (rises.empty()) return;
  const Series usual = UsualSizes(rises);
  Series shares;
  Series noises;
  std::vector<size_t> from_start;
  std::vector<size_t> from_end;
  for (size_t i = 0; i < rises.size(); ++i) {
    shares.push_back(rises[i].size / usual[i]);
    noises.push_back(caution * std::hypot(1.2 * rises[i].noise / usual[i], 0.04));
    rises[i].chance = shares[i] > std::clamp(3 * noises[i], 0.25, 0.6) ? 1 : 0;
    from_start.push_back(rises[i].at);
    from_end.push_back(samples - std::min(samples, rises[rises.size() - 1 - i].at));
  }
  for (int round = 0; round < 2; ++round) {
    const Series gap_chances = GapChances(rises);
    const Series odds = SizeOdds(rises, shares, noises);
    const Series forward = Sweep(from_start, odds, gap_chances);
    const Series backward = Sweep(from_end, {odds.rbegin(), odds.rend()}, gap_chances);
    Series through;
    for (size_t i = 0; i < rises.size(); ++i)
      through.push_back(forward[i] + backward[rises.size() - 1 - i] - std::log(odds[i]));
    const double all = Max(through);  // Nearly every way takes in the surest beat.
    for (size_t i = 0; i < rises.size(); ++i) rises[i].chance = std::exp(through[i] - all);
  }
}

}  // namespace smartphox
