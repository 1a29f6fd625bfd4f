
#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "smartphox/core/containers.h"
#include "smartphox/core/text.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/io/files/json.h"
#include "smartphox/measurement/findings.h"
#include "smartphox/report/drawing/chart.h"
#include "smartphox/report/drawing/heat_map.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/report/measurement/findings_report.h"
#include "smartphox/vitals/breathing.h"

namespace smartphox {
namespace {

constexpr size_t kMostFilmCells = 150'000;

Json FilmFrame(const Findings& findings, size_t second, double low, double high) {
  const MapFilm& film = findings.oxygen.film;
  const size_t count = film.grid.count();
  std::string cells;
  Series chosen;
  for (size_t i = second * count; i < (second + 1) * count; ++i) {
    const double ratio = film.ratios[i];
    const bool is_chosen = film.meta_roi.chosen[i] != 0;
    if (is_chosen) chosen.push_back(ratio);
    const double shade = std::clamp((ratio - low) / (high - low), 0.0, 1.0);
    cells += fmt::format(
        "{:02x}", IsMissing(ratio) ? 0 : 1 + std::lround(126 * shade) + (is_chosen ? 128 : 0));
  }
  return {
      {"t", second},
      {"cells", cells},
      {"text", fmt::format("At {:g} s, Meta-ROI found {:.0f} clusters and chose {} of {} cells, "
                           "whose mean ratio is {:.3f}.",
                           findings.TimeOf(second), film.meta_roi.clusters[second], chosen.size(),
                           count, Mean(chosen))}};
}

// The RR Map of the seconds that have one, as the page's script reads it. Of a long recording it
// has some hundreds, evenly spread. Empty if there are none.
std::string FilmJson(const Findings& findings) {
  const MapFilm& film = findings.oxygen.film;
  std::vector<size_t> seconds;
  for (size_t second = 0; second < film.meta_roi.clusters.size(); ++second) {
    if (!IsMissing(film.meta_roi.clusters[second])) seconds.push_back(second);
  }
  if (seconds.empty()) return "";
  const Series ratios = Present(Series(film.ratios.begin(), film.ratios.end()));
  const double low = Quantile(ratios, 0.02);
  const double high = Quantile(ratios, 0.98) + 1e-6;
  const CellGrid& grid = film.grid;
  Json frames = Json::array();
  for (size_t k = 0; k < seconds.size(); k += seconds.size() * grid.count() / kMostFilmCells + 1)
    frames.push_back(FilmFrame(findings, seconds[k], low, high));
  return Json{{"columns", grid.columns},
              {"aspect", 1.0 * grid.columns * std::max(grid.cell.width, 1) /
                             (1.0 * grid.rows * std::max(grid.cell.height, 1))},
              {"low", low},
              {"high", high},
              {"frames", frames}}
      .dump();
}

constexpr const char* kTimeLabel = "Time (s)";
constexpr double kStripS = 15;
constexpr int kMostStrips = 8;
constexpr int kLowChartPx = 230;
constexpr size_t kMostDots = 1500;

Chart OverTime(const std::string& title, const std::string& label, std::vector<Layer> layers,
               double duration_s, const std::string& caption) {
  return {.title = title,
          .x = {kTimeLabel, 0, duration_s},
          .y = {label},
          .layers = std::move(layers),
          .height = kLowChartPx,
          .caption = caption};
}

// A per-second series from windows of this length. Each gap gets its reason.
Chart PerSecondChart(const Findings& findings, const std::string& title, const std::string& label,
                     const Series& values, double window_s, const std::string& caption) {
  const Pulse& pulse = findings.pulse;
  Chart chart = OverTime(title, label, {PerSecondLine("", 1, values)}, pulse.duration_s, caption);
  const auto answered = [](double value) { return !IsMissing(value); };
  const ptrdiff_t first = std::find_if(values.begin(), values.end(), answered) - values.begin();
  const ptrdiff_t end = values.rend() - std::find_if(values.rbegin(), values.rend(), answered);
  std::vector<std::string> reasons(values.size(), "no clear reading");
  using enum AnnotationKind;
  for (const AnnotationKind kind : {kNoPulse, kNoFinger, kMovement, kDroppedFrames}) {
    const std::vector<bool> touched =
        findings.annotations.Touched(kind, values.size(), kRateWindowS);
    for (size_t second = 0; second < values.size(); ++second) {
      if (touched[second]) reasons[second] = RowOf(kind).label;
    }
  }
  for (ptrdiff_t second = 0; second < std::ssize(values); ++second) {
    if ((second < first || second >= end) && !WindowFits(second, window_s, pulse.duration_s))
      reasons[second] = "the window does not fit";
    if (answered(values[second])) reasons[second].clear();
  }
  chart.gaps = PerSecondGaps(reasons);
  return chart;
}

Chart WaveStrip(const Findings& findings, double from_s) {
  Chart chart{"Waveform and beats",
              {kTimeLabel, from_s, from_s + kStripS},
              {"Pulse (% of level)"},
              {{Layer::Kind::kLine, "waveform", 1},
               {Layer::Kind::kDots, "beat", 3},
               {Layer::Kind::kDots, "rejected beat", 2}},
              {},
              480,
              kLowChartPx};
  chart.caption =
      "A mark is at the steepest point of a beat's rise. A cross ends an interval that HRV leaves "
      "out.";
  chart.layers[2].marker = Marker::kCross;
  const Series& t = findings.wave_t;
  Layer& line = chart.layers[0];
  const auto [begin, end] = FramesIn(t, from_s + kStripS / 2, kStripS);
  for (size_t i = begin; i < end; ++i) {
    line.x.push_back(t[i]);
    const bool after_gap = i > begin && t[i] - t[i - 1] > kLongestFrameGapS / 2;
    line.y.push_back(after_gap ? kMissing : findings.wave_percent[i]);
  }
  for (const Beat& beat : BeatsIn(findings.pulse.beats, from_s, from_s + kStripS)) {
    const bool left_out = IsMissing(beat.interval_s) && !IsMissing(beat.since_last_s);
    Layer& dots = chart.layers[left_out ? 2 : 1];
    dots.x.push_back(beat.time_s);
    dots.y.push_back(
        findings.wave_percent[std::min(FramesIn(t, beat.time_s, 0).first, t.size() - 1)]);
    dots.tips.push_back(fmt::format("{:.3f} s; interval {} ms{}", beat.time_s,
                                    Fixed(1000 * beat.since_last_s, 0),
                                    left_out ? ", left out of HRV" : ""));
  }
  std::erase_if(chart.layers, [](const Layer& layer) { return layer.x.empty(); });
  return chart;
}

// Strips that cover the recording, or are spread over a long one.
std::vector<Chart> WaveStrips(const Findings& findings) {
  const Series& t = findings.wave_t;
  const double filmed_s = t.size() / kWaveRateHz;
  const double spacing_s = std::max(kStripS, std::floor(filmed_s / kMostStrips));
  std::vector<Chart> charts;
  for (int strip = 0; strip < kMostStrips; ++strip) {
    const auto first = static_cast<size_t>(strip * spacing_s * kWaveRateHz);
    if (first + (strip == 0 ? 0 : kWaveRateHz) >= t.size()) break;
    charts.push_back(WaveStrip(findings, std::round(t[first])));
  }
  return charts;
}

// The intervals over time, and each against the one before.
std::vector<Chart> IntervalCharts(const Pulse& pulse) {
  const auto kind = pulse.beats.size() > kMostDots ? Layer::Kind::kCloud : Layer::Kind::kDots;
  std::vector<Layer> layers = {{kind, "used for HRV", 1}, {kind, "rejected, and left out", 2}};
  layers[1].marker = Marker::kCross;
  Chart times = OverTime("Intervals between beats", "Interval (ms)", layers, pulse.duration_s,
                         "Each is drawn at the beat that ends it.");
  Chart poincare{"Poincaré plot", {"Interval (ms)"}, {"Next interval (ms)"}, layers};
  poincare.caption =
      "Each interval against the one before. A regular rhythm lies along the diagonal, and early "
      "beats make clusters of their own.";
  times.height = poincare.height;
  const auto add = [](Layer& layer, double x, double y) {
    if (IsMissing(x + y)) return;
    layer.x.push_back(x);
    layer.y.push_back(y);
  };
  for (size_t i = 1; i < pulse.beats.size(); ++i) {
    const Beat& before = pulse.beats[i - 1];
    const Beat& beat = pulse.beats[i];
    add(times.layers[IsMissing(beat.interval_s) ? 1 : 0], beat.time_s, 1000 * beat.since_last_s);
    add(poincare.layers[IsMissing(before.interval_s + beat.interval_s) ? 1 : 0],
        1000 * before.since_last_s, 1000 * beat.since_last_s);
  }
  Series all_ms = times.layers[0].y;
  Append(all_ms, times.layers[1].y);
  poincare.x.low = poincare.y.low = Min(all_ms) - 20;
  poincare.x.high = poincare.y.high = Max(all_ms) + 20;
  std::vector charts = {times, poincare};
  for (Chart& chart : charts)
    std::erase_if(chart.layers, [](const Layer& layer) { return layer.x.empty(); });
  std::erase_if(charts, [](const Chart& chart) { return chart.layers.empty(); });
  return charts;
}

Chart SpectrumChart(const Findings& findings) {
  const Spectrum spectrum =
      Welch(ForSpectrum(findings.pulse.waveform.levelled), kSpectrumRateHz, 400, 2048);
  Chart chart{
      "Spectrum",
      {"Rate (per min)", 20, 300},
      {"Power (% of peak)", 0, 105},
      {{}},
      {{"heart rate " + Fixed(findings.heart_rate.overall, 1), findings.heart_rate.overall, true}},
      480,
      kLowChartPx};
  chart.caption = "A steady pulse has peaks at its rate and at multiples of it.";
  const double peak = Max(spectrum.power) + kTiny;
  for (size_t bin = 0; bin < spectrum.power.size(); ++bin) {
    chart.layers[0].x.push_back(60 * bin * spectrum.step_hz);
    chart.layers[0].y.push_back(100 * spectrum.power[bin] / peak);
  }
  return chart;
}

constexpr double kLongestReachS = kLongestWindowS + kMostDepth;

Chart Spo2Chart(const Findings& findings) {
  const Oxygen& oxygen = findings.oxygen;
  Chart spo2 = PerSecondChart(findings, oxygen.doubts.empty() ? "SpO2" : "SpO2, unreliable",
                              "SpO2 (%)", oxygen.spo2.per_second, kLongestReachS,
                              oxygen.doubts.empty()
                                  ? "The band held 95 % of the readings of people left out of the "
                                    "model's training. The summary leaves out the shaded seconds."
                                  : "Do not rely on it.");
  if (oxygen.doubts.empty()) {
    spo2.layers.push_back({.kind = Layer::Kind::kBand,
                           .name = "95 % interval",
                           .x = spo2.layers[0].x,
                           .y_low = oxygen.lower,
                           .y_high = oxygen.upper});
  }
  std::vector<std::string> marks;
  for (const Mark mark : oxygen.marks)
    marks.push_back(mark == Mark::kNone ? "" : fmt::format("Unreliable: {}", RowOf(mark).label));
  for (Gap gap : PerSecondGaps(marks)) {
    gap.has_data = true;
    spo2.gaps.push_back(gap);
  }
  return spo2;
}

std::vector<Chart> QualityCharts(const Findings& findings) {
  const auto each = [&](double Quality::*field) {
    Series values;
    for (const Quality& second : findings.quality) values.push_back(second.*field);
    return values;
  };
  Chart quality = OverTime("Quality", "Quality (1 is clean)",
                           {PerSecondLine("score", 1, each(&Quality::score)),
                            PerSecondLine("Q_kurt", 2, each(&Quality::q_kurt))},
                           findings.pulse.duration_s,
                           "The score is the share of 10 s in sound beats, times their likeness to "
                           "the typical beat. Q_kurt is near 1 for a pure tone.");
  quality.y.low = 0;
  return {
      PerSecondChart(findings, "Perfusion", "Pulse (% of level)", each(&Quality::perfusion_percent),
                     0, "The pulse from trough to peak, in the clearest channel."),
      quality, SpectrumChart(findings)};
}

// Those that have something to show.
Figures Drawn(std::vector<Chart> charts, const Findings& findings, bool as_panels = false) {
  std::erase_if(charts, [](const Chart& chart) {
    return chart.layers.empty() || Present(chart.layers[0].y).empty();
  });
  Figures figures;
  for (Chart& chart : charts) {
    if (findings.start_s > 0 && chart.x.label == kTimeLabel)
      chart.x.label = fmt::format("Time since {:g} s (s)", findings.TimeOf(0));
    if (!as_panels) figures.push_back({"", RenderChart(chart, findings.synthetic)});
  }
  return as_panels ? Figures{{"", RenderPanels(charts, findings.synthetic)}} : figures;
}

// A panel for each channel. The first names the annotations, and each shades its own.
std::vector<Chart> ColourPanels(const Findings& findings) {
  constexpr std::array<size_t, 3> kInks = {2, 3, 1};
  const Trace& trace = findings.colours;
  std::vector<Chart> panels;
  for (int c = 0; c < 3; ++c) {
    Layer line{.colour = kInks[c]};
    for (size_t frame = 0; frame < trace.frames(); ++frame) {
      const bool after_gap = frame > 0 && trace.t[frame] - trace.t[frame - 1] > kLongestFrameGapS;
      line.x.push_back(trace.t[frame]);
      line.y.push_back(after_gap ? kMissing : trace.Colour(frame, c));
    }
    Chart& panel = panels.emplace_back(OverTime(
        "Red, green and blue as they were filmed", std::array{"Red", "Green", "Blue"}[c], {line},
        trace.duration_s(),
        "The mean of each frame, from 0 to 255. Each beat darkens the picture for a moment."));
    panel.height = 150;
    for (const Annotation& one : findings.annotations.all()) {
      // SpO2's chart shows what only a model minds.
      if (one.IsThroughout() || one.kind >= AnnotationKind::kOtherSettings ||
          !(one.channels.all() ? c == kRed : one.channels[c]))
        continue;
      panel.gaps.push_back({std::max(0.0, one.start_s), std::min(one.end_s, trace.duration_s()),
                            RowOf(one.kind).label, true});
    }
  }
  return panels;
}

Section CaptureSection(const Findings& findings, const std::string& name) {
  const PilotCheck& capture = findings.capture;
  TextTable table{findings.description + ".",
                  {"Channel", "Level, of 255", "Headroom", "Pulse, %", "Saturated, %"},
                  {},
                  "Headroom is how much brighter the brightest cell can get before it saturates."};
  for (size_t c = 0; c < 3; ++c) {
    const ChannelLevel& channel = capture.channels[c];
    table.rows.push_back({kChannelNames[c], Fixed(channel.level, 0), Fixed(channel.headroom, 0),
                          Fixed(capture.pulse_percent[c], 2),
                          Fixed(100 * channel.saturated_share, 0)});
  }
  Figures figures = Drawn(ColourPanels(findings), findings, true);
  const Trace& colours = findings.colours;
  if (!colours.cells.empty())
    figures.push_back({"", RenderColourMap(colours.grid, colours.cells, findings.synthetic)});
  if (const Series& shares = findings.saturated_by_cell; Max(shares) >= 0.01)
    figures.push_back({"", RenderSaturationMap(colours.grid, shares, name, findings.synthetic)});
  return {"How it was filmed", {figures, table}};
}

TextTable ByMethodTable(const char* caption, const char* unit,
                        const std::vector<std::pair<std::string, double>>& values, int decimals) {
  TextTable table{caption, {"Method", unit}};
  for (const auto& [method, value] : values) table.rows.push_back({method, Fixed(value, decimals)});
  return table;
}

Section RatioSection(const Findings& findings, const std::string& name) {
  const Oxygen& oxygen = findings.oxygen;
  Section section{"Ratio of ratios", {}, "", true};
  const std::string frames = FilmJson(findings);
  const Figures course =
      Drawn({PerSecondChart(findings, "Ratio of ratios (" + oxygen.ratio_method + ")",
                            "Ratio of ratios", oxygen.ratio.per_second, kLongestReachS,
                            "It becomes an SpO2 only through a calibration.")},
            findings);
  if (frames.empty() || course.empty()) {
    section.blocks = {course};
  } else {
    section.blocks = {
        Paragraph{"Move the slider to see each second's RR Map. The cells that Meta-ROI chose "
                  "are full size and outlined, and those that are saturated or black are blank."},
        Film{frames, course[0]}};
    section.folded = !findings.capture.usable;
  }
  if (oxygen.picture && !oxygen.picture->weights.empty())
    section.blocks.emplace_back(
        Figures{{"", RenderWeightMap(*oxygen.picture, name, findings.synthetic)}});
  section.blocks.emplace_back(ByMethodTable("By each method", "Ratio", oxygen.ratio_by_method, 3));
  return section;
}

}  // namespace

std::string FindingsHtml(const Findings& findings, const std::string& name,
                         const Provenance& provenance) {
  std::vector<std::string> reasons = findings.annotations.UnusableBecause();
  std::vector<std::string> advice = findings.annotations.Warnings();
  std::erase_if(advice, [&](const std::string& warning) {
    return IsAmong(reasons, warning) || IsAmong(findings.oxygen.doubts, warning);
  });
  Append(advice, findings.caveats);
  std::vector<Chart> detail = IntervalCharts(findings.pulse);
  Append(detail, WaveStrips(findings));
  Append(detail, QualityCharts(findings));
  const Figures rates =
      Drawn({Spo2Chart(findings),
             PerSecondChart(findings, "Heart rate", "Heart rate (beats a minute)",
                            findings.heart_rate.per_second, kRateWindowS,
                            "Each value is from the 10 s around it."),
             PerSecondChart(findings, "Breathing rate", "Breathing (breaths a minute)",
                            findings.breathing.per_second, kBreathingWindowS + 2,
                            "Each value is from up to a minute around it.")},
            findings);
  TextTable readings{"", {"Measure", "Result"}};
  for (const auto& [label, text] : ReadingLines(findings)) readings.rows.push_back({label, text});
  return RenderPage(
      {.title = "Measurements of " + name,
       .synthetic = findings.synthetic,
       .answer = reasons.empty() ? "Nothing in how it was filmed rules SpO2 out."
                                 : "The reason is that " + Join(reasons, ". Also, ") + ".",
       .sections = {{"", {Bullets{"Warnings", advice}}},
                    CaptureSection(findings, name),
                    {"Measurements", {readings, rates}},
                    RatioSection(findings, name),
                    {"Beats, waveform and quality",
                     {Drawn(detail, findings),
                      ByMethodTable("Heart rate by each method", "Beats a minute",
                                    findings.heart_rate_by_method, 1)},
                     "",
                     true},
                    {"Command", {Code{provenance.command_line}}, "", true}},
       .status = findings.capture.usable ? "Usable for SpO2" : "Not usable for SpO2"});
}

}  // namespace smartphox
