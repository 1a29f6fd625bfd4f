#include "smartphox/report/calibration_report.h"

#include <fmt/format.h>

#include "smartphox/core/text.h"
#include "smartphox/report/drawing/text_table.h"

namespace smartphox {

std::string CalibrationText(const Calibration& calibration, const Path& model_file) {
  const Model& model = calibration.model;
  TextTable table{
      fmt::format(
          "SpO2 error in % on held-out subjects{}; smartphox-eval gives the figures to report",
          model.synthetic ? " (synthetic)" : ""),
      {"Method", "RMSE", "95 % of errors", ""}};
  for (const Model& candidate : calibration.candidates) {
    const Validation& validation = candidate.validation;
    table.rows.push_back(
        {candidate.choice.name, Fixed(validation.rmse, 2),
         IsMissing(validation.rmse)
             ? "n/a"
             : Fixed(-validation.interval_high, 1) + " to " + Fixed(-validation.interval_low, 1),
         candidate.choice.name == model.choice.name ? "saved" : ""});
  }
  std::string text;
  for (const Problem& problem : model.problems) {
    if (problem.blocking)
      text +=
          Printable(Wrap("The study is void, and the model records it: " + problem.Describe() + ".",
                         100)) +
          "\n";
  }
  if (model.ReadsLevels()) {
    text +=
        "This model reads the channels' levels, so it holds only while exposure and white balance "
        "are locked\nat the study's values.\n";
  }
  return text + fmt::format(
                    "{}Where a method declines a window, this RMSE counts the mean as its "
                    "estimate.\nModel: {} "
                    "({}, fitted on {} of {})\n",
                    table.ForTerminal(), model_file.empty() ? "not saved yet" : model_file.string(),
                    model.choice.FullName(), Counted(model.windows, "window"),
                    Counted(calibration.subjects_used, "subject"));
}

}  // namespace smartphox
