#include "smartphox/statistics/tracking.h"

#include <algorithm>
#include <utility>

namespace smartphox {
namespace {

constexpr ptrdiff_t kEarliestS = -30;
constexpr ptrdiff_t kLatestS = 60;
constexpr double kLeastTracking = 0.2;

// Sums of products about the means of each run of pairs.
class CentredSums {
 public:
  void Add(double x, double y) {
    if (IsMissing(x + y)) return;
    run_ = {run_[0] + 1, run_[1] + x, run_[2] + y};
    xx_ += x * x;
    yy_ += y * y;
    xy_ += x * y;
  }

  void EndRun() {
    const auto [n, x, y] = std::exchange(run_, {});
    if (n == 0) return;
    count_ += n;
    xx_ -= x * x / n;
    yy_ -= y * y / n;
    xy_ -= x * y / n;
  }

  double count() const { return count_; }
  double R() const {
    return std::fmin(xx_, yy_) > 1e-7 * count_ ? xy_ / std::sqrt(xx_ * yy_) : kMissing;
  }

 private:
  std::array<double, 3> run_{};
  double count_ = 0, xx_ = 0, yy_ = 0, xy_ = 0;
};

// One recording's pairs, at each lag from kEarliestS.
void AddAtEveryLag(const Pairs& pairs, SeriesView estimates, const std::vector<size_t>& instants,
                   std::vector<CentredSums>& by_lag) {
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
  for (const size_t i : instants) {
    first = std::fmin(first, pairs.t[i]);
    last = std::fmax(last, pairs.t[i]);
  }
  if (!(last > first && last - first < 10.0 * instants.size())) return;  // Too sparse to tell.
  const ptrdiff_t seconds = std::lround(last - first) + 1;
  Series own(seconds, kMissing);
  Series reference = own;
  for (const size_t i : instants) {
    if (IsMissing(pairs.t[i])) continue;
    own[std::lround(pairs.t[i] - first)] = estimates[i] - pairs.reference[0];
    reference[std::lround(pairs.t[i] - first)] = pairs.reference[i] - pairs.reference[0];
  }
  for (ptrdiff_t lag = kEarliestS; lag <= kLatestS; ++lag) {
    CentredSums sums = by_lag[lag - kEarliestS];
    for (ptrdiff_t s = std::max<ptrdiff_t>(0, -lag); s < std::min(seconds, seconds - lag); ++s)
      sums.Add(own[s], reference[s + lag]);
    sums.EndRun();
    by_lag[lag - kEarliestS] = sums;
  }
}

}  // namespace

Tracking MeasureTracking(const Pairs& pairs, SeriesView estimates) {
  CentredSums within;
  for (const std::vector<size_t>& instants : pairs.BySubject()) {
    // About a typical value, so that the squares keep their digits.
    for (const size_t i : instants)
      within.Add(estimates[i] - pairs.reference[0], pairs.reference[i] - pairs.reference[0]);
    within.EndRun();
  }
  Tracking tracking{within.R()};
  if (!pairs.timed) return tracking;
  std::vector<CentredSums> by_lag(kLatestS - kEarliestS + 1);
  for (const std::vector<size_t>& instants : pairs.ByRecording())
    AddAtEveryLag(pairs, estimates, instants, by_lag);
  const CentredSums& unlagged = by_lag[-kEarliestS];
  tracking.best_r = unlagged.R();
  std::vector<ptrdiff_t> lags;  // A match on a sliver of overlap is likely to be chance.
  for (ptrdiff_t lag = kEarliestS; lag <= kLatestS; ++lag) {
    const CentredSums& sums = by_lag[lag - kEarliestS];
    if (2 * sums.count() >= unlagged.count() && !IsMissing(sums.R())) lags.push_back(lag);
  }
  const auto r_at = [&](ptrdiff_t lag) { return by_lag[lag - kEarliestS].R(); };
  const auto best = std::ranges::max_element(lags, {}, r_at);
  if (best == lags.begin() || best + 1 == lags.end() || r_at(*best) < kLeastTracking)
    return tracking;
  tracking.lag_s = *best;
  tracking.best_r = r_at(*best);
  tracking.unexplained_at_lag =
      (1 - Square(r_at(*best))) / (1 - Square(std::fmax(unlagged.R(), 0)));
  return tracking;
}

}  // namespace smartphox
