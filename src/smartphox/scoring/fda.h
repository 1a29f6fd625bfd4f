#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/scoring/skin_tone.h"
#include "smartphox/statistics/agreement.h"

// The FDA's figures for pulse oximeters, as third-party summaries give them. They are meant for
// arterial blood as the reference, so nothing here says that a device meets them.

namespace smartphox {

struct FdaProfile {
  const char* name;
  const char* title;
  double threshold;
  bool is_draft;  // Judges the upper end of the 95 % interval, and asks for Monk tones.
  size_t subjects;
  size_t pairs;
};

const FdaProfile& FindFdaProfile(const std::string& name);
std::vector<std::string> FdaProfileNames();

struct FdaVerdict {
  double arms = kMissing;  // The RMSE for references of 70-100 %.
  Interval interval;
  double judged = kMissing;  // The figure that is compared with the threshold.
  bool below_threshold = false;
  // How many such subjects would bring the whole interval below it; nothing if no number would.
  std::optional<size_t> subjects_needed;
};

FdaVerdict JudgeAccuracy(const Pairs& pairs, SeriesView estimates, const FdaProfile& profile);

// One thing that the profile asks of a study, whatever the accuracy.
struct StudyCheck {
  std::string name;
  std::string required;
  std::string found;
  std::optional<bool> met;  // Nothing if the study does not tell.
};

std::vector<StudyCheck> CheckStudy(const Pairs& pairs, const std::optional<SkinTones>& tones,
                                   const FdaProfile& profile);

}  // namespace smartphox
