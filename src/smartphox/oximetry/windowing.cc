#include "smartphox/oximetry/windowing.h"

#include <algorithm>

#include "smartphox/dsp/running.h"
#include "smartphox/dsp/windows.h"

namespace smartphox {
namespace {

const SteadyFrames kUnmended;

// The seconds near a run of frames that is long enough for a window.
std::vector<size_t> KeptSeconds(const Trace& trace, const FeatureOptions& options) {
  constexpr double kFurthestFeatureS = 25;
  const double margin_s = options.window_s / 2 + kFurthestFeatureS + options.RingingS();
  const Series& t = trace.t;
  std::vector<size_t> kept;
  for (size_t first = 0, end = 1; end <= t.size(); ++end) {
    if (end < t.size() && t[end] - t[end - 1] <= kLongestFrameGapS) continue;
    if (t[end - 1] - t[first] >= options.window_s - 1) {
      const double from_s = std::max(t[first] - margin_s, kept.empty() ? 0.0 : kept.back() + 1.0);
      const size_t to = SecondCount(std::min(t[end - 1] + margin_s, t.back()));
      for (auto second = static_cast<size_t>(from_s); second < to; ++second) kept.push_back(second);
    }
    first = end;
  }
  return kept;
}

EvenGrid::Stretches StretchesOf(const std::vector<size_t>& kept, size_t seconds) {
  constexpr auto kPoints = static_cast<size_t>(kFeatureRateHz);
  EvenGrid::Stretches stretches;
  for (const size_t second : kept) {
    if (stretches.empty() || stretches.back().second != second * kPoints)
      stretches.emplace_back(second * kPoints, 0);
    stretches.back().second = second + 1 == seconds ? SIZE_MAX : (second + 1) * kPoints;
  }
  return stretches;
}

// Two frames that hold each cell's least and greatest values.
Trace ExtremesOf(const Trace& trace) {
  const size_t width = 3 * trace.grid.count();
  const auto extremes = [width](const auto& values) {
    std::decay_t<decltype(values)> least(values.data(),
                                         values.data() + std::min(width, values.size()));
    auto greatest = least;
    for (size_t row = 0; row < values.size(); row += width) {
      const auto* in = &values[row];
      auto* low = least.data();
      auto* high = greatest.data();
      for (size_t i = 0, end = width; i < end; ++i) {
        low[i] = std::min(low[i], in[i]);
        high[i] = std::max(high[i], in[i]);
      }
    }
    least.insert(least.end(), greatest.begin(), greatest.end());
    return least;
  };
  return {.grid = trace.grid,
          .cells = extremes(trace.cells),
          .cell_clipped_percent = extremes(trace.cell_clipped_percent),
          .cell_black_percent = extremes(trace.cell_black_percent)};
}

}  // namespace

void ChannelFault::Describe(int channel, std::string& text) const {
  for (const auto& [is_so, fault] : {std::pair{clipped, " is clipped"}, {black, " is black"}}) {
    if (is_so)
      text.append(text.empty() ? "" : " and ").append(kChannelNames[channel]).append(fault);
  }
}

Windowing::Windowing(std::shared_ptr<const Assessment> assessment, const FeatureOptions& options)
    : assessment_(std::move(assessment)),
      trace_(assessment_->trace()),
      steady_(options.keep_glitches ? kUnmended : assessment_->steady),
      options_(options),
      kept_(KeptSeconds(trace_, options)),
      grid_(trace_.t, kFeatureRateHz, kLongestFrameGapS,
            StretchesOf(kept_, SecondCount(trace_.duration_s()))),
      filter_(Butterworth::BandPass(2, options.band, kFeatureRateHz)),
      start_(SecondCount(trace_.duration_s()), 0),
      extremes_(ExtremesOf(trace_)) {
  size_t slot = 0;
  for (size_t second = 0; second < seconds(); ++second) {
    const bool is_kept = slot < kept_.size() && kept_[slot] == second;
    if (!WindowFits(second, options.window_s, trace_.duration_s())) {
      start_.Decline(second, kTooNearTheEnd);
    } else if (!is_kept || HasGap(grid_, slot, options.window_s)) {
      start_.Decline(second, "frames are missing");
    } else {
      usable_.push_back(second);
    }
    if (is_kept) ++slot;
  }
}

size_t Windowing::Slot(size_t second) const {
  return std::lower_bound(kept_.begin(), kept_.end(), second) - kept_.begin();
}

std::pair<size_t, size_t> Windowing::Span(size_t slot, double window_s) const {
  const auto point = [&](double time_s) -> size_t {
    return std::clamp<ptrdiff_t>(grid_.Index(time_s), 0, std::ssize(grid_));
  };
  return {point(slot - window_s / 2), point(slot + window_s / 2)};
}

SeriesView Windowing::Window(SeriesView even, size_t second, double window_s) const {
  return WindowOf(even, kFeatureRateHz, Slot(second), window_s);
}

Series Windowing::Levels(Region region, int channel) const {
  if (!region)
    return Steadied(channel, [&](size_t frame) { return trace_.Colour(frame, channel); });
  return Steadied(channel, [&](size_t frame) {
    return trace_.cells[trace_.CellIndex(frame, *region, channel)];
  });
}

void Windowing::AddLevels(std::span<const Region> regions, int channel, size_t first,
                          std::span<Pack> levels) const {
  std::array<size_t, kPackSize> columns{};
  for (size_t lane = 0; lane < kPackSize; ++lane)
    columns[lane] = 3 * regions[std::min(lane, regions.size() - 1)].value_or(0) + channel;
  const auto add = [&](const auto* values, size_t width) {
    // Frames lie too far apart for the processor to fetch them ahead by itself.
    constexpr size_t kAhead = 16;
    const size_t last_frame = trace_.frames() - 1;
    for (size_t i = 0; i < levels.size(); ++i) {
      Pack sum = levels[i];
      for (const EvenGrid::Tap tap : grid_.Taps(first + i)) {
        if (tap.weight == 0) continue;
        const auto* later = values + std::min(tap.sample + kAhead, last_frame) * width;
        __builtin_prefetch(later + columns[kPackSize / 2]);
        __builtin_prefetch(later + columns.back());
        const SteadyFrames::StandIn stand_in = steady_.For(tap.sample);
        const auto* frame = values + stand_in.frame * width;
        const double weight = tap.weight * stand_in.gain[channel];
        for (size_t lane = 0; lane < kPackSize; ++lane) sum[lane] += weight * frame[columns[lane]];
      }
      levels[i] = sum;
    }
  };
  if (regions[0])
    add(trace_.cells.data(), 3 * trace_.grid.count());
  else
    add(trace_.rgb.data(), 3);
}

Series Windowing::BandPassed(SeriesView even) const { return filter_.ZeroPhase(even); }

Series Windowing::Means(SeriesView even, std::optional<double> window_s) const {
  const WindowMeans mean(even);
  Series means(seconds(), kMissing);
  for (size_t slot = 0; slot < kept_.size(); ++slot) {
    const auto [begin, end] = Span(slot, window_s.value_or(options_.window_s));
    means[kept_[slot]] = mean(static_cast<ptrdiff_t>(begin), static_cast<ptrdiff_t>(end));
  }
  return means;
}

Series Windowing::Deviations(SeriesView even, std::optional<double> window_s) const {
  Series squares(even.size());
  std::transform(even.begin(), even.end(), squares.begin(), Square);
  Series deviations = Means(squares, window_s);
  const Series means = Means(even, window_s);
  for (const size_t second : kept_)
    deviations[second] = std::sqrt(std::max(0.0, deviations[second] - Square(means[second])));
  return deviations;
}

std::vector<ChannelFault> Windowing::Faults(Region region, int channel) const {
  const Saturation& saturation = assessment_->saturation;
  std::vector<ChannelFault> faults(kept_.size());
  const auto note = [&](bool ChannelFault::*fault, const auto& percent) {
    const WindowMeans mean(grid_.Resample(percent));
    for (size_t slot = 0; slot < faults.size(); ++slot) {
      const auto [begin, end] = Span(slot, options_.window_s);
      faults[slot].*fault = mean(static_cast<ptrdiff_t>(begin), static_cast<ptrdiff_t>(end)) >=
                            kThresholds.unusable_percent;
    }
  };
  if (!region) {
    note(&ChannelFault::clipped, [&](size_t i) { return saturation.FramePercent(i, channel); });
    note(&ChannelFault::black, [&](size_t i) { return BlackPercent(trace_, i, channel); });
    return faults;
  }
  // Most cells never come near either end.
  const size_t cell = *region;
  const auto ever = [&](const auto& percent) {
    return std::max(percent(extremes_, 0, cell, channel), percent(extremes_, 1, cell, channel)) >=
           kThresholds.unusable_percent;
  };
  if (ever(CellClippedPercent) || saturation.EverCollapses(cell, channel))
    note(&ChannelFault::clipped,
         [&](size_t i) { return saturation.CellPercent(i, cell, channel); });
  if (ever(CellBlackPercent))
    note(&ChannelFault::black,
         [&](size_t i) { return CellBlackPercent(trace_, i, cell, channel); });
  return faults;
}

Features Windowing::StartFor(Region region, size_t width,
                             std::initializer_list<int> channels) const {
  std::vector<std::string> reasons(kept_.size());
  for (const int channel : channels) {
    const std::vector<ChannelFault> faults = Faults(region, channel);
    for (size_t slot = 0; slot < faults.size(); ++slot)
      faults[slot].Describe(channel, reasons[slot]);
  }
  Features features = Start(width);
  for (const size_t second : usable_) features.Decline(second, reasons[Slot(second)]);
  return features;
}

std::vector<Region> AllCells(const Trace& trace) {
  std::vector<Region> cells(trace.cells.empty() ? 0 : trace.grid.count());
  for (size_t cell = 0; cell < cells.size(); ++cell) cells[cell] = cell;
  return cells;
}

double PerfusionOf(double ac, double dc) {
  constexpr double kRounding = 1e-5;
  return ac > kRounding && dc > 0 ? ac / dc : kMissing;
}

AcDc::AcDc(const Windowing& windowing, SeriesView even)
    : ac(windowing.Deviations(windowing.BandPassed(even))), dc(windowing.Means(even)) {}

}  // namespace smartphox
