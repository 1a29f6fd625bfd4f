#include "smartphox/vitals/heart_rate_methods.h"

#include <array>

#include "smartphox/dsp/fir.h"
#include "smartphox/dsp/peaks.h"
#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

constexpr Band kRateBand{kLowestBpm / 60, kHighestBpm / 60};
constexpr double kJonathanWindowS = 20;  // As Po 2015 ran it.

// On the clock of the pulse's waveform.
struct Signal {
  Series values;
  double rate_hz;
  Series levels;  // The brightness that it comes from; empty if it is none.
};

// At the camera's own rate, within what a filter of order 88 can serve.
template <typename Value>
Signal Sample(const Pulse& pulse, const Value& value) {
  const PulseWave& waveform = pulse.waveform;
  const double rate_hz = std::clamp(waveform.fps, 10.0, 60.0);
  if (waveform.wave.empty()) return {{}, rate_hz};
  return {EvenGrid(waveform.clock.t(), rate_hz, kLongestFrameGapS).Resample(value), rate_hz};
}

Signal CentralGreen(const Trace& trace, const Pulse& pulse, const std::vector<float>& region) {
  Signal signal = Sample(pulse, [&](size_t i) {
    return region.empty() ? trace.Colour(i, kGreen) : region[3 * i + kGreen];
  });
  signal.levels = signal.values;
  return signal;
}

// `rate_bpm` takes the window's centre on the signal's clock.
template <typename WindowRate>
Rate EachWindow(const Pulse& pulse, const Signal& signal, const WindowRate& rate_bpm) {
  Rate rate{Series(pulse.present.size(), kMissing)};
  if (pulse.untimed) return pulse.heart_rate;
  const FilmClock& clock = pulse.waveform.clock;
  const double start_s = clock.ToReal(clock.t().front());
  const WindowMeans level(signal.levels);
  bool dark = false;
  for (size_t second = 0; second < rate.per_second.size(); ++second) {
    if (!WindowFits(second - start_s, kRateWindowS, pulse.duration_s - start_s) ||
        !clock.HasFrames(second))
      continue;
    const double film_s = clock.FromReal(second);
    const auto index = [&](double time_s) { return std::lround(time_s * signal.rate_hz); };
    const double mean = level(index(film_s - kRateWindowS / 2), index(film_s + kRateWindowS / 2));
    if (mean < 2 || mean > 254.9) {
      dark = true;
    } else if (const double bpm = rate_bpm(film_s);
               bpm >= kLowestBpm - 2 && bpm <= kHighestBpm + 2) {
      rate.per_second[second] = bpm;
    }
  }
  rate.overall = Mean(Present(rate.per_second));
  if (IsMissing(rate.overall)) {
    rate.reason = dark ? "the channel that this method reads is black or white"
                       : "this method found no pulse in its own channel in any window";
  }
  return rate;
}

// Counts the dark peaks of a signal without drift. A peak must be the highest within 0.3 s, and
// reach half the signal's local strength.
Rate ByPeaks(const Pulse& pulse, Signal signal) {
  for (double& value : signal.values) value = -value;
  const Series strength = RunningRms(signal.values, std::lround(2 * signal.rate_hz));
  Series times;
  for (const size_t peak :
       FindPeaks(signal.values, static_cast<size_t>(0.28 * signal.rate_hz), 1e-6)) {
    if (signal.values[peak] > strength[peak] / 2)
      times.push_back(RefinePeak(signal.values, peak) / signal.rate_hz);
  }
  return EachWindow(pulse, signal, [&](double second) {
    const auto [begin, end] = FramesIn(times, second, kRateWindowS);
    Series intervals = Differences(SeriesView(times).subspan(begin, end - begin));
    const double usual_s = Median(intervals);
    std::erase_if(intervals,
                  [&](double interval_s) { return interval_s > 1.6 * usual_s; });  // A missed peak.
    return intervals.size() < 2 ? kMissing : 60 / Mean(intervals);
  });
}

Signal BandPassed(Signal signal) {
  signal.values = Butterworth::BandPass(2, kRateBand, signal.rate_hz).ZeroPhase(signal.values);
  return signal;
}

Rate FrameAdaptive(const Trace& trace, const Pulse& pulse) {
  Signal signal = Sample(pulse, [&](size_t i) {
    return trace.frame_adaptive.empty() ? trace.Colour(i, kRed) : trace.frame_adaptive[i];
  });
  // It leaves out the pixels that are clipped, so only black stops it.
  signal.levels = trace.frame_adaptive.empty()
                      ? signal.values
                      : Sample(pulse, [&](size_t i) {
                          return std::min(trace.Colour(i, kRed), kClippedLevel);
                        }).values;
  // The filter's stop band is not zero at 0 Hz, and the level is a hundred times the pulse.
  const Series level = RunningMean(signal.values, std::lround(2 * signal.rate_hz));
  for (size_t i = 0; i < level.size(); ++i) signal.values[i] -= level[i];
  thread_local std::pair<double, Series> design;  // A study's recordings share their frame rate.
  if (const double rate_hz = std::round(100 * signal.rate_hz) / 100; design.first != rate_hz)
    design = {rate_hz, EquirippleBandPass(88, {0.7, 3.5}, 0.5, rate_hz)};
  signal.values = ApplyCentred(design.second, signal.values);
  return ByPeaks(pulse, signal);
}

Rate Scully(const Trace& trace, const Pulse& pulse) {
  return ByPeaks(pulse, BandPassed(CentralGreen(trace, pulse, trace.central_50)));
}

Rate Jonathan(const Trace& trace, const Pulse& pulse) {
  const Signal signal = CentralGreen(trace, pulse, trace.central_10);
  // The band needs only 10 samples a second.
  const auto stride = static_cast<size_t>(signal.rate_hz / 9.9);
  const Series sparse =
      EveryNth(RunningMean(signal.values, static_cast<ptrdiff_t>(stride / 2)), stride);
  const double rate_hz = signal.rate_hz / stride;
  std::pair last{-2.0, kMissing};  // Windows a second apart hardly differ.
  return EachWindow(pulse, signal, [&](double second) {
    if (second < last.first + 2) return last.second;
    const SeriesView window = WindowOf(sparse, rate_hz, second + 0.5, kJonathanWindowS);
    const bool flat = std::adjacent_find(window.begin(), window.end(), [](double a, double b) {
                        return std::abs(a - b) > 1e-6;
                      }) == window.end();
    last = {second, flat ? kMissing : 60 * Periodogram(window, rate_hz, 512).PeakHz(kRateBand)};
    return last.second;
  });
}

Rate Lamonaca(const Trace& trace, const Pulse& pulse) {
  if (trace.radius_px.empty()) {
    return {Series(SecondCount(trace.duration_s()), kMissing), kMissing,
            "Lamonaca's radius needs a video, not colour means"};
  }
  return ByPeaks(pulse, BandPassed(Sample(pulse, [&](size_t i) { return trace.radius_px[i]; })));
}

constexpr std::array kMethods = {
    HeartRateMethod{"default", [](const Trace&, const Pulse& pulse) { return pulse.heart_rate; }},
    HeartRateMethod{"frame-adaptive", FrameAdaptive},
    HeartRateMethod{"scully", Scully},
    HeartRateMethod{"jonathan", Jonathan},
    HeartRateMethod{"lamonaca", Lamonaca},
};

}  // namespace

std::span<const HeartRateMethod> HeartRateMethods() { return kMethods; }

}  // namespace smartphox
