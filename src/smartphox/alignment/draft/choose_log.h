#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/alignment/draft/survey.h"

namespace smartphox {

struct LogChoice {
  std::optional<size_t> log;
  std::string offset;     // As a study has it.
  double fps = kMissing;  // Of a recording without times, if the pulse tells.
  std::vector<std::string> notes;
};

// Takes the log that the names point to, else the one that the clocks do, else the one whose pulse
// is the camera's. It takes none that the pulse contradicts.
LogChoice ChooseLog(const FoundRecording& recording, std::optional<size_t> by_name,
                    const std::vector<FoundLog>& logs, const ClockOptions& clock);

}  // namespace smartphox
