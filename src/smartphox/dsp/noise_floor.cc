#include "smartphox/dsp/noise_floor.h"

#include <algorithm>

namespace smartphox {
namespace {

void AddScaled(double scale, const Series& from, Series& to) {
  for (size_t i = 0; i < to.size(); ++i) to[i] += scale * from[i];
}

}  // namespace

NoiseFloor::NoiseFloor(double rate_hz, size_t size, Band band)
    : first_bin_(static_cast<size_t>(std::ceil(band.low_hz * size / rate_hz))) {
  for (size_t power = 0; power < basis_.size(); ++power) {
    Series& term = basis_[power];
    for (size_t bin = first_bin_; bin <= band.high_hz * size / rate_hz; bin += 2)
      term.push_back(std::pow(std::log(bin + 0.5), power));
    for (size_t lower = 0; lower < power; ++lower)
      AddScaled(-Dot(term, basis_[lower]), basis_[lower], term);
    const double norm = std::sqrt(Dot(term, term));
    for (double& value : term) value /= norm;
  }
}

Spectrum NoiseFloor::Whiten(Spectrum spectrum) const {
  const size_t count = basis_[0].size();
  const auto power = [&](size_t i) { return spectrum.power[first_bin_ + 2 * i] + kTiny; };
  Series misfit(count);
  Series log_floor(count);
  Series inverse(count);
  for (size_t i = 0; i < count; ++i) misfit[i] = std::log(power(i)) + std::numbers::egamma;
  for (int round = 0; round < 4; ++round) {
    for (const Series& term : basis_) AddScaled(Dot(misfit, term), term, log_floor);
    for (size_t i = 0; i < count; ++i) {
      inverse[i] = std::exp(-log_floor[i]);
      misfit[i] = std::min(power(i) * inverse[i], 3.0) - 0.95;  // 0.95 is its mean for noise.
    }
  }
  for (size_t bin = 0; bin < spectrum.power.size(); ++bin) {
    const bool inside = bin >= first_bin_ && bin < first_bin_ + 2 * count;
    spectrum.power[bin] *= inside ? inverse[(bin - first_bin_) / 2] : 0;
  }
  return spectrum;
}

}  // namespace smartphox
