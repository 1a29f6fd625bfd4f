#include "smartphox/vitals/hrv.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/spline.h"

namespace smartphox {
namespace {

// Seconds of clean beats. A minute's recording, less its ends, is enough for the spectrum.
constexpr double kLeastForSpreadS = 15;
constexpr double kLeastForSpectrumS = 50;
constexpr double kSplineRateHz = 4;

void AddSpectrum(const Series& times_s, const Series& intervals_ms, Hrv& hrv) {
  const auto count = static_cast<size_t>((times_s.back() - times_s.front()) * kSplineRateHz);
  Series even = CubicSpline(times_s, intervals_ms).Sample(times_s.front(), kSplineRateHz, count);
  // Across a long hole a spline swings wide of any real interval.
  const double lowest = Min(intervals_ms) - hrv.sdnn_ms / 2;
  const double highest = Max(intervals_ms) + hrv.sdnn_ms / 2;
  for (double& value : even) value = std::clamp(value, lowest, highest);
  const Spectrum spectrum = Welch(even, kSplineRateHz, 256, 1024);
  hrv.lf_ms2 = spectrum.Integral({0.04, 0.15});
  hrv.hf_ms2 = spectrum.Integral({0.15, 0.4});
}

// HRV is about the sinus node. Around a few early beats its intervals can still be read, but where
// most intervals are odd, those that happen to fit say nothing.
Hrv UnlessIrregular(const std::vector<Beat>& beats, Rhythm rhythm) {
  Hrv hrv = MeasureHrv(beats);
  if (rhythm != Rhythm::kIrregular) return hrv;
  const double usual_ms = 1000 * (beats.back().time_s - beats.front().time_s) / beats.size();
  if (hrv.left_out <= 0.22 * (hrv.intervals + hrv.left_out) && hrv.rmssd_ms <= 0.1 * usual_ms)
    return hrv;
  return {
      .intervals = hrv.intervals,
      .left_out = hrv.left_out,
      .reason = fmt::format("the rhythm is too irregular for HRV to mean anything; {} of {} beats "
                            "were left out",
                            hrv.left_out, hrv.intervals + hrv.left_out)};
}

}  // namespace

Hrv MeasureHrv(const std::vector<Beat>& beats) {
  Series all_ms;
  Series times_s;
  for (const Beat& beat : beats) {
    all_ms.push_back(1000 * beat.interval_s);
    if (!IsMissing(beat.interval_s)) times_s.push_back(beat.time_s);
  }
  const Series intervals_ms = Present(all_ms);
  const Series changes_ms = Absolute(Present(Differences(all_ms)));
  const double covered_s = Sum(intervals_ms) / 1000;
  Hrv hrv{.intervals = intervals_ms.size()};
  hrv.left_out = std::count_if(beats.begin(), beats.end(), [](const Beat& beat) {
    return IsMissing(beat.interval_s) && !IsMissing(beat.since_last_s);
  });
  if (covered_s < kLeastForSpreadS || changes_ms.size() < 8) {
    hrv.reason = fmt::format("HRV needs {:g} s of clean beats, and there are {:.0f}",
                             kLeastForSpreadS, covered_s);
    return hrv;
  }
  hrv.sdnn_ms = SampleSd(intervals_ms);
  hrv.rmssd_ms = RootMeanSquare(changes_ms);
  hrv.pnn50_percent =
      100.0 *
      std::count_if(changes_ms.begin(), changes_ms.end(), [](double ms) { return ms > 50; }) /
      changes_ms.size();
  if (covered_s < std::max(kLeastForSpectrumS, 0.7 * (times_s.back() - times_s.front()))) {
    hrv.reason = fmt::format("LF and HF power need {:g} s of clean beats with few breaks",
                             kLeastForSpectrumS);
  } else {
    AddSpectrum(times_s, intervals_ms, hrv);
  }
  return hrv;
}

Hrv MeasureHrv(const Pulse& pulse) {
  if (IsMissing(pulse.heart_rate.overall)) return {.reason = "there is no heart rate"};
  if (!pulse.mistimed.empty()) return {.reason = pulse.mistimed};
  return UnlessIrregular(pulse.beats, pulse.rhythm);
}

Hrv HrvOfIntervals(SeriesView intervals_ms) {
  std::vector<Beat> beats{{.template_correlation = 1, .distinct = true}};
  for (const double interval_ms : intervals_ms) {
    const double interval_s = interval_ms > 0 ? interval_ms / 1000 : 0;
    beats.push_back({.time_s = beats.back().time_s + interval_s,
                     .template_correlation = 1,
                     .since_last_s = interval_s > 0.15 ? interval_s : kMissing,
                     .distinct = true});
  }
  const Rhythm rhythm = JudgeIntervals(beats);
  return UnlessIrregular(beats, rhythm);
}

}  // namespace smartphox
