#include "smartphox/vitals/beats/beat_model.h"

#include <Eigen/Core>
#include <algorithm>

#include "smartphox/dsp/least_squares.h"
#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/vitals/pulse_wave.h"

namespace smartphox {
namespace {

// The samples of the shape before its rise, and in all. The band-pass spreads it both ways.
constexpr ptrdiff_t kShapeLead = 60;
constexpr ptrdiff_t kShapeLength = 180;
constexpr auto kStride = static_cast<ptrdiff_t>(kThinning);
constexpr ptrdiff_t kNoiseOrder = 4;
constexpr double kDrainS = 0.3;

Eigen::Map<const Eigen::VectorXd> Read(SeriesView values) {
  return {values.data(), std::ssize(values)};
}
Eigen::Map<Eigen::VectorXd> Write(std::span<double> values) {
  return {values.data(), std::ssize(values)};
}

// Calls `use` with each index into a signal of every `stride`th sample that a copy at `at` covers,
// and with that into the shape.
template <typename Use>
void Cover(size_t at, ptrdiff_t stride, ptrdiff_t size, const Use& use) {
  const ptrdiff_t origin = static_cast<ptrdiff_t>(at) - kShapeLead;
  const ptrdiff_t end = std::min(size, (origin + kShapeLength + stride - 1) / stride);
  for (ptrdiff_t k = std::max<ptrdiff_t>(0, origin + stride - 1) / stride; k < end; ++k)
    use(k, k * stride - origin);
}

Series Unexplained(Series signal, ptrdiff_t stride, const Series& shape,
                   const std::vector<Rise>& rises) {
  for (const Rise& rise : rises) {
    Cover(rise.at, stride, std::ssize(signal),
          [&](ptrdiff_t k, ptrdiff_t lag) { signal[k] -= rise.size * shape[lag]; });
  }
  return signal;
}

// A bell of inflow that drains away, as the waveform's filter leaves it.
Series PulseTemplate(double centre, double sd) {
  constexpr ptrdiff_t kRoom = kShapeLength / 2;
  const double kept = std::exp(-1 / (kDrainS * kWaveRateHz));
  Series surge(kShapeLength + 2 * kRoom);
  for (ptrdiff_t i = 1; i < std::ssize(surge); ++i) {
    const double z = (i - kRoom - kShapeLead - centre) / sd;
    surge[i] = kept * surge[i - 1] + (std::abs(z) < 5 ? std::exp(-z * z / 2) / sd : 0);
  }
  surge = InWaveBand(surge);
  return {surge.begin() + kRoom, surge.end() - kRoom};
}

Series Whitened(SeriesView signal, const Series& whitener, size_t stride) {
  Series white(signal.size());
  for (size_t k = 0; k < whitener.size() && k * stride < signal.size(); ++k) {
    const size_t count = signal.size() - k * stride;
    Write(std::span(white).last(count)) += whitener[k] * Read(signal.first(count));
  }
  return white;
}

// From lag 0, with zeros beyond the signal.
Series Autocorrelation(SeriesView signal, size_t lags) {
  Series sums(lags);
  for (size_t lag = 0; lag < std::min(lags, signal.size()); ++lag)
    sums[lag] = Read(signal.subspan(lag)).dot(Read(signal.first(signal.size() - lag)));
  return sums;
}

// The filter that leaves what the samples before cannot predict, by the Yule-Walker equations.
Series WhitenerOf(const Series& autocorrelation) {
  Series toeplitz(kNoiseOrder * kNoiseOrder);
  for (ptrdiff_t i = 0; i < std::ssize(toeplitz); ++i) {
    const ptrdiff_t lag = std::abs(i / kNoiseOrder - i % kNoiseOrder);
    toeplitz[i] = autocorrelation[lag];
    if (lag == 0) toeplitz[i] += 0.01 * autocorrelation[0] + kTiny;  // No band is free of noise.
  }
  Series whitener = {1};
  for (const double weight : SolveSymmetric(toeplitz, SeriesView(autocorrelation).subspan(1)))
    whitener.push_back(-weight);
  return whitener;
}

// 1 up to the usual noise, and less in proportion where there is more.
Series WeightsOf(const Series& noise) {
  Series weights = RunningRms(noise, std::lround(0.6 * kSpectrumRateHz));
  const double usual = Median(EveryNth(weights, 10)) + kTiny;
  for (double& weight : weights) weight = usual / std::max(usual, weight);
  return weights;
}

// Keeps, for each sample, the size of the copy there that would best explain what the rises leave.
class Pursuit {
 public:
  Pursuit(const Series& white, const Series& shape, ptrdiff_t soonest, std::vector<Rise> rises)
      : soonest_(soonest), rises_(std::move(rises)), sizes_(kStride * white.size()) {
    const Series half = Autocorrelation(shape, kShapeLength);
    const double energy = half[0] + kTiny;
    overlap_.assign(half.rbegin(), half.rend() - 1);
    overlap_.insert(overlap_.end(), half.begin(), half.end());
    Write(overlap_) /= energy;
    Series padded(white.size() + kShapeLength / kStride + 1);
    std::ranges::copy(white, padded.begin() + kShapeLead / kStride);
    for (ptrdiff_t phase = 0; phase < kStride; ++phase) {
      Series taps = EveryNth(SeriesView(shape).subspan(phase), kStride);
      Write(taps) *= kStride / energy;
      for (ptrdiff_t k = phase > 0 ? 1 : 0; k * kStride - phase < std::ssize(sizes_); ++k)
        sizes_[k * kStride - phase] = Read(taps).dot(Read({&padded[k], taps.size()}));
    }
    for (const Rise& rise : rises_) Take(rise.at, rise.size);
  }

