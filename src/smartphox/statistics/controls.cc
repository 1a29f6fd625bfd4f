#include "smartphox/statistics/controls.h"

#include <algorithm>
#include <map>

#include "smartphox/core/containers.h"

namespace smartphox {
namespace {

struct Tally {
  double sum = 0;
  double count = 0;

  Tally operator+(const Tally& other) const { return {sum + other.sum, count + other.count}; }
  Tally operator-(const Tally& other) const { return {sum - other.sum, count - other.count}; }
};

// Sums of values over any span of whole-numbered places. Without places, all are at 0.
class Timetable {
 public:
  Timetable(const std::vector<size_t>& instants, SeriesView places, SeriesView values) {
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

// For each reach: the training subjects' mean near each instant's place, or `fallback` where they
// have no value there.
std::vector<Series> MeansNear(const Pairs& pairs, const DataSplit& split, SeriesView values,
                              SeriesView places, SeriesView reaches, const Series& fallback) {
  std::vector<Series> means(reaches.size(), fallback);
  const std::vector<std::vector<size_t>> of_recording = pairs.ByRecording();
  for (size_t pool = 0; pool < split.pools.size(); ++pool) {
    std::vector<size_t> pooled;
    std::multimap<size_t, size_t> recordings;  // By subject.
    for (const size_t r : split.pools[pool]) {
      Append(pooled, of_recording[r]);
      recordings.emplace(pairs.recordings[r].subject, r);
    }
    const Timetable everyone(pooled, places, values);
    for (const SplitFold& fold : split.folds) {
      if (fold.pool != pool) continue;
      std::vector<size_t> left_out;
      std::vector<size_t> tested;
      for (const size_t subject : fold.left_out) {
        for (auto [own, end] = recordings.equal_range(subject); own != end; ++own)
          Append(left_out, of_recording[own->second]);
      }
      for (const size_t r : fold.test) Append(tested, of_recording[r]);
      const Timetable unseen(left_out, places, values);
      for (size_t k = 0; k < reaches.size(); ++k) {
        for (const size_t i : tested) {
          const double place = places.empty() ? 0 : places[i];
          const Tally others = everyone.Near(place, reaches[k]) - unseen.Near(place, reaches[k]);
          if (others.count > 0) means[k][i] = others.sum / others.count;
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

}  // namespace

Series TrainingMeans(const Pairs& pairs, const DataSplit& split, SeriesView values) {
  return MeansNear(pairs, split, values, {}, Series{0},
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
       "a stopwatch",
       "the training subjects' mean within 15 s of the same elapsed time",
       pairs.timed && pairs.SubjectsWithInstants() > 1 ? ElapsedSeconds(pairs) : Series(),
       {15, 0, 4, 60}}};
  for (Control& control : controls) {
    if (!control.places.empty())
      control.guesses =
          MeansNear(pairs, split, pairs.reference, control.places, control.reaches, constant);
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

Contest AgainstControl(const Pairs& pairs, const DataSplit& split, const Estimates& estimates,
                       const Control& control) {
  if (control.kind == Control::Kind::kConstant) {
    Contest contest = Compete(pairs, estimates.value, FairConstant(pairs, split, estimates));
    // The others' mean leans away from each subject, so a fixed guess could beat it in all of them.
    const ErrorSums total = Total(SumBySubject(pairs, estimates.value));
    contest.beaten = contest.beaten && Square(total.Rmse()) < total.ReferenceVariance();
    return contest;
  }
  Contest contest = Compete(pairs, estimates.value, control.guesses[0]);
  for (size_t k = 1; k < control.guesses.size() && contest.beaten; ++k)
    contest.beaten = Compete(pairs, estimates.value, control.guesses[k]).beaten;
  return contest;
}

}  // namespace smartphox
