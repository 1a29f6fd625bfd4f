#include "smartphox/vitals/beats/beats.h"

#include <algorithm>

#include "smartphox/dsp/peaks.h"

namespace smartphox {
namespace {

// The median over rises of the slope within `reach` samples of each, scaled to one size.
Series TypicalBeat(const Series& slope, const std::vector<Rise>& rises, size_t reach) {
  constexpr size_t kEnough = 200;
  std::vector<Series> values(2 * reach + 1);
  for (size_t i = 0; i < rises.size(); i += rises.size() / kEnough + 1) {
    const size_t at = rises[i].at;
    if (at < reach || at + reach >= slope.size()) continue;
    const SeriesView beat = SeriesView(slope).subspan(at - reach, values.size());
    const double size = RootMeanSquare(beat);
    for (size_t k = 0; k < beat.size(); ++k) values[k].push_back(beat[k] / (size + kTiny));
  }
  Series typical;
  for (const Series& column : values) typical.push_back(column.empty() ? 0 : Median(column));
  return typical;
}

// Pearson's r over the length of `a`, or 0 for a constant.
double TemplateCorrelation(SeriesView a, SeriesView b) {
  double sum_a = 0, sum_b = 0, sum_aa = 0, sum_bb = 0, sum_ab = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    sum_a += a[i];
    sum_b += b[i];
    sum_aa += a[i] * a[i];
    sum_bb += b[i] * b[i];
    sum_ab += a[i] * b[i];
  }
  const double n = a.size();
  const double spread = (n * sum_aa - sum_a * sum_a) * (n * sum_bb - sum_b * sum_b);
  return spread > 0 ? std::min(1.0, (n * sum_ab - sum_a * sum_b) / std::sqrt(spread)) : 0;
}

// Slides the typical beat along the slope, which is noisy up to `band_hz`.
std::vector<Beat> MatchBeats(const Series& slope, const std::vector<Rise>& rises, size_t reach,
                             double band_hz) {
  const Series typical = TypicalBeat(slope, rises, reach);
  const size_t search = reach / 4 + 2;
  // How sharp the beat is, in radians a second, and how many independent samples it spans.
  const double sharpness =
      kWaveRateHz * RootMeanSquare(Differences(typical)) / PopulationSd(typical);
  const double samples = std::max(1.0, band_hz * typical.size() / kWaveRateHz);
  std::vector<Beat> beats;
  Series template_correlation(2 * search + 1);
  for (const Rise& rise : rises) {
    // Near an end of the recording, only a part of the typical beat is matched.
    const size_t cut_before = reach + search - std::min(reach + search, rise.at);
    const size_t cut_after = std::max(slope.size(), rise.at + reach + search + 1) - slope.size();
    if (cut_before + cut_after > reach) continue;
    const SeriesView part =
        SeriesView(typical).subspan(cut_before, typical.size() - cut_before - cut_after);
    for (size_t k = 0; k < template_correlation.size(); ++k)
      template_correlation[k] = TemplateCorrelation(
          part, SeriesView(slope).subspan(rise.at + cut_before + k - search - reach));
    const size_t best =
        std::max_element(template_correlation.begin() + 1, template_correlation.end() - 1) -
        template_correlation.begin();
    const double shift =
        IsPeak(template_correlation, best) ? RefinePeak(template_correlation, best) : best;
    const double r = std::min(1.0, template_correlation[best] + (template_correlation[best + 1] -
                                                                 template_correlation[best - 1]) *
                                                                    (shift - best) / 4);
    if (r < (!rise.IsLikely() ? 0.95 : part.size() < typical.size() ? 0.8 : -1)) continue;
    // A slope lies half a sample after the point that it is stored at.
    const Beat beat{.time_s = (rise.at + shift - search + 0.5) / kWaveRateHz,
                    .template_correlation = r,
                    .distinct = rise.distinct,
                    .noise_s = std::sqrt((1 / Square(std::max(r, 0.5)) - 1) / samples) / sharpness,
                    .size = rise.size,
                    .doubt = rise.doubt};
    if (beats.empty() || beat.time_s > beats.back().time_s + 0.05) beats.push_back(beat);
  }
  return beats;
}

// Noise in the beats' times can only add to it.
double Roughness(const std::vector<Beat>& beats) {
  Series times_s;
  for (const Beat& beat : beats) times_s.push_back(beat.time_s);
  Series changes = Absolute(Differences(Differences(times_s)));
  const double most = Quantile(changes, 0.85);
  for (double& change : changes) change = std::min(change, most);
  return RootMeanSquare(changes);
}

}  // namespace

std::vector<Beat> TimeBeats(const PulseWave& pulse, std::vector<Rise> rises) {
  if (rises.size() < 3) return {};
  const Series gaps = GapsOf(rises);
  const auto reach = static_cast<size_t>(std::clamp(0.36 * Median(gaps), 4.0, 0.5 * kWaveRateHz));
  const double widest_hz = std::min(kWaveBand.high_hz, pulse.fps / 2);
  std::vector<Beat> beats = MatchBeats(Differences(pulse.wave), rises, reach, widest_hz);
  // In a narrower band, any ripple in a pause would match.
  std::erase_if(rises, [&](const Rise& rise) {
    const double time_s = rise.at / kWaveRateHz;
    return !rise.IsLikely() && BeatsIn(beats, time_s - 0.2, time_s + 0.2).empty();
  });
  // The whole band times a sharp rise best, unless its top is mostly noise.
  for (const double band_hz : {5.0, 3.0}) {
    Series template_correlation;
    for (const Beat& beat : beats) template_correlation.push_back(beat.template_correlation);
    if (Median(template_correlation) > 0.985 || band_hz < 2 * kWaveRateHz / Median(gaps)) break;
    const Series smooth = Butterworth::LowPass(2, band_hz, kWaveRateHz).ZeroPhase(pulse.wave);
    std::vector<Beat> other =
        MatchBeats(Differences(smooth), rises, reach, std::min(band_hz, widest_hz));
    if (Roughness(other) < 0.97 * Roughness(beats)) beats = std::move(other);
  }
  for (size_t i = 1; i < beats.size(); ++i) {
    if (!pulse.grid.HasGap(pulse.grid.Index(beats[i - 1].time_s),
                           pulse.grid.Index(beats[i].time_s)))
      beats[i].since_last_s = beats[i].time_s - beats[i - 1].time_s;
  }
  return beats;
}

std::span<const Beat> BeatsIn(const std::vector<Beat>& beats, double from_s, double to_s) {
  const auto at = [&](double time_s) {
    return std::partition_point(beats.begin(), beats.end(),
                                [&](const Beat& beat) { return beat.time_s < time_s; });
  };
  return {at(from_s), at(to_s)};
}

Series TimesSinceLast(std::span<const Beat> beats) {
  Series times_s;
  for (const Beat& beat : beats) times_s.push_back(beat.since_last_s);
  return times_s;
}

Doubt DoubtAbout(std::span<const Beat> beats) {
  for (const Beat& beat : beats) {
    if (beat.doubt != Doubt::kNone) return beat.doubt;
  }
  return Doubt::kNone;
}

bool IsDistorted(SeriesView beat_times_s) {
  return beat_times_s.size() < 3 || SampleSd(Differences(beat_times_s)) > 0.2;
}

}  // namespace smartphox
