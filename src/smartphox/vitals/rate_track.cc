#include "smartphox/vitals/rate_track.h"

#include <algorithm>
#include <array>

#include "smartphox/dsp/noise_floor.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

constexpr double kRateStep = 1.015;
constexpr int kRates = 172;  // From 27 to 345 bpm, so that a pulse out of range is seen as one.
constexpr int kWidestJump = 12;
constexpr float kJumpCost = 0.00225F;  // Times the squared number of steps.
constexpr float kRestartCost = 1.5F;
constexpr std::array kHarmonicWeights = {1.0, 0.65, 0.4};
using Scores = std::array<float, kRates>;

const Series& TrackedRatesHz() {
  static const Series kTable = [] {
    Series rates(kRates);
    for (int i = 0; i < kRates; ++i) rates[i] = 27.0 / 60 * std::pow(kRateStep, i);
    return rates;
  }();
  return kTable;
}

Scores Salience(const Spectrum& spectrum) {
  // Amplitudes, with the low end turned down: drift falls off about as 1 / f.
  Series sizes(3 * spectrum.power.size());
  double top = 1e-12;
  for (size_t bin = 0; bin < spectrum.power.size(); ++bin) {
    sizes[bin] = std::sqrt(spectrum.power[bin]) * std::min(1.0, bin * spectrum.step_hz / 1.4);
    top = std::max(top, sizes[bin]);
  }
  Scores scores{};
  const Series& rates_hz = TrackedRatesHz();
  for (int i = 0; i < kRates; ++i) {
    const double half = rates_hz[i] / (2 * spectrum.step_hz);
    std::array<double, 2 * kHarmonicWeights.size() + 1> at{};
    for (int k = 0; k < std::ssize(at); ++k) {
      const double position = (k + 1) * half;
      const auto bin = static_cast<int>(position);
      at[k] = sizes[bin] + (sizes[bin + 1] - sizes[bin]) * (position - bin);
    }
    double score = 0;
    for (size_t k = 0; k < kHarmonicWeights.size(); ++k)
      score += kHarmonicWeights[k] * (at[2 * k + 1] - (at[2 * k] + at[2 * k + 2]) / 2);
    scores[i] = static_cast<float>(score / top);
  }
  return scores;
}

int Leader(const Scores& scores) {
  return static_cast<int>(std::max_element(scores.begin(), scores.end()) - scores.begin());
}

// Viterbi's algorithm. Each window's scores become the totals of the best paths up to it.
std::vector<int> BestPath(std::vector<Scores> totals) {
  for (size_t hop = 1; hop < totals.size(); ++hop) {
    const float top = totals[hop - 1][Leader(totals[hop - 1])];
    std::array<float, kRates + 2 * kWidestJump> before{};
    before.fill(-kRestartCost);
    for (int i = 0; i < kRates; ++i) before[i + kWidestJump] = totals[hop - 1][i] - top;
    Scores best{};
    best.fill(-kRestartCost);
    for (int jump = -kWidestJump; jump <= kWidestJump; ++jump) {
      const float cost = kJumpCost * static_cast<float>(jump * jump);
      for (int i = 0; i < kRates; ++i) {
        const float candidate = before[i + kWidestJump + jump] - cost;
        best[i] = candidate > best[i] ? candidate : best[i];
      }
    }
    for (int i = 0; i < kRates; ++i) totals[hop][i] += best[i];
  }
  std::vector<int> path(totals.size(), Leader(totals.back()));
  for (size_t hop = totals.size() - 1; hop > 0; --hop) {
    Scores& before = totals[hop - 1];
    for (int i = 0; i < kRates; ++i) {
      const int jump = std::abs(i - path[hop]);
      before[i] -= jump > kWidestJump ? kRestartCost : kJumpCost * static_cast<float>(jump * jump);
    }
    path[hop - 1] = Leader(before);
  }
  return path;
}

// The rate near `rate_hz` whose lines stand out most, and their strength.
std::pair<double, double> StrongestLines(const Spectrum& whitened, double rate_hz) {
  std::pair<double, double> best{rate_hz, 0};
  for (int step = -8; step <= 8; ++step) {
    const double near_hz = rate_hz * (1 + 0.003 * step);
    const double first = whitened.At(near_hz);
    // Harmonics add to a line that is there, and cannot stand in for it.
    const double strength = first + 0.8 * std::min(whitened.At(2 * near_hz), 3 * first) +
                            0.6 * std::min(whitened.At(3 * near_hz), 2 * first);
    if (strength > best.second) best = {near_hz, strength};
  }
  return best;
}

}  // namespace

RateTrack TrackRate(const PulseWave& pulse) {
  const size_t seconds = pulse.clock.seconds();
  if (pulse.wave.size() < kWaveRateHz) return {Series(seconds, 1), Series(seconds, 0)};
  const Series levelled = ForSpectrum(pulse.levelled);
  const size_t hop_s = seconds < 120 ? 2 : 5;
  std::vector<Scores> scores;
  for (size_t second = 0; second < seconds + hop_s - 1; second += hop_s) {
    scores.push_back(Salience(Periodogram(WindowOf(levelled, kSpectrumRateHz, second, kRateWindowS),
                                          kSpectrumRateHz, 512)));
  }
  const std::vector<int> path = BestPath(std::move(scores));
  const NoiseFloor floor(kSpectrumRateHz, 512,
                         {0.3, std::clamp(0.45 * pulse.fps, 2.0, kWaveBand.high_hz)});
  RateTrack track;
  for (size_t hop = 0; hop < path.size(); ++hop) {
    const SeriesView window =
        WindowOf(pulse.levelled_slope, kSpectrumRateHz, hop * hop_s, kRateWindowS);
    const Spectrum whitened = floor.Whiten(Periodogram(window, kSpectrumRateHz, 512, 0.25));
    const auto [rate_hz, strength] = StrongestLines(whitened, TrackedRatesHz()[path[hop]]);
    for (size_t left = hop_s; hop > 0 && left > 1; --left) {  // The seconds in between.
      const double before_hz = track.rate_hz.back();
      const bool leaps = std::abs(rate_hz / before_hz - 1) > 0.2;
      track.rate_hz.push_back(leaps ? rate_hz : std::lerp(before_hz, rate_hz, 1.0 / left));
      track.strength.push_back(std::lerp(track.strength.back(), strength, 1.0 / left));
    }
    track.rate_hz.push_back(rate_hz);
    track.strength.push_back(strength);
  }
  track.rate_hz.resize(seconds);
  track.strength.resize(seconds);
  return track;
}

}  // namespace smartphox
