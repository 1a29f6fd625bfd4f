#include "smartphox/oximetry/weighted_cells.h"

#include <algorithm>
#include <map>

#include "smartphox/oximetry/piece_fit.h"

namespace smartphox {
namespace {

// Cells truly differ in their ratio, by 5 % or more in real clips. So all that are measured better
// than that count alike, as in a random-effects mean, and the result does not follow the weights.
constexpr double kCellSpread = 0.05;

// Drift is the mean square change of a cell's log ratio over this many pieces. It takes longer to
// stand clear of the noise of cells that are pooled over `kNoisySpan` or more.
constexpr size_t kDriftLag = 3;
constexpr size_t kNoisyDriftLag = 4;
constexpr double kNoisySpan = 1.5;
constexpr double kStepsTolerated = 1.3;  // Times the mean square change of a random walk.
constexpr double kSteadyShare = 0.1;     // Of the cells: they show how much of it SpO2 explains.
constexpr double kSlightDrift = 0.02 * 0.02;
constexpr double kDriftTolerated = 2.5;  // Times that, in excess, halves a cell's weight.

// Where the pieces are this calm, the middle five are enough.
constexpr double kCalm = 0.02;
constexpr size_t kFewestPieces = 5;

using Pieces = std::vector<const PieceFit*>;

struct Weighing {
  Series weights;      // By cell.
  Series precision;    // By cell, summed over the pieces.
  double discord = 0;  // The cells' mean excess drift.
};

// By cell: the mean square change of its neighbourhood's log ratio over `lag` pieces, and how much
// of that the pieces' misfit explains.
struct Change {
  Change(const Pieces& pieces, size_t lag) : square(pieces[0]->log_ratio.size()), noise(square) {
    for (size_t i = lag; i < pieces.size(); ++i) {
      const PieceFit& early = *pieces[i - lag];
      const PieceFit& late = *pieces[i];
      for (size_t cell = 0; cell < square.size(); ++cell) {
        const double trust = 1 / (early.imprecision[cell] + late.imprecision[cell]);
        square[cell] += trust * Square(late.log_ratio[cell] - early.log_ratio[cell]);
        noise[cell] += trust;
      }
    }
    for (size_t cell = 0; cell < square.size(); ++cell) {
      const double share = 1 / noise[cell];
      square[cell] *= share;
      noise[cell] = share * ((pieces.size() - lag) / kSamplesPerPiece);
    }
  }

  Series square;
  Series noise;
};

// The drift that the steadiest cells, with `kSteadyShare` of the weight, stay within.
double SteadyDrift(const Series& drift, const Series& weights) {
  std::vector<std::pair<double, double>> left(drift.size());
  for (size_t cell = 0; cell < drift.size(); ++cell) left[cell] = {drift[cell], weights[cell]};
  std::ranges::make_heap(left, std::greater());
  for (double wanted = kSteadyShare * Sum(weights); left[0].second < wanted; left.pop_back()) {
    wanted -= left[0].second;
    std::ranges::pop_heap(left, std::greater());
  }
  return left[0].first;
}

// How much more each cell's ratio moves than the steadiest cells' and its own noise explain.
void WeighDrift(const Pieces& pieces, Weighing& weighing) {
  Series& weights = weighing.weights;
  double span = 0;
  for (const PieceFit* piece : pieces) span += piece->span;
  span /= pieces.size();
  const size_t lag = span < kNoisySpan ? kDriftLag : kNoisyDriftLag;
  if (pieces.size() <= lag) return;
  const Change drift(pieces, lag);
  // Pooling removes no noise that neighbours share, as they do when a real finger moves. That shows
  // from one piece to the next, and a change is drift only beyond what such steps add up to.
  const Series steps = span > 1 ? Change(pieces, 1).square : Series(weights.size());
  const double steps_counted = kStepsTolerated * lag * (1 - 1 / span);
  const double steady = SteadyDrift(drift.square, weights);
  // The noisier the cells, the less of the steadiest ones' change is SpO2's.
  const double tolerated = kDriftTolerated * (steady + kSlightDrift) / Square(span);
  const double total = Sum(weights);
  for (size_t cell = 0; cell < weights.size(); ++cell) {
    const double noise = drift.noise[cell] / span + steps_counted * steps[cell];
    const double excess = std::max(0.0, drift.square[cell] - steady - noise);
    weighing.discord += weights[cell] / total * excess;
    weights[cell] /= 1 + weights[cell] * Square(excess / tolerated);
  }
}

// `weights` is 1 for a usable cell and 0 for the others.
Weighing Weigh(const Pieces& pieces, Series weights) {
  Weighing weighing{.precision = Series(weights.size())};
  for (const PieceFit* piece : pieces) {
    for (size_t cell = 0; cell < weights.size(); ++cell)
      weighing.precision[cell] += piece->precision[cell];
  }
  for (size_t cell = 0; cell < weights.size(); ++cell)
    weights[cell] /= 1 + 1 / (weighing.precision[cell] * kSamplesPerPiece * Square(kCellSpread));
  weighing.weights = std::move(weights);
  WeighDrift(pieces, weighing);
  const double total = Sum(weighing.weights);
  for (double& weight : weighing.weights) weight /= total;
  return weighing;
}

// One channel's AC / DC in each piece. A cell that is disturbed in a piece is stood in for by the
// others, scaled by its usual size, so that the mix of cells stays that of the weights.
Series Pool(const Pieces& pieces, Series PieceFit::*channel, const Weighing& weighing) {
  const Series& weights = weighing.weights;
  Series sizes;  // Of the pulse in each piece.
  for (const PieceFit* piece : pieces) {
    const Series& amplitudes = piece->*channel;
    double sum = 0;
    double total = 0;
    for (size_t cell = 0; cell < weights.size(); ++cell) {
      sum += weights[cell] * piece->precision[cell] * amplitudes[cell];
      total += weights[cell] * piece->precision[cell];
    }
    sizes.push_back(sum > 0 ? sum / total : kMissing);
  }
  Series usual(weights.size());
  for (size_t i = 0; i < pieces.size(); ++i) {
    if (IsMissing(sizes[i])) continue;
    const Series& amplitudes = pieces[i]->*channel;
    const double scale = 1 / sizes[i];
    for (size_t cell = 0; cell < weights.size(); ++cell)
      usual[cell] += pieces[i]->precision[cell] * amplitudes[cell] * scale;
  }
  Series shares(weights.size());
  for (size_t cell = 0; cell < weights.size(); ++cell) {
    usual[cell] /= weighing.precision[cell];
    shares[cell] = weights[cell] / weighing.precision[cell];
  }
  const double mix = Dot(weights, usual);
  for (size_t i = 0; i < pieces.size(); ++i) {
    const Series& amplitudes = pieces[i]->*channel;
    double found = 0;
    double expected = 0;
    for (size_t cell = 0; cell < weights.size(); ++cell) {
      found += shares[cell] * pieces[i]->precision[cell] * amplitudes[cell];
      expected += shares[cell] * pieces[i]->precision[cell] * usual[cell];
    }
    const double pooled = mix * found / expected;
    sizes[i] = !IsMissing(sizes[i]) && pooled > 0 && std::isfinite(pooled) ? pooled : kMissing;
  }
  return sizes;
}

// The median of the pieces' ratios passes over movement. Where they are smooth there is none, and
// their mean evens out drift better. Both flatten a quick dip, so where the cells agree as well,
// the pieces around `centre` are enough.
double MiddleRatio(const Series& ratios, size_t centre, double discord) {
  const double median = Median(Present(ratios));
  if (ratios.size() <= kFewestPieces || IsMissing(Sum(ratios))) return median;
  const double unrest = Square(Median(Absolute(Differences(Differences(ratios)))) / median);
  const auto calm = [](double square) { return 1 / (1 + square / Square(kCalm)); };
  const size_t first =
      std::clamp(centre, kFewestPieces / 2, ratios.size() - 1 - kFewestPieces / 2) -
      kFewestPieces / 2;
  const double of_all = std::lerp(median, Mean(ratios), calm(unrest));
  const double of_few = Median(SeriesView(ratios).subspan(first, kFewestPieces));
  return std::lerp(of_all, of_few, calm(unrest + discord));
}

class CellWeigher {
 public:
  CellWeigher(const RrMap& map, const Windowing& windowing) : map_(map), windowing_(windowing) {}

