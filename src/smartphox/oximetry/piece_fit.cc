#include "smartphox/oximetry/piece_fit.h"

#include <algorithm>
#include <numeric>

namespace smartphox {
namespace {

constexpr size_t kMedianCells = 15;  // Enough for a first guess.
// Of the waveform's size. Less than this is no pulse.
constexpr double kLeastPartialCorrelation = 0.05;
constexpr double kWantedRatioError = 0.06;  // Of a neighbourhood's ratio in one piece.

// One channel of a piece.
class ChannelPiece {
 public:
  // `sound` is the cells that make the waveform, and is not empty.
  ChannelPiece(const CellPulses& pulses, const Windowing& windowing, size_t slot,
               const std::vector<size_t>& sound)
      : rows_(pulses.Piece(windowing, slot)), stride_(pulses.stride) {
    const auto [begin, end] = windowing.Span(slot, kCellPieceS);
    waveform_.resize(end - begin);
    for (size_t cell = 0; cell < pulses.stride; ++cell) {
      const float level = pulses.piece_dc[slot * pulses.stride + cell];
      scales_.push_back(level > 1e-3F ? 1 / level : 0);
    }
    TakeMedian(sound);
    Regress();
    TakeWeightedMean(sound);
    Regress();
  }

  double Amplitude(size_t cell) const { return slopes_[cell] * size_; }
  double LeastAmplitude() const { return kLeastPartialCorrelation * size_; }
  // Residual power over the waveform's, and more for a cell that hardly follows it. Dividing by
  // every cell's own fit would favour those that noise has made larger.
  double Misfit(size_t cell) const {
    return residuals_[cell] / Square(std::clamp(3 * slopes_[cell], kLeastPartialCorrelation, 1.0));
  }

 private:
  const float* Row(size_t i) const { return rows_ + i * stride_; }

  void TakeMedian(const std::vector<size_t>& sound) {
    // An exchange sort, which has no branches and so takes all samples at once.
    const size_t count = std::min(kMedianCells, sound.size());
    const size_t length = waveform_.size();
    std::vector<float> waves(count * length);
    for (size_t k = 0; k < count; ++k) {
      const size_t cell = sound[(2 * k + 1) * sound.size() / (2 * count)];
      for (size_t i = 0; i < length; ++i) waves[k * length + i] = Row(i)[cell] * scales_[cell];
    }
    for (size_t k = 0; k <= count / 2; ++k) {
      for (size_t other = k + 1; other < count; ++other) {
        for (size_t i = 0; i < length; ++i) {
          const float a = waves[k * length + i];
          const float b = waves[other * length + i];
          waves[k * length + i] = std::min(a, b);
          waves[other * length + i] = std::max(a, b);
        }
      }
    }
    std::copy_n(waves.data() + count / 2 * length, length, waveform_.begin());
  }

  void TakeWeightedMean(const std::vector<size_t>& sound) {
    Series residuals;
    for (const size_t cell : sound) residuals.push_back(residuals_[cell]);
    const double usual = Quantile(residuals, 0.25) + 1e-6;
    Series shares(scales_.size());
    for (const size_t cell : sound)
      shares[cell] = std::max(0.0, slopes_[cell]) / (residuals_[cell] + usual);
    const double total = Sum(shares) + kTiny;
    std::vector<float> weights(scales_.size());
    for (const size_t cell : sound)
      weights[cell] = static_cast<float>(shares[cell] / total) * scales_[cell];
    for (size_t i = 0; i < waveform_.size(); ++i) {
      const float* row = Row(i);
      std::array<float, kPackSize> sums{};
      for (size_t first = 0; first < weights.size(); first += kPackSize) {
        for (size_t lane = 0; lane < kPackSize; ++lane)
          sums[lane] += weights[first + lane] * row[first + lane];
      }
      waveform_[i] = std::accumulate(sums.begin(), sums.end(), 0.0F);
    }
  }

  void Regress() {
    const double energy =
        std::inner_product(waveform_.begin(), waveform_.end(), waveform_.begin(), kTiny);
    size_ = std::sqrt(energy / std::max<size_t>(1, waveform_.size()));
    std::vector<float> products(scales_.size());
    std::vector<float> squares(scales_.size());
    SumProducts(Row(0), waveform_, products, squares);
    slopes_.resize(products.size());
    residuals_.resize(products.size());
    for (size_t cell = 0; cell < products.size(); ++cell) {
      const double scale = scales_[cell] / energy;
      slopes_[cell] = products[cell] * scale;
      residuals_[cell] =
          std::max(0.0, squares[cell] * scale * scales_[cell] - Square(slopes_[cell]));
    }
  }

