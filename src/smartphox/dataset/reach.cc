#include "smartphox/dataset/reach.h"

#include <algorithm>

#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"

namespace smartphox {
namespace {

// Of a column's spread. A zero-phase filter's tail never quite ends, and soon falls below this.
constexpr double kNegligible = 0.02;

double ValueAt(const Features& features, size_t second, size_t column) {
  return features.Has(second) && column < features.width() ? features.Row(second)[column]
                                                           : kMissing;
}

class ReachProbe {
 public:
  ReachProbe(const Method& method, const FeatureOptions& options)
      : method_(method), options_(options) {}

  // Nothing if the method fails.
  std::optional<Features> Extract(const Trace& trace) const {
    try {
      FeatureSource source(trace, options_);
      return method_.extract(source);
    } catch (const CallerFault&) {
      return std::nullopt;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  // How long before a cut the features first differ from those of the whole. Missing if it fails.
  double ReachAt(Trace trace, double cut_s, const Features& whole) {
    if (!CutTrace(kMissing, cut_s, trace)) return 0;
    const std::optional<Features> cut = Extract(trace);
    if (!cut) return kMissing;
    // Features may be random, which is no dependence on the future.
    const std::optional<Features> again = is_random_ == false ? cut : Extract(trace);
    size_t first = cut->seconds();
    is_random_ = false;
    for (size_t column = 0; column < whole.width(); ++column) {
      const Series values = Present(whole.Column(column));
      double noise = 0;
      for (size_t second = 0; again && second < cut->seconds(); ++second)
        noise = std::fmax(
            noise, std::abs(ValueAt(*cut, second, column) - ValueAt(*again, second, column)));
      if (noise > 0) is_random_ = true;
      const double tolerance =
          std::fmax(3 * noise, kNegligible * PopulationSd(values) + 1e-5 * RootMeanSquare(values));
      for (size_t second = 0; second < first; ++second) {
        const double a = ValueAt(whole, second, column);
        const double b = ValueAt(*cut, second, column);
        if (IsMissing(a) != IsMissing(b) || std::abs(a - b) > tolerance) first = second;
      }
    }
    return cut->seconds() - first;
  }

 private:
  const Method& method_;
  const FeatureOptions& options_;
  std::optional<bool> is_random_;
};

// The trace played back and forth until `end_s`, in a light that slowly changes.
Trace Prolonged(const Trace& trace, double end_s) {
  Trace longer = trace;
  const size_t last = trace.frames() - 1;
  const double step_s = trace.FrameStep();
  for (size_t k = 1; longer.duration_s() < end_s; ++k) {
    const size_t frame = k / last % 2 == 0 ? last - k % last : k % last;
    const double gain =
        1 + 0.2 * std::sin(k * step_s / 15) * k * step_s / (end_s - trace.duration_s());
    longer.t.push_back(trace.duration_s() + k * step_s);
    ForEachArray(
        longer, [&]<typename T>(std::string_view name, std::vector<T>& values, ArrayLayout layout) {
          const size_t width = values.empty() ? 0 : ValuesPerFrame(layout, trace.grid);
          for (size_t i = frame * width; i < (frame + 1) * width; ++i) {
            const T value = values[i];
            values.push_back(name == "rgb" || name == "cells"
                                 ? static_cast<T>(std::min(gain * value, 255.0))
                                 : value);
          }
        });
  }
  return longer;
}

}  // namespace

Reach ProbeReach(const Method& method, const Trace& trace, const FeatureOptions& options,
                 const Features& whole) {
  ReachProbe probe(method, options);
  const double start_s = trace.t.front();
  const double length_s = trace.duration_s() - start_s;
  const auto cut_after = [&](double kept_s) { return std::floor(start_s + kept_s) + 0.99; };
  Reach reach;
  for (const double share : {0.8, 0.5}) {
    const double seconds = probe.ReachAt(trace, cut_after(share * length_s), whole);
    reach = {std::fmax(reach.seconds, seconds), reach.failed || IsMissing(seconds)};
  }
  constexpr double kTellingS = kFairReachS + 10;
  // The first seconds may be scaled by a long stretch that the cuts above have kept.
  if (length_s > 2.5 * kTellingS)
    reach.seconds = std::fmax(reach.seconds, probe.ReachAt(trace, cut_after(kTellingS), whole));
  // In a short recording, a fair reach and the whole recording look alike.
  if (!reach.IsWholeRecording() && length_s < 2 * kTellingS && reach.seconds > 0.25 * length_s) {
    const Trace longer = Prolonged(trace, trace.duration_s() + 3 * kTellingS);
    if (const std::optional<Features> features = probe.Extract(longer))
      reach.seconds = std::fmax(reach.seconds,
                                probe.ReachAt(longer, cut_after(length_s + kTellingS), *features));
  }
  return reach;
}

}  // namespace smartphox