  const std::vector<Rise>& rises() const { return rises_; }
  double UsualMisfit() const { return Median(Absolute(EveryNth(sizes_, 7))); }

  // Moves and scales each rise in turn, and drops those that are no larger than `least`.
  void Refine(double least) {
    constexpr ptrdiff_t kStep = 6;
    std::vector<Rise> kept;
    for (size_t i = 0; i < rises_.size(); ++i) {
      const Rise& rise = rises_[i];
      const auto at = static_cast<ptrdiff_t>(rise.at);
      const ptrdiff_t from = kept.empty() ? 0 : static_cast<ptrdiff_t>(kept.back().at) + soonest_;
      const ptrdiff_t to = i + 1 < rises_.size()
                               ? static_cast<ptrdiff_t>(rises_[i + 1].at) - soonest_
                               : std::ssize(sizes_) - 1;
      Rise best{.size = least};
      for (ptrdiff_t k = std::max(from, at - kStep); k <= std::min(to, at + kStep); ++k) {
        const double size = sizes_[k] + rise.size * overlap_[kShapeLength - 1 + k - at];
        if (size > best.size) best = {static_cast<size_t>(k), size};
      }
      const bool stays = best.size > least;
      if (stays && best.at == rise.at && std::abs(best.size - rise.size) < 0.1 * least) {
        best.size = rise.size;  // Not worth the time.
      } else {
        Take(rise.at, -rise.size);
        if (stays) Take(best.at, best.size);
      }
      if (stays) kept.push_back(best);
    }
    rises_ = std::move(kept);
  }

  // A dense chain of copies can make any wave, so those under `strong` need more room.
  void Add(double least, double strong) {
    std::vector<Rise> all;
    auto next = rises_.begin();
    for (const size_t at : FindPeaks(sizes_, soonest_, least)) {
      for (; next != rises_.end() && next->at <= at; ++next) all.push_back(*next);
      const auto room = static_cast<size_t>((sizes_[at] > strong ? 1 : 1.55) * soonest_);
      if ((!all.empty() && at < all.back().at + room) ||
          (next != rises_.end() && next->at < at + room))
        continue;
      all.push_back({at, sizes_[at]});
      Take(at, all.back().size);
    }
    all.insert(all.end(), next, rises_.end());
    rises_ = std::move(all);
  }

 private:
  void Take(size_t at, double size) {
    const ptrdiff_t origin = static_cast<ptrdiff_t>(at) - (kShapeLength - 1);
    const ptrdiff_t begin = std::max<ptrdiff_t>(origin, 0);
    const size_t count = std::min(origin + std::ssize(overlap_), std::ssize(sizes_)) - begin;
    Write({&sizes_[begin], count}) -= size * Read({&overlap_[begin - origin], count});
  }

