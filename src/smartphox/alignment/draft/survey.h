#pragma once

#include <map>
#include <string>
#include <vector>

#include "smartphox/alignment/draft/draft.h"
#include "smartphox/alignment/draft/sheet.h"

// What a folder holds, by the content of its files. Names are relative to the folder.

namespace smartphox {

struct FoundRecording {
  Path name;
  Trace trace;              // Only its times, means and capture.
  bool lacks_rate = false;  // It has no times, so those of its trace are made up.
  std::string fault;        // Why a video cannot be read.
};

inline constexpr double kTriedLogRateHz = 30;  // One record for each frame.

struct FoundLog {
  Path name;
  Path file;                         // With every link followed.
  std::vector<OximeterLog> devices;  // Several if it has several columns of SpO2.
  std::vector<std::string> columns;  // Which they are, if they have to be named.
  bool lacks_rate =
      false;  // It has no times, and is no record a second; kTriedLogRateHz was taken.
};

struct Survey {
  std::vector<FoundRecording> recordings;
  std::vector<FoundLog> logs;
  std::map<Path, std::string> passed_over;  // With the reason.
};

// The recordings that are `listed` are left out unread.
Survey SurveyFolder(const Path& folder, const std::vector<ListedRow>& listed,
                    const DraftOptions& options);

}  // namespace smartphox
