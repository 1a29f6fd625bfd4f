#pragma once

// The commands as objects. Each executable only turns its arguments into calls of one. Their
// options are also the Settings of the library's other calls.

#include "smartphox/basics.h"

namespace smartphox {

struct CommandOption {
  enum class Kind { kValue, kSwitch, kList, kFiles };

  std::string name;  // Such as "-o,--output". One without dashes is a positional argument.
  std::string key;   // Its name in Settings, such as "output".
  std::string type;  // Such as "FILE.csv".
  std::string help;
  std::string group;
  Kind kind = Kind::kValue;
  bool required = false;
  std::function<void(const std::string& text)> set;  // Throws OptionError, which does not name it.
};

struct Invocation {
  std::string command_line;                   // Recorded in the outputs.
  std::vector<std::filesystem::path> inputs;  // Further files that must not be overwritten.
  Monitor monitor;
};

// Set its options, then run it once.
struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  std::vector<CommandOption> options;
  // Prints the result on standard output, and returns the exit status. Bad input throws.
  std::function<int(const Invocation& invocation)> run;
};

SMARTPHOX_PUBLIC Command PlanCommand();
SMARTPHOX_PUBLIC Command ExtractCommand();
SMARTPHOX_PUBLIC Command AlignCommand();
SMARTPHOX_PUBLIC Command CalibrateCommand();
SMARTPHOX_PUBLIC Command EvalCommand();
SMARTPHOX_PUBLIC Command MeasureCommand();
SMARTPHOX_PUBLIC Command SimulateCommand();

// The settings of the calls that are no command, for their help.
SMARTPHOX_PUBLIC std::vector<CommandOption> RecordingSettings();  // Of LoadRecording.
SMARTPHOX_PUBLIC std::vector<CommandOption> FeatureSettings();  // Of BuiltInFeatures and its like.
SMARTPHOX_PUBLIC std::vector<CommandOption> StudySettings();    // Of Tabulate.

}  // namespace smartphox