  ptrdiff_t soonest_;
  std::vector<Rise> rises_;
  Series sizes_;
  Series overlap_;  // Of two copies, by the lag between them, which is 0 in the middle.
};

}  // namespace

BeatModel::BeatModel(SeriesView wave, double width, double detail)
    : soonest_(std::max(kSoonestRise, static_cast<ptrdiff_t>(1.5 * width))),
      sparse_(ForSpectrum(wave)),
      weights_(WeightsOf(sparse_)),
      whitener_{1, -0.7} {
  double step = std::max(2.5, 0.45 * width);
  double centre = -1.2 * width;
  while (centre < 1.1 * detail) {
    if (centre >= detail) step *= 1.7;
    basis_.push_back(PulseTemplate(centre, 0.7 * step));
    centre += step;
  }
}

void BeatModel::FitShape(const std::vector<Rise>& beats) {
  const ptrdiff_t count = std::ssize(basis_);
  Eigen::MatrixXd white_basis(count, kShapeLength);
  for (ptrdiff_t j = 0; j < count; ++j)
    white_basis.row(j) = Read(Whitened(basis_[j], whitener_, kStride));
  Eigen::MatrixXd design = Eigen::MatrixXd::Zero(count, std::ssize(sparse_));
  for (const Rise& beat : beats) {
    Cover(beat.at, kStride, design.cols(), [&](ptrdiff_t k, ptrdiff_t lag) {
      design.col(k) += weights_[k] * beat.size * white_basis.col(lag);
    });
  }
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(count, count);
  normal.selfadjointView<Eigen::Lower>().rankUpdate(design);
  normal.diagonal().array() += 0.003 * normal.diagonal().mean() + kTiny;
  normal = normal.selfadjointView<Eigen::Lower>();
  Series products(count);
  Write(products) = design * Read(Whitened(sparse_, whitener_, 1)).cwiseProduct(Read(weights_));
  const Series heights = SolveSymmetric(SeriesView(normal.data(), normal.size()), products);
  shape_.assign(kShapeLength, 0);
  for (ptrdiff_t j = 0; j < count; ++j) Write(shape_) += heights[j] * Read(basis_[j]);
}

void BeatModel::Fit(const std::vector<Rise>& beats) {
  FitShape(beats);
  Series noise = Unexplained(sparse_, kStride, shape_, beats);
  Write(noise).array() *= Read(weights_).array();
  // Each copy has taken away the noise that looks like it, and no beat is quite the shape. Unless
  // that is put back, the shape's own band seems ever cleaner, and noise in it passes for beats.
  double taken = 0;
  for (const Rise& beat : beats) {
    taken += beat.chance * Square(weights_[beat.at / kStride]) *
             (Square(beat.noise) + Square(0.1 * beat.size));
  }
  Series sums = Autocorrelation(noise, kNoiseOrder + 1);
  Write(sums) += taken * Read(Autocorrelation(ForSpectrum(shape_), sums.size()));
  whitener_ = WhitenerOf(sums);
}

std::vector<Rise> BeatModel::Decompose(std::vector<Rise> rises) {
  const Series white = Whitened(sparse_, whitener_, 1);
  const Series shape = Whitened(shape_, whitener_, kStride);
  Series sizes;
  for (const Rise& rise : rises) sizes.push_back(rise.size);
  const double usual = Median(sizes);
  Pursuit pursuit(white, shape, soonest_, std::move(rises));
  pursuit.Refine(0.1 * usual);
  const double least = std::clamp(2.5 * pursuit.UsualMisfit(), 0.12 * usual, 0.25 * usual);
  for (int round = 0; round < 2; ++round) {
    pursuit.Add(least, 0.6 * usual);
    pursuit.Refine(least);
  }
  pursuit.Refine(least);
  rises = pursuit.rises();

  const Series noise = Unexplained(white, kStride, shape, rises);
  weights_ = WeightsOf(noise);
  const WindowMeans power = WindowMeans::OfSquares(noise);
  const double free_share = 1 - (3.0 * rises.size() + 1.5 * basis_.size()) / noise.size();
  const double energy = std::max(0.1, free_share) * Read(shape).squaredNorm() / kStride + kTiny;
  for (Rise& rise : rises) {
    // Half from how well the copy itself fits, and half from the three seconds around it.
    const auto k = static_cast<ptrdiff_t>(rise.at) / kStride;
    const double variance = (power(k - 5, k + 9) + power(k - 30, k + 30)) / 2;
    rise.noise = std::sqrt(std::max(0.0, variance) / energy);
  }
  return rises;
}

}  // namespace smartphox