  const float* rows_;
  size_t stride_;
  std::vector<float> waveform_;
  double size_ = 0;  // The waveform's root mean square.
  // By cell.
  std::vector<float> scales_;
  Series slopes_;
  Series residuals_;  // As shares of the waveform's power.
};

// The cells that are neither clipped nor black around a slot, or all if there are none.
std::vector<size_t> SoundCells(const RrMap& map, size_t slot) {
  std::vector<size_t> all(map.ratios.width());
  std::iota(all.begin(), all.end(), 0);
  std::vector<size_t> sound = all;
  std::erase_if(sound, [&](size_t cell) { return !map.IsSound(slot, cell); });
  return sound.empty() ? all : sound;
}

// Replaces each of `count` values, `step` apart, by the sum of all of them, each faded by `fade`
// for every step of its distance. The cost does not depend on how far that reaches.
void SumAlong(double* values, ptrdiff_t count, ptrdiff_t step, double fade) {
  for (ptrdiff_t i = 1; i < count; ++i) values[i * step] += fade * values[(i - 1) * step];
  for (ptrdiff_t i = count - 2; i >= 0; --i)
    values[i * step] = (1 - fade * fade) * values[i * step] + fade * values[(i + 1) * step];
}

// The shares of a cell's neighbours add up to the square of `span`, its own being 1.
void SumNeighbours(const CellGrid& grid, double span, Series& values) {
  const double fade = (span - 1) / (span + 1);
  for (ptrdiff_t row = 0; row < grid.rows; ++row)
    SumAlong(&values[row * grid.columns], grid.columns, 1, fade);
  for (int column = 0; column < grid.columns; ++column)
    SumAlong(&values[column], grid.rows, grid.columns, fade);
}

void PoolNeighbours(const CellGrid& grid, const std::vector<size_t>& sound, PieceFit& fit) {
  Series trust(fit.precision.size(), kTiny);
  for (const size_t cell : sound) trust[cell] = fit.precision[cell];
  const double error = std::sqrt(sound.size() / (kSamplesPerPiece * Sum(trust)));
  if (error <= kWantedRatioError) return;
  fit.span = error / kWantedRatioError;
  for (size_t cell = 0; cell < trust.size(); ++cell) fit.log_ratio[cell] *= trust[cell];
  SumNeighbours(grid, fit.span, fit.log_ratio);
  SumNeighbours(grid, fit.span, trust);
  for (size_t cell = 0; cell < trust.size(); ++cell) {
    fit.imprecision[cell] = 1 / trust[cell];
    fit.log_ratio[cell] *= fit.imprecision[cell];
  }
}

}  // namespace

PieceFit::PieceFit(const RrMap& map, const Windowing& windowing, size_t slot) {
  const std::vector<size_t> sound = SoundCells(map, slot);
  const ChannelPiece above(map.numerator, windowing, slot, sound);
  const ChannelPiece below(map.denominator, windowing, slot, sound);
  const size_t count = map.ratios.width();
  for (Series* values : {&upper, &lower, &precision, &log_ratio, &imprecision})
    values->resize(count);
  for (size_t cell = 0; cell < count; ++cell) {
    upper[cell] = above.Amplitude(cell);
    lower[cell] = below.Amplitude(cell);
    log_ratio[cell] = std::log(std::max(upper[cell], above.LeastAmplitude()) /
                               std::max(lower[cell], below.LeastAmplitude()));
    imprecision[cell] = above.Misfit(cell) + below.Misfit(cell);
  }
  Series misfits;
  misfits.reserve(sound.size());
  for (const size_t cell : sound) misfits.push_back(imprecision[cell]);
  const double usual = Quantile(misfits, 0.25) + 1e-5;
  for (size_t cell = 0; cell < count; ++cell) {
    imprecision[cell] += usual;
    precision[cell] = 1 / imprecision[cell];
  }
  PoolNeighbours(windowing.trace().grid, sound, *this);
}

}  // namespace smartphox
