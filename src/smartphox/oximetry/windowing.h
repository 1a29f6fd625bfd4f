#pragma once

#include <optional>
#include <string>

#include "smartphox/dsp/even_grid.h"
#include "smartphox/oximetry/features.h"
#include "smartphox/oximetry/packs.h"
#include "smartphox/quality/assessment.h"

namespace smartphox {

// Every SpO2 method works at this rate, so that a model suits any frame rate.
inline constexpr double kFeatureRateHz = 30;

// A part of the picture: one cell, or the whole frame.
using Region = std::optional<size_t>;

// Why a channel of a region is of no use in a window.
struct ChannelFault {
  bool clipped = false;
  bool black = false;

  bool Any() const { return clipped || black; }
  // Adds to `text`, as in "red is clipped and green is black".
  void Describe(int channel, std::string& text) const;
};

// A trace on an even time grid, with its short glitches mended, cut into one centred window a
// second.
//
// The grid leaves out the seconds that are too far from any whole window to bear on one, so a long
// gap costs nothing. A second's slot is its place among those that are kept.
class Windowing {
 public:
  Windowing(std::shared_ptr<const Assessment> assessment, const FeatureOptions& options);
  Windowing(const Trace& trace, const FeatureOptions& options)
      : Windowing(std::make_shared<Assessment>(trace, options.channels()), options) {}

  const Trace& trace() const { return trace_; }
  const FeatureOptions& options() const { return options_; }
  const EvenGrid& grid() const { return grid_; }
  const Butterworth& filter() const { return filter_; }
  const Assessment& assessment() const { return *assessment_; }
  size_t seconds() const { return start_.seconds(); }
  const std::vector<size_t>& kept() const { return kept_; }
  // The seconds whose window passes no end and holds no gap. All of them are kept.
  const std::vector<size_t>& usable() const { return usable_; }

  // For a second that is kept.
  size_t Slot(size_t second) const;
  // The grid points [first, second) of the window around a slot, cut short at the ends.
  std::pair<size_t, size_t> Span(size_t slot, double window_s) const;
  // The window around a second that is kept, moved inwards at the ends.
  SeriesView Window(SeriesView even, size_t second, double window_s) const;

  // `level(frame)` is a level of that channel.
  template <typename Level>
  Series Steadied(int channel, const Level& level) const {
    return grid_.Resample([&](size_t frame) {
      const SteadyFrames::StandIn stand_in = steady_.For(frame);
      return stand_in.gain[channel] * level(stand_in.frame);
    });
  }
  Series Levels(Region region, int channel) const;
  // Adds the levels of up to eight regions to `levels`, which start at the grid point `first`.
  void AddLevels(std::span<const Region> regions, int channel, size_t first,
                 std::span<Pack> levels) const;
  Series BandPassed(SeriesView even) const;
  // Per second, over `window_s` or else the options' window. Missing where it is not kept.
  Series Means(SeriesView even, std::optional<double> window_s = {}) const;
  Series Deviations(SeriesView even, std::optional<double> window_s = {}) const;

  // Features of this width, declined where the second is not usable.
  Features Start(size_t width) const { return {start_, width}; }
  // By slot.
  std::vector<ChannelFault> Faults(Region region, int channel) const;
  // Start(), also declined where one of these channels of the region has a fault.
  Features StartFor(Region region, size_t width, std::initializer_list<int> channels) const;
  Features StartForFrame(size_t width, std::initializer_list<int> channels) const {
    return StartFor(std::nullopt, width, channels);
  }

 private:
  std::shared_ptr<const Assessment> assessment_;
  const Trace& trace_;
  const SteadyFrames& steady_;
  FeatureOptions options_;
  std::vector<size_t> kept_;
  EvenGrid grid_;
  Butterworth filter_;
  Features start_;
  Trace extremes_;  // Of each cell.
  std::vector<size_t> usable_;
};

// Every cell of the trace, in order.
std::vector<Region> AllCells(const Trace& trace);

// AC over DC; missing if the channel is flat.
double PerfusionOf(double ac, double dc);

// AC and DC of Kateu 2022 in each window: the standard deviation of the band-passed levels, and the
// mean of the raw ones. CellPulses has the same for every cell.
struct AcDc {
  AcDc(const Windowing& windowing, SeriesView even);
  double Perfusion(size_t second) const { return PerfusionOf(ac[second], dc[second]); }

  Series ac;
  Series dc;
};

}  // namespace smartphox
