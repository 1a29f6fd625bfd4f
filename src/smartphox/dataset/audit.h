#pragma once

#include <vector>

#include "smartphox/core/problem.h"
#include "smartphox/dataset/dataset.h"
#include "smartphox/statistics/pairs.h"

// What is wrong with a study. docs/statistics.md lists the codes and their limits.

namespace smartphox {

// All that shows before a method has run.
Problems AuditStudy(const Dataset& dataset);

// Whether `method`, which should be the one with most to show, answered enough.
Problems AuditEstimates(
    const Pairs& pairs, const Estimates& method,
    const std::string& remedy =
        "mend the cause and film again; smartphox-extract checks how a clip was filmed");
// Whether its estimates are the reference itself, for everyone or for some subjects.
Problems AuditCopiedReference(const Pairs& pairs, const Estimates& method);
// AuditEstimates for the features of whichever of the dataset's camera methods has most.
Problems AuditFeatures(const Dataset& dataset, double floor);

// Whether a user's features know how the recording ends.
Problems AuditReach(const Dataset& dataset, const Method& method);

// The parts of AuditStudy.
Problems AuditNames(const Pairs& pairs);
Problems AuditCopies(const std::vector<PairedRecording>& recordings);
Problems AuditOffsets(const Dataset& dataset);
Problems AuditCapture(const std::vector<PairedRecording>& recordings);

// Brief runs of a recording's frames, by which a model knows them again under any name or format.
std::vector<Series> FrameMarksOf(const PairedRecording& recording);
bool HasAnyMark(const PairedRecording& recording, const std::vector<Series>& marks);

// A fault in less than this share of a study's seconds does not void it.
inline constexpr double kHarmlessShare = 0.02;

// "a.mp4, b.mp4 and 3 more".
std::string SomeOf(const std::vector<std::string>& names);

}  // namespace smartphox
