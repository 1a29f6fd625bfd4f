#pragma once

#include "smartphox/calibration/model_file.h"
#include "smartphox/commands/custom_method.h"
#include "smartphox/commands/option_set.h"
#include "smartphox/evaluation/calibrate.h"

// The options of the commands that compute features or read a study.

namespace smartphox {

inline constexpr const char* kFitsHelp =
    "A ratio method takes :linear, :linear-ransac, :rational or :rational-ransac";

void AddFeatureOptions(OptionSet& set, FeatureOptions& options);
void AddStudyOptions(OptionSet& set, StudyOptions& options);

// After parsing: passes each option on to all that need it.
void FinishStudyOptions(const OptionSet& set, StudyOptions& options);

// Reads the model, keeps the command from overwriting it, and records its feature options, which
// replace the command line's.
StoredModel OpenModel(OptionSet& set, const Path& path);
AdaptedModel OpenModel(OptionSet& set, const CustomModel& custom);

// Reads the study, and keeps the command from overwriting it, any file that it names, or their
// traces.
Study OpenStudy(OptionSet& set, const Path& path, const StudyOptions& options);

}  // namespace smartphox
