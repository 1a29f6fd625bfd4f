#include "common/study_options.h"
#include "smartphox/calibration/model_file.h"
#include "smartphox/report/calibration_report.h"

namespace smartphox {

int Run(Command& command) {
  Path study_path;
  Path output;
  MethodChoice choice = ParseMethod("auto");
  StudyOptions options;
  command.Describe(
      "smartphox-calibrate",
      "Fit an SpO2 model to a study. The model belongs to that phone and its settings.",
      "smartphox-calibrate my-study -o model.json\nsmartphox-calibrate my-study -o model.json "
      "--method meta-roi:rational-ransac");
  command.File("STUDY", "", study_path, "A study.csv, or its folder");
  command.Required();
  command.File("-o,--output", "MODEL.json", output, "The model to write");
  command.Required();
  command.Parsed("--method", "NAME", choice.name, "One of " + MethodNames() + ". " + kFitsHelp,
                 [&choice](const std::string& text) { choice = ParseMethod(text); });
  AddStudyOptions(command, options);
  command.Parse();

  FinishStudyOptions(command, options);
  const Study study = OpenStudy(command, study_path, options);
  command.outputs().CheckAll({output});
  const Calibration calibration = Calibrate(study, choice, options);
  command.outputs().Write(output, FormatModel(calibration.model, command.provenance()));
  PrintResult(CalibrationText(calibration, output));
  return 0;
}

}  // namespace smartphox
