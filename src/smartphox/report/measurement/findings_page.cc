#include "smartphox/report/measurement/findings_page.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/dsp/spectrum.h"
#include "smartphox/report/drawing/chart.h"
#include "smartphox/report/drawing/heat_map.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/report/measurement/findings_report.h"
#include "smartphox/vitals/windows.h"

namespace smartphox {
namespace {

constexpr double kStripS = 15;
constexpr int kMostStrips = 8;
constexpr int kLowChartPx = 230;

Chart OverTime(const std::string& title, const std::string& unit, std::vector<Layer> layers,
               double duration_s) {
  return {title, {"Time (s)", 0, duration_s}, {unit}, std::move(layers), {}, 480, kLowChartPx};
}

// Strips that cover the recording, or are spread over a long one.
std::vector<Chart> WaveStrips(const Pulse& pulse) {
  const Series& wave = pulse.waveform.wave;
  const int strips =
      std::clamp(static_cast<int>(std::ceil(pulse.duration_s / kStripS - 0.1)), 1, kMostStrips);
  const double spacing_s = std::max(kStripS, std::floor(pulse.duration_s / kMostStrips));
  std::vector<Chart> charts;
  for (int strip = 0; strip < strips; ++strip) {
    const double from_s = strip * spacing_s;
    Chart chart{"Waveform and beats",
                {"Time (s)", from_s, from_s + kStripS},
                {"Pulse (% of level)"},
                {{Layer::Kind::kLine, "waveform", 1},
                 {Layer::Kind::kDots, "beat, at its steepest rise", 2}},
                {},
                480,
                kLowChartPx};
    for (auto i = static_cast<size_t>(from_s * kWaveRateHz);
         i < wave.size() && i < (from_s + kStripS) * kWaveRateHz; ++i) {
      chart.layers[0].x.push_back(i / kWaveRateHz);
      chart.layers[0].y.push_back(100 * wave[i]);
    }
    for (const Beat& beat : BeatsIn(pulse.beats, from_s, from_s + kStripS)) {
      chart.layers[1].x.push_back(beat.time_s);
      chart.layers[1].y.push_back(100 * AtTime(wave, beat.time_s * kWaveRateHz));
      chart.layers[1].tips.push_back(fmt::format("{:.3f} s; interval {} ms", beat.time_s,
                                                 Fixed(1000 * beat.interval_s, 0, "not used,")));
    }
    charts.push_back(std::move(chart));
  }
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
  const double peak = Max(spectrum.power) + 1e-30;
  for (size_t bin = 0; bin < spectrum.power.size(); ++bin) {
    chart.layers[0].x.push_back(60 * bin * spectrum.step_hz);
    chart.layers[0].y.push_back(100 * spectrum.power[bin] / peak);
  }
  return chart;
}

std::vector<Chart> RateCharts(const Findings& findings) {
  const Oxygen& oxygen = findings.oxygen;
  const double duration_s = findings.pulse.duration_s;
  std::array<Series, 3> quality;
  for (const Quality& second : findings.quality) {
    quality[0].push_back(second.score);
    quality[1].push_back(second.q_kurt);
    quality[2].push_back(second.perfusion_percent);
  }
  std::vector charts = {
      OverTime("Heart rate", "Beats a minute",
               {PerSecondLine("", 1, findings.heart_rate.per_second)}, duration_s),
      OverTime("Breathing rate", "Breaths a minute",
               {PerSecondLine("", 1, findings.breathing.per_second)}, duration_s),
      OverTime("SpO2", "SpO2 (%)",
               {PerSecondLine("estimate", 1, oxygen.spo2.per_second),
                PerSecondLine("95 % interval", 7, oxygen.lower),
                PerSecondLine("95 % interval", 7, oxygen.upper)},
               duration_s),
      OverTime("Ratio of ratios (" + oxygen.ratio_method + ")", "Ratio",
               {PerSecondLine("", 1, oxygen.ratio.per_second)}, duration_s),
      OverTime("Perfusion", "Pulse (% of level)", {PerSecondLine("", 1, quality[2])}, duration_s),
      OverTime("Quality", "1 is clean",
               {PerSecondLine("score", 1, quality[0]), PerSecondLine("Q_kurt", 2, quality[1])},
               duration_s)};
  charts.back().y.low = 0;
  std::erase_if(charts, [](const Chart& chart) { return Present(chart.layers[0].y).empty(); });
  charts.push_back(SpectrumChart(findings));
  return charts;
}

Tile RateTile(const char* label, double value, int decimals, const char* unit) {
  return {label, Fixed(value, decimals), IsMissing(value) ? "see below for why" : unit};
}

}  // namespace

std::string FindingsHtml(const Findings& findings, const std::string& name,
                         const Provenance& provenance) {
  const auto draw = [&](const std::vector<Chart>& charts) {
    Figures figures;
    for (const Chart& chart : charts)
      figures.push_back({"", RenderChart(chart, findings.synthetic)});
    return figures;
  };
  Figures overview = draw(RateCharts(findings));
  if (findings.oxygen.picture)
    overview.push_back({"", RenderRrMap(*findings.oxygen.picture, name, findings.synthetic)});
  TextTable methods{"Heart rate by each method", {"Method", "Beats a minute"}};
  for (const auto& [method, rate] : findings.heart_rate_by_method)
    methods.rows.push_back({method, Fixed(rate, 1)});
  return RenderPage({"Measurements of " + name,
                     findings.synthetic,
                     findings.description + ".",
                     {RateTile("Heart rate", findings.heart_rate.overall, 1, "beats a minute"),
                      RateTile("HRV (RMSSD)", findings.hrv.rmssd_ms, 0, "ms"),
                      RateTile("Breathing", findings.breathing.overall, 1, "breaths a minute"),
                      RateTile("SpO2", findings.oxygen.spo2.overall, 1, "%")},
                     {{"", {Code{FindingsText(findings)}, Bullets{"Warnings", findings.warnings}}},
                      {"Rates and quality", {overview, methods}},
                      {"Waveform", {draw(WaveStrips(findings.pulse))}},
                      {"Command", {Code{provenance.command_line}}, "", true}}});
}

}  // namespace smartphox
