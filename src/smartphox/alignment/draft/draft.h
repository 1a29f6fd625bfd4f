#pragma once

#include <string>
#include <vector>

#include "smartphox/alignment/clock_alignment.h"
#include "smartphox/study/recording.h"

namespace smartphox {

struct DraftOptions {
  RecordingOptions recording;
  LogOptions log;
  ClockOptions clock;
  int jobs = 0;         // 0 for every core.
  bool update = false;  // Add the new recordings to the output, if it exists.
};

struct StudyDraft {
  std::string csv;  // The whole sheet.
  std::string summary;
  std::vector<std::string> warnings;  // Of files that are in no row.
};

// A study with a row for each recording under `folder`. What is unsure is empty, and its row's note
// says why. It is written to `output`, unless that is empty; its paths are then relative to
// `folder`. Without `options.update`, throws if `output` holds anything but this same draft, since
// that may be someone's work.
StudyDraft DraftSheet(const Path& folder, const Path& output, const DraftOptions& options);

}  // namespace smartphox
