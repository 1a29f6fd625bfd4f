#include "smartphox/statistics/screening.h"

#include <algorithm>
#include <array>

namespace smartphox {
namespace {

// The answered instants in the order of their estimates, so that one sort serves every curve.
struct Ranked {
  Ranked() = default;
  Ranked(const Pairs& pairs, SeriesView estimates) {
    std::vector<std::tuple<double, double, size_t>> cases;
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (!IsMissing(estimates[i]))
        cases.emplace_back(estimates[i], pairs.reference[i], pairs.recording[i]);
    }
    std::sort(cases.begin(), cases.end(),
              [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
    for (const auto& [value, truth, r] : cases) {
      Add(value, truth);
      recording.push_back(r);
      subject.push_back(pairs.recordings[r].subject);
    }
  }

  void Add(double value, double truth) {
    estimate.push_back(value);
    reference.push_back(truth);
  }

  Series estimate;
  Series reference;
  std::vector<size_t> recording;
  std::vector<size_t> subject;
};

template <typename Boundary>
Calls Call(const Ranked& cases, size_t subjects, double level, const Boundary& boundary_of) {
  Calls calls{0, Share(subjects), Share(subjects)};
  for (size_t i = 0; i < cases.subject.size(); ++i) {
    const double boundary = boundary_of(cases.recording[i]);
    if (IsMissing(boundary)) continue;
    const bool is_low = cases.reference[i] < level;
    (is_low ? calls.sensitivity : calls.specificity)
        .Add(cases.subject[i], (cases.estimate[i] < boundary) == is_low);
    calls.boundary += boundary;
  }
  calls.boundary /= Sum(calls.sensitivity.cases) + Sum(calls.specificity.cases);
  return calls;
}

// From each case's place among those of the other side, summed by subject (Obuchowski 1997).
Interval AucInterval(const Ranked& cases, const Screening& screening) {
  const Calls& calls = screening.at_level;
  const std::array totals = {Sum(calls.sensitivity.cases), Sum(calls.specificity.cases)};
  const auto side_of = [&](size_t i) -> size_t {
    return cases.reference[i] < screening.level ? 0 : 1;
  };
  Series influence(calls.sensitivity.cases.size());
  std::array<double, 2> below{};
  for (size_t begin = 0, end = 0; begin < cases.subject.size(); begin = end) {
    std::array<double, 2> tied{};
    while (end < cases.subject.size() && cases.estimate[end] == cases.estimate[begin])
      ++tied[side_of(end++)];
    const std::array places = {1 - (below[1] + tied[1] / 2) / totals[1],
                               (below[0] + tied[0] / 2) / totals[0]};
    for (size_t i = begin; i < end; ++i)
      influence[cases.subject[i]] += (places[side_of(i)] - screening.auc) / totals[side_of(i)];
    below = {below[0] + tied[0], below[1] + tied[1]};
  }
  std::array<double, 2> subjects{};
  double variance = 0;
  for (size_t subject = 0; subject < influence.size(); ++subject) {
    subjects[0] += calls.sensitivity.cases[subject] > 0 ? 1 : 0;
    subjects[1] += calls.specificity.cases[subject] > 0 ? 1 : 0;
    variance += Square(influence[subject]);
  }
  const double fewer = Min(subjects);
  return ShareInterval(screening.auc, std::sqrt(variance * fewer / (fewer - 1)), fewer,
                       Sum(totals));
}

// To about a hundred points, the last among them.
void Thin(std::vector<RocPoint>& curve) {
  std::vector<RocPoint> kept;
  double drawn = -1;  // How far along the curve the last one is.
  for (const RocPoint& point : curve) {
    const double along = 1 - point.specificity + point.sensitivity;
    if (along - drawn < 0.02 && &point != &curve.back()) continue;
    kept.push_back(point);
    drawn = along;
  }
  curve = std::move(kept);
}

}  // namespace

std::vector<Screening> Screen(const Pairs& pairs, const Estimates& estimates) {
  const size_t subjects = pairs.subjects.size();
  const Ranked cases(pairs, estimates.value);
  std::vector<Ranked> by_subject(subjects);
  for (size_t i = 0; i < cases.subject.size(); ++i)
    by_subject[cases.subject[i]].Add(cases.estimate[i], cases.reference[i]);
  std::vector<Screening> all;
  for (size_t k = 0; k < kScreeningLevels.size(); ++k) {
    const double level = kScreeningLevels[k];
    const auto tuned = [&](size_t recording) {
      return estimates.boundaries.empty() ? kMissing : estimates.boundaries[recording][k];
    };
    Screening screening{level, Call(cases, subjects, level, [&](size_t) { return level; }),
                        Call(cases, subjects, level, tuned),
                        RocCurve(cases.reference, cases.estimate, level)};
    screening.auc = AreaUnder(screening.curve);
    if (!screening.curve.empty()) screening.auc_interval = AucInterval(cases, screening);
    Thin(screening.curve);
    Series areas;
    for (const Ranked& own : by_subject)
      areas.push_back(AreaUnder(RocCurve(own.reference, own.estimate, level)));
    screening.mean_subject_auc = Mean(Present(areas));
    all.push_back(std::move(screening));
  }
  return all;
}

std::vector<PerLevel> TuneBoundaries(const Pairs& pairs, const DataSplit& split,
                                     SeriesView estimates) {
  const Ranked cases(pairs, estimates);
  std::vector<PerLevel> boundaries(pairs.recordings.size());
  Series others(cases.subject.size());
  const DataSplit coarse = split.Coarsened(kMostTuningFolds);
  for (const SplitFold& fold : coarse.folds) {
    std::vector<bool> trains(pairs.recordings.size());
    for (const size_t r : split.pools[fold.pool])
      trains[r] = fold.TrainsOn(pairs.recordings[r].subject);
    for (size_t i = 0; i < others.size(); ++i)
      others[i] = trains[cases.recording[i]] ? cases.estimate[i] : kMissing;
    for (size_t k = 0; k < kScreeningLevels.size(); ++k) {
      const double boundary = BestBoundary(cases.reference, others, kScreeningLevels[k]);
      for (const size_t r : fold.test) boundaries[r][k] = boundary;
    }
  }
  return boundaries;
}

Share MissedHypoxaemia(const Pairs& pairs, SeriesView estimates) {
  Share missed(pairs.subjects.size());
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (pairs.reference[i] < kHypoxaemicSpo2 && !IsMissing(estimates[i]))
      missed.Add(pairs.Subject(i), estimates[i] >= kReassuringSpo2);
  }
  return missed;
}

Share OccultHypoxaemia(const Pairs& pairs, SeriesView estimates) {
  Share occult(pairs.subjects.size());
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (estimates[i] >= kReassuringSpo2 && estimates[i] <= 96)
      occult.Add(pairs.Subject(i), pairs.reference[i] < kHypoxaemicSpo2);
  }
  return occult;
}

}  // namespace smartphox
