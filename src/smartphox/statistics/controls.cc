#include "smartphox/statistics/controls.h"

#include <algorithm>
#include <map>

#include "smartphox/core/containers.h"
#include "smartphox/statistics/breakdown.h"

namespace smartphox {
namespace {

struct Tally {
  double sum = 0;
  double count = 0;

  Tally operator+(const Tally& other) const { return {sum + other.sum, count + other.count}; }
  Tally operator-(const Tally& other) const { return {sum - other.sum, count - other.count}; }
};

// Sums of values over any span of whole-numbered places. Without places, all are at 0.
class PrefixSums {
 public:
  PrefixSums(const std::vector<size_t>& instants, SeriesView places, SeriesView values) {
    std::map<double, Tally> by_place;
    auto next = by_place.begin();  // Places mostly come in order, which spares the search.
    for (const size_t i : instants) {
      const double place = places.empty() ? 0 : places[i];
      if (IsMissing(place + values[i])) continue;
      next = by_place.try_emplace(next, place);
      next->second = next->second + Tally{values[i], 1};
      ++next;
    }
    for (const auto& [place, tally] : by_place) {
      places_.push_back(place);
      before_.push_back(before_.back() + tally);
    }
  }

  Tally Near(double place, double reach) const {
    const auto before = [&](double end) {
      if (places_.empty() || !(end > places_.front())) return Tally();
      if (places_.back() - places_.front() < places_.size())  // No place is missing.
        return before_[static_cast<size_t>(
            std::fmin(std::ceil(end - places_.front()), places_.size()))];
      return before_[std::lower_bound(places_.begin(), places_.end(), end) - places_.begin()];
    };
    return before(place + reach + 0.5) - before(place - reach - 0.5);
  }

