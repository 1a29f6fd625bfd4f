#include <algorithm>
#include <tuple>

#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/beats/beats.h"
#include "smartphox/vitals/beats/rise.h"

namespace smartphox {
namespace {

// The shape of the beats changes over a long recording, so it is learnt anew for each piece.
constexpr auto kPiece = static_cast<ptrdiff_t>(60 * kWaveRateHz);
constexpr auto kMargin = static_cast<ptrdiff_t>(3 * kWaveRateHz);

constexpr double kTimingCost = 3;  // Times the squared logarithm of interval over period.
constexpr double kBreakCost = 1.5;

struct Piece {
  size_t end;
  ShapedBeats found;  // Timed from the start of the whole waveform.
};

std::vector<Piece> PiecesByShape(const Series& wave) {
  const ptrdiff_t count = std::max<ptrdiff_t>(1, (std::ssize(wave) + kPiece / 2) / kPiece);
  std::vector<Piece> pieces;
  size_t first = 0;
  for (ptrdiff_t k = 0; k < count; ++k) {
    const ptrdiff_t begin = std::max<ptrdiff_t>(0, std::ssize(wave) * k / count - kMargin);
    const ptrdiff_t end = std::ssize(wave) * (k + 1) / count;
    Piece piece{static_cast<size_t>(end), FindByShape(Slice(wave, begin, end + kMargin))};
    std::vector<Rise>& rises = piece.found.rises;
    for (Rise& rise : rises) rise.at += begin;
    std::erase_if(rises, [&](const Rise& rise) { return rise.at < first || rise.at >= piece.end; });
    // Two pieces may time a beat on their border differently.
    first = std::max<size_t>(end - kSoonestRise / 2,
                             rises.empty() ? 0 : rises.back().at + kSoonestRise);
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

// Dynamic programming over the peaks of the slope: strong rises at about the period.
std::vector<size_t> RisesByRhythm(const Series& slope, SeriesView rate_hz) {
  const std::vector<size_t> peaks = FindPeaks(slope, 3, 0);
  const WindowMeans power = WindowMeans::OfSquares(slope);
  constexpr size_t kNone = SIZE_MAX;
  constexpr auto kReach = static_cast<ptrdiff_t>(2 * kWaveRateHz);
  Series total(peaks.size());
  std::vector<size_t> before(peaks.size(), kNone);
  size_t settled = 0;  // Peaks before this one are too early to be the previous beat.
  size_t best_settled = kNone;
  for (size_t i = 0; i < peaks.size(); ++i) {
    const double period = kWaveRateHz / AtTime(rate_hz, peaks[i] / kWaveRateHz);
    for (; peaks[i] - peaks[settled] > 2.2 * period; ++settled) {
      if (best_settled == kNone || total[settled] > total[best_settled]) best_settled = settled;
    }
    before[i] = best_settled;
    total[i] = best_settled == kNone ? 0 : total[best_settled] - kBreakCost;
    for (size_t j = settled; j < i; ++j) {
      const double candidate =
          total[j] - kTimingCost * Square(std::log((peaks[i] - peaks[j]) / period));
      if (candidate > total[i]) std::tie(total[i], before[i]) = std::pair(candidate, j);
    }
    const auto at = static_cast<ptrdiff_t>(peaks[i]);
    const double scale = std::sqrt(std::max(0.0, power(at - kReach, at + kReach + 1)));
    total[i] += std::min(1.5, slope[at] / (2 * scale + 1e-12));
  }
  std::vector<size_t> rises;
  size_t at = peaks.empty() ? kNone : std::max_element(total.begin(), total.end()) - total.begin();
  for (; at != kNone; at = before[at]) rises.push_back(peaks[at]);
  std::reverse(rises.begin(), rises.end());
  return rises;
}

void CorrectTrack(const std::vector<Rise>& shaped, Series& rate_hz) {
  Series times_s;
  Series intervals_s;
  for (size_t i = 1; i < shaped.size(); ++i) {
    if (!shaped[i - 1].distinct || !shaped[i].distinct) continue;
    times_s.push_back(shaped[i].at / kWaveRateHz);
    intervals_s.push_back((shaped[i].at - shaped[i - 1].at) / kWaveRateHz);
  }
  for (size_t second = 0; second < rate_hz.size(); ++second) {
    const auto [begin, end] = FramesIn(times_s, second, kRateWindowS);
    const SeriesView near = SeriesView(intervals_s).subspan(begin, end - begin);
    if (near.size() < 2 || Sum(near) < 0.3 * kRateWindowS) continue;
    const auto differs = [&](double interval_s) {
      return std::abs(std::log(interval_s * rate_hz[second])) > 0.2;
    };
    if (differs(Mean(near)) && differs(Median(near))) rate_hz[second] = 1 / Mean(near);
  }
}

// The distinct rises, and those by rhythm wherever they leave room. In a pause between distinct
// ones that is unlikely to be a beat, but the pulse may have faded.
std::vector<Rise> Merge(const std::vector<Rise>& shaped, const std::vector<size_t>& by_rhythm,
                        SeriesView rate_hz) {
  std::vector<Rise> distinct;
  std::ranges::copy_if(shaped, std::back_inserter(distinct), &Rise::distinct);
  std::vector<Rise> picked;
  for (const size_t at : by_rhythm) {
    const auto next = std::ranges::upper_bound(shaped, at, {}, &Rise::at);
    const bool between =
        next != shaped.begin() && next != shaped.end() && (next - 1)->distinct && next->distinct;
    const auto room = static_cast<size_t>((between ? 0.75 : 0.5) * kWaveRateHz /
                                          AtTime(rate_hz, at / kWaveRateHz));
    const auto near = std::ranges::lower_bound(distinct, at - std::min(at, room), {}, &Rise::at);
    if (near == distinct.end() || near->at > at + room)
      picked.push_back({.at = at, .chance = between ? 0.0 : 1.0});
  }
  std::vector<Rise> rises;
  std::ranges::merge(distinct, picked, std::back_inserter(rises), {}, &Rise::at, &Rise::at);
  return rises;
}

// Beats that were picked to fit a rhythm fill its pauses and pass over its early beats. So their
// rate must be near that of the rises found by shape, if those are clearer than noise makes them.
bool Disagree(const std::vector<Rise>& picked, const ShapedBeats& found) {
  if (found.clearance < 5.5 || found.rises.size() < 12) return false;
  const auto begin = std::ranges::lower_bound(picked, found.rises.front().at, {}, &Rise::at);
  const auto end = std::ranges::upper_bound(picked, found.rises.back().at, {}, &Rise::at);
  return 2 * std::ranges::count(begin, end, true, &Rise::distinct) <= end - begin &&
         std::abs(Mean(GapsOf({begin, end})) / Mean(GapsOf(found.rises)) - 1) > 0.15;
}

}  // namespace

Rises FindRises(const PulseWave& pulse, RateTrack& track) {
  const std::vector<Piece> pieces = PiecesByShape(pulse.wave);
  std::vector<Rise> shaped;
  Series widths;
  for (const auto& [end, found] : pieces) {
    shaped.insert(shaped.end(), found.rises.begin(), found.rises.end());
    widths.push_back(found.width);
  }
  CorrectTrack(shaped, track.rate_hz);
  // A few harmonics hold the rise; above them is mostly noise.
  const Butterworth smooth = Butterworth::LowPass(
      2, std::min(kWaveBand.high_hz, 3.5 * Median(track.rate_hz)), kWaveRateHz);
  const Series slope = Differences(smooth.ZeroPhase(pulse.levelled));
  Rises rises{Merge(shaped, RisesByRhythm(slope, track.rate_hz), track.rate_hz),
              Median(Present(widths)) / kWaveRateHz};
  auto rise = rises.all.begin();
  for (const auto& [end, found] : pieces) {
    const Doubt doubt = Disagree(rises.all, found) ? Doubt::kFaintRises : found.doubt;
    for (; rise != rises.all.end() && rise->at < end; ++rise) rise->doubt = doubt;
  }
  return rises;
}

}  // namespace smartphox
