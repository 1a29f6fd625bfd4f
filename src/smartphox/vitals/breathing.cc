#include "smartphox/vitals/breathing.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/vitals/breaths.h"

namespace smartphox {
namespace {

constexpr double kShortestBreathingS = 30;
constexpr ptrdiff_t kBreathingHopS = 10;  // Windows that are nearer hardly differ.

Breaths BreathsAround(const Pulse& pulse, const Modulations& modulations, double second,
                      double window_s) {
  const auto beats = BeatsIn(pulse.beats, second - window_s / 2, second + window_s / 2);
  if (DoubtAbout(beats) != Doubt::kNone) return {};
  const auto odd =
      std::ranges::count_if(beats, [](const Beat& beat) { return IsMissing(beat.interval_s); });
  const double centre_s = pulse.waveform.clock.FromReal(second) + (kBreathingHopS - 1) / 2.0;
  return pulse.rhythm == Rhythm::kIrregular && odd > 0.15 * beats.size()
             ? ReadBreathsFromBaseline(modulations, centre_s, window_s)
             : ReadBreaths(modulations, centre_s, window_s);
}

bool SpeaksForAll(size_t some, size_t windows) { return some > 0 && 5 * some >= windows; }

void Summarise(size_t windows, const std::string& reason, Rate& rate) {
  const Series answers = Present(rate.per_second);
  if (SpeaksForAll(answers.size(), windows)) {
    rate.overall = Median(answers);
  } else {
    rate.reason = reason;
  }
}

std::string WhyNoBreathing(const Pulse& pulse) {
  if (IsMissing(pulse.heart_rate.overall)) return "there is no heart rate";
  const double length_s = pulse.waveform.clock.t().back() - pulse.waveform.clock.t().front();
  if (length_s >= kShortestBreathingS - 0.1) return "";
  return fmt::format("it needs {:g} s, and the recording lasts {:.0f}", kShortestBreathingS,
                     length_s);
}

}  // namespace

Breathing MeasureBreathing(const Pulse& pulse) {
  const Rate none{Series(pulse.present.size(), kMissing), kMissing, WhyNoBreathing(pulse)};
  Breathing breathing{none, none, none};
  if (!none.reason.empty()) return breathing;
  const FilmClock& clock = pulse.waveform.clock;
  const Modulations modulations = FindModulations(pulse);
  const WindowMeans presence(Series(pulse.present.begin(), pulse.present.end()));

  const double start_s = std::floor(clock.ToReal(clock.t().front()));
  const double window_s =
      std::min(kBreathingWindowS, 2 * std::floor((pulse.duration_s - start_s + 0.1) / 2));
  const auto reach = static_cast<ptrdiff_t>(window_s / 2);
  size_t windows = 0;
  size_t outside = 0;
  Breaths found;
  ptrdiff_t found_at = -kBreathingHopS;
  for (ptrdiff_t second = reach + std::lround(start_s);
       WindowFits(second, window_s, pulse.duration_s); ++second) {
    if (clock.HasFrames(second)) ++windows;
    if (presence(second - reach, second + reach) < 0.7) continue;
    if (second - found_at >= kBreathingHopS) {
      found_at = second;
      found = BreathsAround(pulse, modulations, second, window_s);
    }
    if (found.out_of_range) ++outside;
    breathing.by_frequency.per_second[second] = found.by_frequency;
    breathing.by_amplitude.per_second[second] = found.by_amplitude;
    breathing.fused.per_second[second] = found.fused;
  }
  if (outside > Present(breathing.fused.per_second).size() && SpeaksForAll(outside, windows)) {
    const Rate beyond{
        none.per_second, kMissing,
        "its rhythm is out of range: under 7 or over 36 a minute, or over half the heart rate"};
    return {beyond, beyond, beyond};
  }
  const auto why = [&](const char* reason) {
    return pulse.rhythm == Rhythm::kIrregular
               ? "an irregular pulse hides the changes that breathing makes in it"
               : reason;
  };
  Summarise(windows, why("the pulse's frequency shows no clear breathing rhythm"),
            breathing.by_frequency);
  Summarise(windows, why("the pulse's amplitude shows no clear breathing rhythm"),
            breathing.by_amplitude);
  Summarise(windows,
            why("the pulse's amplitude, intervals and baseline do not agree on a breathing rhythm"),
            breathing.fused);
  return breathing;
}

}  // namespace smartphox