  struct Result {
    double ratio = kMissing;
    Series weights;
  };

  // Quickest for seconds in order.
  Result At(size_t second) {
    const FeatureOptions& options = windowing_.options();
    const auto [begin, end] = map_.RunAround(second, options.depth);
    Series usable(map_.ratios.width(), 1);
    for (size_t at = begin; at < end; ++at) {
      const size_t slot = windowing_.Slot(at);
      for (size_t cell = 0; cell < usable.size(); ++cell) {
        if (IsMissing(map_.ratios.Row(at)[cell]) || !map_.IsSound(slot, cell)) usable[cell] = 0;
      }
    }
    if (Sum(usable) == 0) return {};
    // The pieces within those windows. Of an even number, the furthest is left out.
    const auto reach = static_cast<size_t>((options.window_s - kCellPieceS) / 2);
    const size_t centre = windowing_.Slot(second);
    size_t first = windowing_.Slot(begin) - reach;
    size_t last = windowing_.Slot(end - 1) + reach;
    if ((last - first) % 2 == 1) centre - first > last - centre ? ++first : --last;
    const Pieces pieces = PiecesFrom(first, last);
    Weighing weighing = Weigh(pieces, std::move(usable));
    Series ratios = Pool(pieces, &PieceFit::upper, weighing);
    const Series lower = Pool(pieces, &PieceFit::lower, weighing);
    for (size_t i = 0; i < ratios.size(); ++i) ratios[i] /= lower[i];
    const double ratio = MiddleRatio(ratios, centre - first, weighing.discord);
    return IsMissing(ratio) ? Result() : Result{ratio, std::move(weighing.weights)};
  }

 private:
  Pieces PiecesFrom(size_t first, size_t last) {
    fits_.erase(fits_.begin(), fits_.lower_bound(first));
    Pieces pieces;
    for (size_t slot = first; slot <= last; ++slot)
      pieces.push_back(&fits_.try_emplace(slot, map_, windowing_, slot).first->second);
    return pieces;
  }

  const RrMap& map_;
  const Windowing& windowing_;
  std::map<size_t, PieceFit> fits_;  // By slot.
};

}  // namespace

Features WeightedCellsRatio(const RrMap& map, const Windowing& windowing) {
  CellWeigher weigher(map, windowing);
  Features features(map.ratios, 1);
  for (const size_t second : windowing.usable()) {
    if (!features.Has(second)) continue;
    const double ratio = weigher.At(second).ratio;
    features.Set(second, ratio);
    if (IsMissing(ratio)) features.Decline(second, kNoLastingCell);
  }
  return features;
}

Series CellWeightsAt(const RrMap& map, const Windowing& windowing, size_t second) {
  return CellWeigher(map, windowing).At(second).weights;
}

}  // namespace smartphox
