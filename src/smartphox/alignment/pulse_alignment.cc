#include "smartphox/alignment/pulse_alignment.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/dsp/correlation.h"

namespace smartphox {
namespace {

// In standard errors of the correlation: above zero, and above the best offset elsewhere.
constexpr double kLeastScore = 4.1;
constexpr double kLeastLead = 1.3;
constexpr double kMostRateDifference = 2.5;  // In bpm, between the two rates at that offset.

// Heart rates on an even grid, missing where there is none.
struct Comparison {
  Series camera;
  Series log;
  double rate_hz;
  double same_peak_s;  // Offsets this close are one answer.
  double trend_s;      // Slower changes are removed: any two rising series correlate.
  double least_overlap_s;
};

Series Detrended(const Series& rates, ptrdiff_t reach) {
  Series rest = rates;
  for (ptrdiff_t i = 0; i < std::ssize(rest); ++i)
    rest[i] -= Mean(Present(Slice(rates, i - reach, i + reach + 1)));
  // One burst of movement must not decide the match.
  const double limit = 2 * Quantile(Absolute(Present(rest)), 0.75) + 0.5;
  for (double& value : rest) value = IsMissing(value) ? value : std::clamp(value, -limit, limit);
  return rest;
}

template <typename Visit>
void ForEachOverlap(const Series& camera, const Series& log, ptrdiff_t lag, const Visit& visit) {
  for (ptrdiff_t i = std::max<ptrdiff_t>(0, -lag);
       i < std::min(std::ssize(camera), std::ssize(log) - lag); ++i) {
    if (!IsMissing(camera[i]) && !IsMissing(log[i + lag])) visit(camera[i], log[i + lag]);
  }
}

// How many samples count as one independent pair (Bartlett's formula).
double Memory(const Series& camera, const Series& log, ptrdiff_t reach) {
  const auto covariance = [](const Series& series, ptrdiff_t lag) {
    double sum = 0;
    ForEachOverlap(series, series, lag, [&](double a, double b) { sum += a * b; });
    return sum;
  };
  double sum = 0;
  for (ptrdiff_t lag = 1; lag <= reach; ++lag)
    sum += covariance(camera, lag) * covariance(log, lag);
  return 1 + 2 * sum / (covariance(camera, 0) * covariance(log, 0));
}

struct Scan {
  Series correlations;
  Series scores;
};

// For each lag from 1 - camera.size().
Scan ScanLags(const Comparison& comparison) {
  const auto reach = static_cast<ptrdiff_t>(comparison.trend_s * comparison.rate_hz / 2);
  const Series camera = Detrended(comparison.camera, reach);
  const Series log = Detrended(comparison.log, reach);
  const double least = std::max(comparison.least_overlap_s * comparison.rate_hz,
                                0.4 * std::min(Present(camera).size(), Present(log).size()));
  const double memory = std::fmax(Memory(camera, log, reach), comparison.rate_hz);
  const LagCorrelations found = CorrelateAtEveryLag(camera, log);
  Scan scan;
  for (size_t k = 0; k < found.pairs.size(); ++k) {
    const double r =
        found.pairs[k] >= least && !IsMissing(found.pearson_r[k]) ? found.pearson_r[k] : 0;
    scan.correlations.push_back(r);
    scan.scores.push_back(r > 0 ? std::atanh(std::min(r, 0.99)) * std::sqrt(found.pairs[k] / memory)
                                : 0);
  }
  return scan;
}

Alignment Match(const Comparison& comparison, const char* what) {
  const Scan scan = ScanLags(comparison);
  const Series& scores = scan.scores;
  const ptrdiff_t best = std::max_element(scores.begin(), scores.end()) - scores.begin();
  if (scores.empty() || scores[best] == 0) {
    Fail("the camera and the log do not share {:g} s of changing pulse",
         comparison.least_overlap_s);
  }
  double rival = 0;
  for (ptrdiff_t i = 1; i + 1 < std::ssize(scores); ++i) {
    const bool is_peak = scores[i] >= scores[i - 1] && scores[i] >= scores[i + 1];
    if (is_peak && std::abs(i - best) > comparison.same_peak_s * comparison.rate_hz)
      rival = std::max(rival, scores[i]);
  }
  const ptrdiff_t lag = best + 1 - std::ssize(comparison.camera);
  const double offset_s = lag / comparison.rate_hz;
  const double r = scan.correlations[best];
  if (scores[best] < kLeastScore || scores[best] - rival < kLeastLead) {
    throw UnclearOffset(fmt::format("no offset stands out (the best is {:g} s, with r = {:.2f} and "
                                    "a score of {:.1f}; the next scores {:.1f})",
                                    offset_s, r, scores[best], rival),
                        offset_s);
  }
  Series differences;
  ForEachOverlap(comparison.camera, comparison.log, lag,
                 [&](double a, double b) { differences.push_back(PulseDifference(a, b)); });
  if (Median(differences) > kMostRateDifference) {
    throw UnclearOffset(fmt::format("the two pulses differ by {:.1f} bpm even at the best offset, "
                                    "{:g} s, so this may be another log",
                                    Median(differences), offset_s),
                        offset_s);
  }
  // The chance that a normal difference of two scores stays below this lead.
  const double confidence = std::erf((scores[best] - rival) / 2);
  return {offset_s, "auto", confidence, fmt::format("{}, r = {:.2f}", what, r)};
}

Series BeatRates(const std::vector<Beat>& beats, double rate_hz) {
  Series rates(beats.empty() ? 0 : static_cast<size_t>(beats.back().time_s * rate_hz) + 1,
               kMissing);
  for (const Beat& beat : beats) {
    if (IsMissing(beat.interval_s)) continue;
    for (auto i = static_cast<size_t>(std::ceil((beat.time_s - beat.interval_s) * rate_hz));
         i <= beat.time_s * rate_hz; ++i) {
      rates[i] = 60 / beat.interval_s;
    }
  }
  return rates;
}

Alignment MatchWaveform(const Pulse& camera, const OximeterLog& log) {
  Trace trace;  // The waveform as a fingertip's brightness.
  const Series known = Present(log.waveform);
  const double low = Min(known);
  const double range = Max(known) - low + 1e-9;
  for (size_t i = 0; i < log.size(); ++i) {
    if (i > 0 && (IsMissing(log.waveform[i]) || log.t[i] <= trace.t.back())) continue;
    trace.t.push_back(log.t[i]);
    trace.rgb.insert(trace.rgb.end(), 3,
                     IsMissing(log.waveform[i]) ? 128 : 128 - 2 * (log.waveform[i] - low) / range);
  }
  trace.Validate();
  const Pulse oximeter(trace);
  constexpr double kRateHz = 4;
  Alignment alignment = Match(
      {BeatRates(camera.beats, kRateHz), BeatRates(oximeter.beats, kRateHz), kRateHz, 1.5, 20, 15},
      "beats of the log's waveform");
  Series shifts;
  const double half_beat_s = 30 / camera.heart_rate.overall;
  for (const Beat& beat : camera.beats) {
    const double expected_s = beat.time_s + alignment.offset_s;
    const auto near = BeatsIn(oximeter.beats, expected_s - half_beat_s, expected_s + half_beat_s);
    if (near.size() == 1) shifts.push_back(near[0].time_s - expected_s);
  }
  if (!shifts.empty()) alignment.offset_s += Median(shifts);
  return alignment;
}

}  // namespace

Alignment AlignByPulse(const Pulse& camera, const OximeterLog& log) {
  const LogSampler sampler(log);
  if (IsMissing(camera.heart_rate.overall))
    Fail("the recording has no heart rate: {}", camera.heart_rate.reason);
  if (log.Step() < 0.15 && Present(log.waveform).size() > 100) {
    try {
      return MatchWaveform(camera, log);
    } catch (const Error&) {
      if (Present(log.pulse).empty()) throw;
    }
  }
  if (Present(log.pulse).empty()) Fail("the log has no pulse (--pulse-column names its column)");
  Series displayed;
  for (size_t second = 0; second <= log.t.back(); ++second)
    displayed.push_back(sampler.At(log.pulse, second));
  return Match({camera.heart_rate.per_second, displayed, 1, 8, 60, 60},
               "the displayed pulse, its lag included");
}

}  // namespace smartphox