 private:
  Series places_;
  std::vector<Tally> before_{Tally()};
};

// The mean of what is in `everyone` and not in `unseen`, within `reach` of a place. If nothing is
// at the very place, it is interpolated from up to `furthest` on both sides.
double MeanNear(const PrefixSums& everyone, const PrefixSums& unseen, double place, double reach,
                double furthest) {
  const auto mean = [&](double at, double within) {
    const Tally others = everyone.Near(at, within) - unseen.Near(at, within);
    return others.count > 0 ? others.sum / others.count : kMissing;
  };
  if (IsMissing(place)) return kMissing;
  const double near = mean(place, reach);
  if (!IsMissing(near) || reach > 0 || IsMissing(mean(place, furthest))) return near;
  int before = 1;
  int after = 1;
  while (before < furthest && IsMissing(mean(place - before, 0))) ++before;
  while (after < furthest && IsMissing(mean(place + after, 0))) ++after;
  return std::lerp(mean(place - before, 0), mean(place + after, 0),
                   static_cast<double>(before) / (before + after));
}

// For each reach: the training subjects' mean near each instant's place, or `fallback` where they
// have no value there.
std::vector<Series> MeansNear(const Pairs& pairs, const DataSplit& split, SeriesView values,
                              SeriesView places, SeriesView reaches, double furthest,
                              const Series& fallback) {
  std::vector<Series> means(reaches.size(), fallback);
  const std::vector<std::vector<size_t>> of_recording = pairs.ByRecording();
  for (size_t pool = 0; pool < split.pools.size(); ++pool) {
    std::vector<size_t> pooled;
    std::multimap<size_t, size_t> recordings;  // By subject.
    for (const size_t r : split.pools[pool]) {
      Append(pooled, of_recording[r]);
      recordings.emplace(pairs.recordings[r].subject, r);
    }
    const PrefixSums everyone(pooled, places, values);
    for (const SplitFold& fold : split.folds) {
      if (fold.pool != pool) continue;
      std::vector<size_t> left_out;
      std::vector<size_t> tested;
      for (const size_t subject : fold.left_out) {
        for (auto [own, end] = recordings.equal_range(subject); own != end; ++own)
          Append(left_out, of_recording[own->second]);
      }
      for (const size_t r : fold.test) Append(tested, of_recording[r]);
      const PrefixSums unseen(left_out, places, values);
      for (size_t k = 0; k < reaches.size(); ++k) {
        for (const size_t i : tested) {
          const double mean =
              MeanNear(everyone, unseen, places.empty() ? 0 : places[i], reaches[k], furthest);
          if (!IsMissing(mean)) means[k][i] = mean;
        }
      }
    }
  }
  return means;
}

// Times of day and Unix times count from each recording's first.
Series ElapsedSeconds(const Pairs& pairs) {
  Series starts(pairs.recordings.size(), kMissing);
  for (size_t i = 0; i < pairs.size(); ++i)
    starts[pairs.recording[i]] = std::fmin(starts[pairs.recording[i]], pairs.t[i]);
  const bool is_clock = Max(Present(starts)) > 3600;
  Series seconds(pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i)
    seconds[i] = std::round(pairs.t[i] - (is_clock ? starts[pairs.recording[i]] : 0));
  return seconds;
}

std::vector<Control> GroupControls(const Pairs& pairs) {
  std::vector<Control> controls;
  for (const auto& [column, groups] : ByGroups(pairs)) {
    if (groups.size() < 2) continue;
    Series places(pairs.size());
    for (size_t g = 0; g < groups.size(); ++g) {
      for (const size_t i : groups[g].indices) places[i] = g;
    }
    controls.push_back({Control::Kind::kGroup, column, column + " mean",
                        "the mean of each " + column,
                        "the mean of the training subjects with the same " + column, places});
  }
  return controls;
}

PartialCorrelation Follow(const Pairs& pairs, const DataSplit& split, SeriesView estimates,
                          const Control& control) {
  double furthest = 0;
  const auto departures = [&](SeriesView values) {
    Series rest = MeansNear(pairs, split, values, control.places, Series{0}, furthest,
                            Series(pairs.size(), kMissing))[0];
    for (size_t i = 0; i < rest.size(); ++i) rest[i] = values[i] - rest[i];
    return rest;
  };
  Series own = departures(estimates);
  // Interpolation errs alike for the reference and for a fine clock, so it is the last resort.
  if (Present(own).size() < 5 * pairs.SubjectsWithInstants()) {
    furthest = Max(control.reaches);
    own = departures(estimates);
  }
  const Series true_ones = departures(WhereAnswered(pairs.reference, estimates));
  Series correlations;
  double all_products = 0;
  double all_squares = 0;
  for (const std::vector<size_t>& instants : pairs.BySubject()) {
    double products = 0;
    double own_squares = 0;
    double squares = 0;
    for (const size_t i : instants) {
      if (IsMissing(own[i])) continue;
      products += own[i] * true_ones[i];
      own_squares += Square(own[i]);
      squares += Square(true_ones[i]);
    }
    constexpr double kRounding = 1e-9;
    if (squares < kRounding) continue;
    correlations.push_back(products / std::sqrt((own_squares + kRounding) * squares));
    all_products += products;
    all_squares += squares;
  }
  MeanTest test = TestMean(correlations);
  test.interval = {std::max(test.interval.low, -1.0), std::min(test.interval.high, 1.0)};
  return {all_products / all_squares, test};
}

}  // namespace

Series TrainingMeans(const Pairs& pairs, const DataSplit& split, SeriesView values) {
  return MeansNear(pairs, split, values, {}, Series{0}, 0,
                   Series(pairs.size(), Mean(Present(values))))[0];
}

std::vector<Control> ControlsOf(const Pairs& pairs, const DataSplit& split) {
  const Series constant = TrainingMeans(pairs, split, pairs.reference);
  std::vector<Control> controls = {
      {Control::Kind::kConstant, "constant", "baseline", "the constant baseline",
       "the training subjects' mean"},
      {Control::Kind::kStopwatch,
       "stopwatch",
       "stopwatch",
       "a stopwatch that guesses from the elapsed time",
       "the training subjects' mean within 15 s of the same elapsed time",
       pairs.timed && pairs.SubjectsWithInstants() > 1 ? ElapsedSeconds(pairs) : Series(),
       {15, 0, 4, 60}}};
  Append(controls, GroupControls(pairs));
  for (Control& control : controls) {
    if (!control.places.empty())
      control.guesses = MeansNear(pairs, split, pairs.reference, control.places, control.reaches,
                                  Max(control.reaches), constant);
    else
      control.guesses = {control.kind == Control::Kind::kConstant ? constant
                                                                  : Series(pairs.size(), kMissing)};
  }
  return controls;
}

Series FairConstant(const Pairs& pairs, const DataSplit& split, const Estimates& estimates) {
  if (!estimates.constant.empty()) return estimates.constant;
  return TrainingMeans(pairs, split, WhereAnswered(pairs.reference, estimates.value));
}

ControlComparison AgainstControl(const Pairs& pairs, const DataSplit& split,
                                 const Estimates& estimates, const Control& control) {
  const ErrorSums total = Total(SumBySubject(pairs, estimates.value));
  if (control.kind == Control::Kind::kConstant) {
    ControlComparison comparison{
        ComparePaired(pairs, estimates.value, FairConstant(pairs, split, estimates))};
    // The others' mean leans away from each subject, so a fixed guess could beat it in all of them.
    comparison.knows_more = comparison.beaten =
        comparison.beaten && Square(total.Rmse()) < total.ReferenceVariance();
    return comparison;
  }
  ControlComparison comparison{ComparePaired(pairs, estimates.value, control.guesses[0])};
  if (control.places.empty()) return comparison;
  comparison.partial = Follow(pairs, split, estimates.value, control);
  comparison.beaten = comparison.beaten && comparison.partial.IsReal();
  for (size_t k = 1; k < control.guesses.size() && comparison.beaten; ++k)
    comparison.beaten = ComparePaired(pairs, estimates.value, control.guesses[k]).beaten;
  comparison.knows_more =
      comparison.beaten || (total.Rmse() < comparison.rmse && comparison.partial.IsShown());
  return comparison;
}

}  // namespace smartphox
