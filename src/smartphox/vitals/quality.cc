#include "smartphox/vitals/quality.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/trace/exposure.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kLowPerfusionPercent = 0.1;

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

void JudgeBeats(const Pulse& pulse, double second, Quality& quality) {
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
  quality.uncounted = DoubtAbout(BeatsIn(pulse.beats, from_s, to_s)) != Doubt::kNone;
  // Uneven beats of one shape are the heart's doing, and not the finger's.
  quality.distorted = IsDistorted(times) && 4 * distinct <= 3 * times.size();
  if (times.size() >= 3)
    quality.score = sound_s / std::max(times.back() - times.front(), 0.6 * (to_s - from_s));
}

// Of any stretch of frames, in constant time.
class FrameLevels {
 public:
  FrameLevels(const Trace& trace, int channel)
      : t_(trace.t),
        clipped_(PerFrame([&](size_t frame) {
          return ClippedPercent(trace, frame, channel) + BlackPercent(trace, frame, channel);
        })),
        redness_(PerFrame([&](size_t frame) {
          return trace.Colour(frame, kRed) -
                 1.2 * std::max(trace.Colour(frame, kGreen), trace.Colour(frame, kBlue));
        })) {}

  void Judge(double second, Quality& quality) const {
    const auto [begin, end] = FramesIn(t_, second, kRateWindowS);
    const auto over = [first = static_cast<ptrdiff_t>(begin), last = static_cast<ptrdiff_t>(end)](
                          const WindowMeans& mean) { return mean(first, last); };
    if (begin == end) return;
    quality.clipped_percent = over(clipped_);
    quality.no_finger = quality.no_pulse && over(redness_) <= 0;
  }

 private:
  template <typename Value>
  WindowMeans PerFrame(const Value& value) const {
    Series values(t_.size());
    for (size_t frame = 0; frame < values.size(); ++frame) values[frame] = value(frame);
    return WindowMeans(values);
  }

  const Series& t_;
  WindowMeans clipped_;
  WindowMeans redness_;
};

// From the 2nd to the 98th percentile.
double Swing(SeriesView window) {
  if (window.empty()) return kMissing;
  Series ends(window.size() / 50 + 1);
  std::partial_sort_copy(window.begin(), window.end(), ends.begin(), ends.end());
  const double low = ends.back();
  std::partial_sort_copy(window.begin(), window.end(), ends.begin(), ends.end(), std::greater());
  return ends.back() - low;
}

struct Fault {
  const char* flag;
  bool (*test)(const Quality&);
  const char* advice;  // Null where the capture check gives it.
};

constexpr std::array<Fault, 11> kFaults = {{
    {"no finger", [](const Quality& q) { return q.no_finger; },
     "cover the lens and the torch with a fingertip"},
    {"no pulse", [](const Quality& q) { return q.no_pulse && !q.no_finger; },
     "rest the finger lightly and keep still"},
    {"distorted beats", [](const Quality& q) { return q.distorted && !q.no_pulse && !q.uncounted; },
     "keep the finger still, with even pressure"},
    {"uncounted beats", [](const Quality& q) { return q.uncounted; },
     "faint waves there may be early beats, so that part has no heart rate"},
    {"movement", [](const Quality& q) { return q.movement; },
     "lay the phone and the hand on a table"},
    {"strong pressure", [](const Quality& q) { return q.pressure == Pressure::kStrong; },
     "press more lightly"},
    {"weak pressure", [](const Quality& q) { return q.pressure == Pressure::kWeak; },
     "press a little more firmly"},
    {"low perfusion", [](const Quality& q) { return q.perfusion_percent < kLowPerfusionPercent; },
     "warm the hand and press more lightly"},
    {"clipping", [](const Quality& q) { return q.clipped_percent >= kUnusablePercent; }, nullptr},
    {"exposure jump", [](const Quality& q) { return q.exposure_jump; }, nullptr},
    {"dropped frames", [](const Quality& q) { return q.gap; }, nullptr},
}};

}  // namespace

std::vector<std::string> Quality::Flags() const {
  std::vector<std::string> flags;
  for (const Fault& fault : kFaults) {
    if (fault.test(*this)) flags.emplace_back(fault.flag);
  }
  return flags;
}

double QKurt(SeriesView window, double rate_hz, double heart_hz) {
  return SpectralKurtosis(window, rate_hz) / KurtosisOfSine(window.size(), rate_hz, heart_hz);
}

std::vector<Quality> AssessQuality(const Trace& trace, const Pulse& pulse,
                                   const Accelerometer* accelerometer) {
  const PulseWave& waveform = pulse.waveform;
  const Series wave = ForSpectrum(waveform.wave);
  Series steps_s;
  for (const size_t frame : waveform.exposure_steps) steps_s.push_back(trace.t[frame]);
  const FrameLevels levels(trace, waveform.best_channel);
  const std::vector<Pressure> pressure = JudgePressure(trace);
  std::map<double, double> of_sine;
  double q_kurt = kMissing;
  double swing = kMissing;
  std::vector<Quality> all(pulse.present.size());
  for (size_t second = 0; second < all.size(); ++second) {
    Quality& quality = all[second];
    quality.no_pulse = !pulse.present[second];
    quality.gap = !waveform.clock.HasFrames(second);
    if (quality.gap) continue;
    const double film_s = waveform.clock.FromReal(second);
    const SeriesView window = WindowOf(wave, kSpectrumRateHz, film_s, kRateWindowS);
    const auto [first_step, end_step] = FramesIn(steps_s, second, kRateWindowS);
    quality.exposure_jump = end_step > first_step;
    quality.gap = HasGap(waveform.grid, film_s, kRateWindowS);
    quality.movement = waveform.moved[std::min<size_t>(film_s, waveform.moved.size() - 1)] ||
                       (accelerometer != nullptr && accelerometer->Moved(second, kRateWindowS));
    if (second % 2 == 0 || all[second - 1].gap) {  // Windows a second apart hardly differ.
      const double bpm = std::round(60 * AtTime(pulse.track.rate_hz, film_s));
      if (!of_sine.contains(bpm))
        of_sine[bpm] = KurtosisOfSine(window.size(), kSpectrumRateHz, bpm / 60);
      q_kurt = SpectralKurtosis(window, kSpectrumRateHz) / of_sine[bpm];
      swing = Swing(window);
    }
    quality.q_kurt = q_kurt;
    if (!pulse.untimed) JudgeBeats(pulse, second, quality);
    if (quality.no_pulse) {
      quality.score = 0;
    } else {
      quality.perfusion_percent = 100 * swing;
    }
    levels.Judge(second, quality);
    if (!quality.movement && !quality.no_finger) quality.pressure = pressure[second];
  }
  return all;
}

std::vector<std::string> QualityWarnings(const std::vector<Quality>& quality) {
  std::vector<std::string> warnings;
  for (const Fault& fault : kFaults) {
    const size_t count = std::count_if(quality.begin(), quality.end(), fault.test);
    if (fault.advice == nullptr || count == 0 || 20 * count < quality.size()) continue;
    const size_t first = std::find_if(quality.begin(), quality.end(), fault.test) - quality.begin();
    warnings.push_back(fmt::format("{} in {:.0f} % of the recording, first at {} s; {}", fault.flag,
                                   100.0 * count / quality.size(), first, fault.advice));
  }
  return warnings;
}

}  // namespace smartphox
