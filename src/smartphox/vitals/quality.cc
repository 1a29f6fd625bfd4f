#include "smartphox/vitals/quality.h"

#include <algorithm>
#include <map>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

double SpectralKurtosis(SeriesView window, double rate_hz) {
  Series amplitude = Periodogram(window, rate_hz, 256).power;
  double mean = 0;
  for (double& value : amplitude) mean += value = std::sqrt(value);
  mean /= amplitude.size();
  double second = 0;
  double fourth = 0;
  for (const double value : amplitude) {
    second += Square(value - mean);
    fourth += Square(Square(value - mean));
  }
  return amplitude.size() * fourth / Square(second);
}

double KurtosisOfSine(size_t length, double rate_hz, double sine_hz) {
  Series sine(length);
  for (size_t i = 0; i < length; ++i) sine[i] = std::sin(kTwoPi * sine_hz * i / rate_hz);
  return SpectralKurtosis(sine, rate_hz);
}

// Sets the score, and returns what is wrong with the beats.
AnnotationKind JudgeBeats(const Pulse& pulse, double second, Quality& quality) {
  const double from_s = std::max(0.0, second - kRateWindowS / 2);
  const double to_s = std::min(pulse.duration_s, second + kRateWindowS / 2);
  Series times;
  double sound_s = 0;
  size_t distinct = 0;
  for (const Beat& beat : BeatsIn(pulse.beats, from_s, to_s)) {
    const double template_correlation = std::max(0.0, beat.template_correlation);
    // A beat is surest when both its shape and the rhythm vouch for it.
    const double trust =
        IsMissing(beat.interval_s) ? std::pow(template_correlation, 5) : template_correlation;
    if (!times.empty() && beat.counted)
      sound_s += beat.since_last_s * trust * (beat.distinct ? 1 : 0.9);
    if (beat.distinct) ++distinct;
    times.push_back(beat.time_s);
  }
  if (times.size() >= 3)
    quality.score = sound_s / std::max(times.back() - times.front(), 0.6 * (to_s - from_s));
  if (DoubtAbout(BeatsIn(pulse.beats, from_s, to_s)) != Doubt::kNone)
    return AnnotationKind::kUncountedBeats;
  // Uneven beats of one shape are the heart's doing, and not the finger's.
  return IsDistorted(times) && 4 * distinct <= 3 * times.size() ? AnnotationKind::kDistortedBeats
                                                                : AnnotationKind::kNone;
}

// Over the window around each second.
template <typename Value>
Series FrameMeans(const Trace& trace, size_t seconds, const Value& value) {
  Series values(trace.frames());
  for (size_t frame = 0; frame < values.size(); ++frame) values[frame] = value(frame);
  const WindowMeans mean(values);
  Series means(seconds);
  for (size_t second = 0; second < seconds; ++second) {
    const auto [begin, end] = FramesIn(trace.t, second, kRateWindowS);
    if (begin < end)
      means[second] = mean(static_cast<ptrdiff_t>(begin), static_cast<ptrdiff_t>(end));
  }
  return means;
}

// From the 2nd to the 98th percentile.
double Swing(SeriesView window) {
  if (window.empty()) return kMissing;
  Series ends(window.size() / 50 + 1);
  std::partial_sort_copy(window.begin(), window.end(), ends.begin(), ends.end());
  const double low = ends.back();
  std::partial_sort_copy(window.begin(), window.end(), ends.begin(), ends.end(), std::greater());
  return ends.back() - low;
}

}  // namespace

double QKurt(SeriesView window, double rate_hz, double heart_hz) {
  return SpectralKurtosis(window, rate_hz) / KurtosisOfSine(window.size(), rate_hz, heart_hz);
}

std::vector<Quality> MeasureQuality(const Pulse& pulse, const Accelerometer* accelerometer,
                                    Assessment& assessment) {
  using enum AnnotationKind;
  const Trace& trace = assessment.trace();
  const PulseWave& waveform = pulse.waveform;
  const Series wave = ForSpectrum(waveform.wave);
  std::vector<Quality> all(pulse.present.size());
  const Series clipped = FrameMeans(trace, all.size(), [&](size_t frame) {
    return ClippedPercent(trace, frame, waveform.best_channel) +
           BlackPercent(trace, frame, waveform.best_channel);
  });
  const Series redness = FrameMeans(trace, all.size(), [&](size_t frame) {
    return trace.Colour(frame, kRed) -
           1.2 * std::max(trace.Colour(frame, kGreen), trace.Colour(frame, kBlue));
  });
  const std::vector<Pressure> pressure = JudgePressure(trace);
  std::map<AnnotationKind, std::vector<bool>> found;
  std::map<double, double> of_sine;
  double q_kurt = kMissing;
  double swing = kMissing;
  for (size_t second = 0; second < all.size(); ++second) {
    if (!waveform.clock.HasFrames(second)) continue;
    const auto note = [&](AnnotationKind kind, bool holds) {
      if (holds && kind != kNone) found.try_emplace(kind, all.size()).first->second[second] = true;
      return holds;
    };
    Quality& quality = all[second];
    const double film_s = waveform.clock.FromReal(second);
    const SeriesView window = WindowOf(wave, kSpectrumRateHz, film_s, kRateWindowS);
    // Windows a second apart hardly differ.
    if (second % 2 == 0 || !waveform.clock.HasFrames(second - 1)) {
      const double bpm = std::round(60 * AtTime(pulse.track.rate_hz, film_s));
      if (!of_sine.contains(bpm))
        of_sine[bpm] = KurtosisOfSine(window.size(), kSpectrumRateHz, bpm / 60);
      q_kurt = SpectralKurtosis(window, kSpectrumRateHz) / of_sine[bpm];
      swing = Swing(window);
    }
    quality.q_kurt = q_kurt;
    quality.clipped_percent = clipped[second];
    const bool has_finger = pulse.present[second] || redness[second] > 0;
    if (!note(has_finger ? kNoPulse : kNoFinger, !pulse.present[second])) {
      if (!pulse.untimed) note(JudgeBeats(pulse, second, quality), true);
      quality.perfusion_percent = 100 * swing;
      note(kLowPerfusion, quality.perfusion_percent < kThresholds.low_perfusion_percent);
    }
    const bool moved = waveform.moved[std::min<size_t>(film_s, waveform.moved.size() - 1)] ||
                       (accelerometer != nullptr && accelerometer->Moved(second, kRateWindowS));
    if (!note(kMovement, moved) && has_finger) quality.pressure = pressure[second];
    note(kStrongPressure, quality.pressure == Pressure::kStrong);
    note(kWeakPressure, quality.pressure == Pressure::kWeak);
  }
  // Without a heart rate, the reason for that says it all.
  const double warned_share =
      IsMissing(pulse.heart_rate.overall) ? HUGE_VAL : kThresholds.warned_share;
  for (const auto& [kind, holds] : found)
    assessment.annotations.AddRuns(kind, holds, all.size(), warned_share);
  return all;
}

}  // namespace smartphox
