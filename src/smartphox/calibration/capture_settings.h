#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "smartphox/quality/assessment.h"

namespace smartphox {

// How recordings were filmed: for each setting, the values that occurred.
using CaptureSettings = std::map<std::string, std::set<std::string>>;

CaptureSettings SettingsOf(const Assessment& assessment);
void MergeSettings(const CaptureSettings& more, CaptureSettings& settings);

// A finding for each setting of `now` that a model fitted on `known` has not seen.
std::vector<std::string> CompareSettings(const CaptureSettings& known, const CaptureSettings& now);

}  // namespace smartphox
