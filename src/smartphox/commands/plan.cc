#include "smartphox/planning/plan.h"

#include "smartphox/commands/boundary.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/report/plan_report.h"
#include "smartphox/statistics/significance.h"
#include "smartphox/study.h"

namespace smartphox {
namespace {

constexpr size_t kMostScheduled = 10000;

struct PlanJob {
  PlanJob() {
    set.File("-o,--output", "DIR", folder, "Folder for plan.html, plan.json and schedule.csv");
    set.Parsed("--subjects", "N", "", "People to schedule (default: as many as are needed)",
               [this](const std::string& text) {
                 subjects = static_cast<size_t>(NumberWithin(text, 1, kMostScheduled, true));
               });
    set.Number("--difference", given.difference, -100, 100,
               "The difference between two methods' MAEs that the study should show");
    set.Number("--sd", given.sd, 0, 100, "Its standard deviation between subjects");
    set.File("--from", "report.json", pilot, "Take those two, unless given, from a pilot's report");
    set.Text("--primary", "METHOD", given.primary, "The pilot's method (default: its verdict's)");
    set.Text("--against", "METHOD", given.against,
             "Its rival (default: the planned one, or else the best of the others)");
    set.Choice("--fda", fda_profile, FdaProfileNames(), "Whose numbers to show");
    set.Number("--seed", seed, 0, UINT32_MAX, "The same seed gives the same schedules");
  }

  ExpectedEffect Effect() {
    if (pilot.empty()) {
      if (set.Given("primary") || set.Given("against"))
        FailUsage("--primary and --against need --from");
      if (set.Given("difference") != set.Given("sd") || (!set.Given("sd") && subjects == 0))
        FailUsage(
            "give --subjects, or --difference and --sd, or --from; see smartphox-plan --help");
      return given;
    }
    if (std::error_code ignored; std::filesystem::is_directory(pilot, ignored))
      pilot /= "report.json";
    set.outputs().Protect(pilot);
    ExpectedEffect effect = EffectInPilot(pilot, given.primary, given.against);
    if (effect.difference > 0) {
      LogWarning(fmt::format("in the pilot {} did worse than {}, so that is what would be shown",
                             effect.primary, effect.against));
    }
    if (set.Given("difference")) effect.difference = given.difference;
    if (set.Given("sd")) effect.sd = given.sd;
    return effect;
  }

  StudyDesign Design() {
    if (given.difference == 0 || given.sd == 0) FailUsage("--difference and --sd must not be 0");
    StudyDesign design{.effect = Effect(), .seed = seed};
    if (!IsMissing(design.effect.sd))
      design.subjects_needed = SubjectsNeeded(design.effect.difference, design.effect.sd);
    if (design.subjects_needed == 0U)
      Fail("no number of subjects would show a difference of {:g} with an SD of {:g}",
           design.effect.difference, design.effect.sd);
    const size_t needed = design.subjects_needed.value_or(0);
    design.schedules =
        DrawSchedules(subjects > 0 ? subjects : std::min(needed, kMostScheduled), seed);
    if (design.schedules.size() < needed)
      LogWarning(fmt::format("{} subjects are needed, and only {} are scheduled", needed,
                             design.schedules.size()));
    return design;
  }

  StudyPlan Make() {
    const StudyDesign design = Design();
    const FdaProfile& fda = FindFdaProfile(fda_profile);
    StudyPlan plan{design.subjects_needed, PlanJson(design, fda, set.provenance()),
                   PlanText(design, fda), ScheduleCsv(design), PlanHtml(design, fda)};
    if (folder.empty()) return plan;
    OwnedFolder files(folder, "plan.sha256", set.outputs());
    files.Add("plan.json", plan.json, true);
    files.Add("schedule.csv", plan.schedule_csv, true);
    files.Add("plan.html", plan.html, true);
    files.Commit("The plan of a study.");
    return plan;
  }

  int Run() {
    if (folder.empty()) FailUsage("--output is required; see smartphox-plan --help");
    PrintResult(Make().text);
    LogNote("the page to print is " + (folder / "plan.html").string());
    return 0;
  }

  OptionSet set;
  Path folder, pilot;
  size_t subjects = 0;
  ExpectedEffect given;
  std::string fda_profile = FdaProfileNames()[0];
  uint64_t seed = 1;
};

}  // namespace

Command PlanCommand() {
  return CommandOf<PlanJob>(
      "smartphox-plan",
      "Say how many subjects a study needs, and draw each one's schedule of breath holds. The "
      "holds need ethical approval and medical supervision.",
      {"smartphox-plan -o plan --difference 0.5 --sd 1",
       "smartphox-plan -o plan --from pilot/report.json"});
}

StudyPlan PlanStudy(const Options& options) {
  return Serve(options.monitor, [&] {
    PlanJob job;
    job.set.Apply(options.settings);
    return job.Make();
  });
}

}  // namespace smartphox
