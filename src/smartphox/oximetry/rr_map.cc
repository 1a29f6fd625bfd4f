#include "smartphox/oximetry/rr_map.h"

#include <algorithm>
#include <map>

namespace smartphox {
namespace {

Features RatioOf(const Windowing& windowing, SeriesView numerator, SeriesView denominator,
                 Features features) {
  const AcDc upper(windowing, numerator);
  const AcDc lower(windowing, denominator);
  for (const size_t second : windowing.usable()) {
    const double ratio = upper.Perfusion(second) / lower.Perfusion(second);
    features.Set(second, ratio);
    if (features.Has(second) && IsMissing(ratio)) features.Decline(second, kNoPulsation);
  }
  return features;
}

// Of the cells in a slot, none of which has a ratio.
std::string CommonestFault(const RrMap& map, size_t slot, const FeatureOptions& options) {
  std::map<std::string, size_t> counts;
  for (size_t cell = 0; cell < map.ratios.width(); ++cell) {
    const size_t i = slot * map.numerator.stride + cell;
    std::string fault;
    map.denominator.faults[i].Describe(options.denominator, fault);
    map.numerator.faults[i].Describe(options.numerator, fault);
    ++counts[fault.empty() ? kNoPulsation : fault];
  }
  const auto commonest =
      std::max_element(counts.begin(), counts.end(),
                       [](const auto& a, const auto& b) { return a.second < b.second; });
  return counts.empty() ? "there are no cells" : commonest->first;
}

}  // namespace

RrMap::RrMap(const Windowing& windowing)
    : numerator(windowing, windowing.options().numerator),
      denominator(windowing, windowing.options().denominator),
      ratios(windowing.Start(windowing.trace().grid.count())),
      strongest_cell(windowing.seconds()) {
  const FeatureOptions& options = windowing.options();
  // The paper ranks by green.
  const Series& ac = options.denominator == kGreen ? denominator.ac : numerator.ac;
  const auto perfusion = [&](const CellPulses& pulses, size_t i) {
    const ChannelFault fault = pulses.faults[i];
    const bool is_usable = !fault.black && (!fault.clipped || options.keep_clipped_cells);
    return is_usable ? PerfusionOf(pulses.ac[i], pulses.dc[i]) : kMissing;
  };
  Series row(ratios.width());
  for (const size_t second : windowing.usable()) {
    const size_t slot = windowing.Slot(second);
    double strongest = 0;
    for (size_t cell = 0; cell < row.size(); ++cell) {
      const size_t i = slot * numerator.stride + cell;
      row[cell] = perfusion(numerator, i) / perfusion(denominator, i);
      if (IsMissing(row[cell]) || ac[i] <= strongest) continue;
      strongest = ac[i];
      strongest_cell[second] = cell;
    }
    ratios.Set(second, row);
    if (strongest == 0) ratios.Decline(second, CommonestFault(*this, slot, options));
  }
}

std::pair<size_t, size_t> RrMap::RunAround(size_t second, size_t depth) const {
  size_t begin = second;
  size_t end = second + 1;
  while (end - begin < depth) {
    const bool earlier = begin > 0 && ratios.Has(begin - 1);
    const bool later = end < ratios.seconds() && ratios.Has(end);
    if (earlier && (!later || second - begin < end - second))
      --begin;
    else if (later)
      ++end;
    else
      break;
  }
  return {begin, end};
}

Features FullFrameRatio(const Windowing& windowing) {
  const FeatureOptions& options = windowing.options();
  return RatioOf(windowing, windowing.Levels({}, options.numerator),
                 windowing.Levels({}, options.denominator),
                 windowing.StartForFrame(1, {options.denominator, options.numerator}));
}

Features CentralRatio(const Windowing& windowing) {
  const Trace& trace = windowing.trace();
  const FeatureOptions& options = windowing.options();
  const auto levels = [&](int channel) {
    return windowing.Steadied(channel,
                              [&](size_t frame) { return trace.central_50[3 * frame + channel]; });
  };
  // The cell at the centre tells whether the region is clipped.
  const size_t centre =
      static_cast<size_t>(trace.grid.rows / 2) * trace.grid.columns + trace.grid.columns / 2;
  return RatioOf(windowing, levels(options.numerator), levels(options.denominator),
                 windowing.StartFor(trace.cells.empty() ? Region() : centre, 1,
                                    {options.denominator, options.numerator}));
}

Features MaxAcRatio(const RrMap& map) {
  Features features(map.ratios, 1);
  for (size_t second = 0; second < features.seconds(); ++second) {
    if (features.Has(second))
      features.Set(second, map.ratios.Row(second)[map.strongest_cell[second]]);
  }
  return features;
}

}  // namespace smartphox
