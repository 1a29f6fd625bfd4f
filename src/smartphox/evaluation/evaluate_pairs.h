#pragma once

#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

// For finished estimates from any device.
Evaluation EvaluatePairs(const Path& path, const Quantity& quantity, const StudyOptions& options,
                         const std::string& primary = "");

}  // namespace smartphox
