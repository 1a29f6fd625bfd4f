#include "smartphox/oximetry/windowing.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/trace/exposure.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {

Windowing::Windowing(const Trace& trace, const FeatureOptions& options)
    : trace_(trace),
      options_(options),
      grid_(trace.t, kFeatureRateHz, kLongestFrameGapS),
      filter_(Butterworth::BandPass(2, options.band, kFeatureRateHz)),
      seconds_(SecondCount(trace.duration_s())) {}

Series Windowing::Levels(Region region, int channel) const {
  if (!region) return grid_.Resample([&](size_t frame) { return trace_.Colour(frame, channel); });
  return grid_.Resample(
      [&](size_t frame) { return trace_.cells[trace_.CellIndex(frame, *region, channel)]; });
}

Series Windowing::BandPassed(SeriesView even) const { return filter_.ZeroPhase(even); }

Series Windowing::Means(SeriesView even, std::optional<double> window_s) const {
  const double half_s = window_s.value_or(options_.window_s) / 2;
  const WindowMeans mean(even);
  Series means(seconds_);
  for (size_t second = 0; second < seconds_; ++second)
    means[second] = mean(grid_.Index(second - half_s), grid_.Index(second + half_s));
  return means;
}

Series Windowing::Deviations(SeriesView even, std::optional<double> window_s) const {
  Series squares(even.size());
  std::transform(even.begin(), even.end(), squares.begin(), Square);
  Series deviations = Means(squares, window_s);
  const Series means = Means(even, window_s);
  for (size_t second = 0; second < seconds_; ++second) {
    deviations[second] = std::sqrt(std::max(0.0, deviations[second] - Square(means[second])));
  }
  return deviations;
}

Features Windowing::Start(size_t width) const {
  Features features(seconds_, width);
  for (size_t second = 0; second < seconds_; ++second) {
    if (!WindowFits(second, options_.window_s, trace_.duration_s())) {
      features.Decline(second, kTooNearTheEnd);
    } else if (HasGap(grid_, second, options_.window_s)) {
      features.Decline(second, "frames are missing");
    }
  }
  return features;
}

std::vector<std::string> Windowing::Faults(Region region,
                                           std::initializer_list<int> channels) const {
  std::vector<std::string> faults(seconds_);
  const auto note = [&](int channel, const char* fault, const auto& percent) {
    const Series means = Means(grid_.Resample(percent));
    for (size_t second = 0; second < seconds_; ++second) {
      if (!(means[second] >= kUnusablePercent)) continue;
      faults[second]
          .append(faults[second].empty() ? "" : " and ")
          .append(kChannelNames[channel])
          .append(fault);
    }
  };
  for (const int channel : channels) {
    note(channel, " is clipped", [&](size_t frame) {
      return region ? CellClippedPercent(trace_, frame, *region, channel)
                    : ClippedPercent(trace_, frame, channel);
    });
    note(channel, " is black", [&](size_t frame) {
      return region ? CellBlackPercent(trace_, frame, *region, channel)
                    : BlackPercent(trace_, frame, channel);
    });
  }
  return faults;
}

Features Windowing::StartForFrame(size_t width, std::initializer_list<int> channels) const {
  Features features = Start(width);
  const std::vector<std::string> faults = Faults(std::nullopt, channels);
  for (size_t second = 0; second < seconds_; ++second) {
    if (features.Has(second)) features.Decline(second, faults[second]);
  }
  return features;
}

AcDc::AcDc(const Windowing& windowing, SeriesView even)
    : ac(windowing.Deviations(windowing.BandPassed(even))), dc(windowing.Means(even)) {}

double AcDc::Perfusion(size_t second) const {
  constexpr double kRounding = 1e-5;
  return ac[second] > kRounding && dc[second] > 0 ? ac[second] / dc[second] : kMissing;
}

}  // namespace smartphox
