#include "smartphox/simulation/simulate.h"

#include "smartphox/commands/boundary.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"

namespace smartphox {
namespace {

struct SimulateJob {
  SimulateJob() {
    set.File("-o,--output", "DIR", folder, "Folder for the study");
    set.Required();
    set.Number("--subjects", options.subjects, 1, 10000, "Number of people");
    set.Number("--seconds", options.seconds, 10, 3600, "Length of each recording");
    set.Number("--seed", options.seed, 0, UINT32_MAX, "The same seed gives the same study");
    set.Number("--hands", options.hands, 1, 2, "Recordings of each person");
    set.Parsed("--size", "WxH", FormatPixelSize(options.size), "Frame size",
               [this](const std::string& text) { options.size = ParsePixelSize(text); });
    set.Number("--breathing-hz", options.breathing_hz, 0.1, 0.6,
               "Everyone's breathing rate (default: drawn for each)");
    set.Choice("--scenario", scenario, ScenarioNames(),
               "Loose patches alone, or with a fixed spread of the ratio, zones that drift apart, "
               "or a drift common to most cells");
    set.Flag("--add-on", options.optics.add_on, "Put PhO2's two filters over the lens");
    set.Flag("--traces-only", options.traces_only,
             "Write traces and no videos, which is quicker for a large study");
    set.Parsed("--grid", "COLUMNSxROWS", FormatPixelSize(options.grid),
               "Cells of those traces; a video gives 13x13",
               [this](const std::string& text) { options.grid = ParsePixelSize(text); });
    AddJobsOption(set, options.jobs);
    set.Group("Faults");
    set.Number("--shoulder", options.shoulder_level, 100, 255,
               "Bend the top tenth of the tone curve, so that it saturates at this level");
    set.Number("--stray-light", options.optics.stray_light, 0, 100,
               "Room light that leaks past the finger, in levels of 255");
    set.Number("--glitches", options.glitches, 0, 3600,
               "Glitches in each recording; synthetic-glitches.csv lists them");
    set.List("--glitch-kinds", glitch_kinds, GlitchNames(), "Only these kinds of glitch");
    set.List("--fault", faults, FaultNames(), "Film through the faults of smartphox-eval --stress");
    set.Number("--lag", options.lag_s, 0, 60, "Seconds by which the oximeters show SpO2 late");
  }

  int Run() {
    options.optics.scenario = ParseScenario(scenario);
    options.faults = FaultsNamed(faults);
    if (set.Given("grid") && !options.traces_only)
      FailUsage("--grid needs --traces-only; a video's cells are chosen when it is extracted");
    if (!glitch_kinds.empty() && options.glitches == 0)
      FailUsage("--glitch-kinds needs --glitches, which says how many there are");
    std::erase_if(options.glitch_kinds, [&](GlitchKind kind) {
      return !glitch_kinds.empty() &&
             !IsAmong(glitch_kinds, GlitchNames()[static_cast<size_t>(kind)]);
    });

    const Path study = SimulateStudy(folder, options, set.provenance());
    LogNote("wrote a synthetic study; nothing computed from it is evidence of accuracy");
    PrintResult(study.string() + "\n");
    return 0;
  }

  OptionSet set;
  Path folder;
  SimulationOptions options;
  std::string scenario = "spread";
  std::vector<std::string> glitch_kinds;
  std::vector<std::string> faults;
};

}  // namespace

Command SimulateCommand() {
  return CommandOf<SimulateJob>(
      "smartphox-simulate",
      "Write a synthetic study of H.264 fingertip videos and oximeter logs. It "
      "exercises the tools, and is no evidence of accuracy.",
      {"smartphox-simulate -o demo --subjects 6 --seconds 120"});
}

}  // namespace smartphox
