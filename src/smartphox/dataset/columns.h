#pragma once

#include <vector>

#include "smartphox/oximetry/features.h"

// Missing values among features that go to an estimator which cannot take any.

namespace smartphox {

// Only these columns, with each second declined that lacks one of them.
Features WithColumns(const Features& features, const std::vector<size_t>& columns);

// Does that to a study's recordings, for the columns that have a value in any, and returns those.
// The features' note names the others.
std::vector<size_t> DropMissingColumns(const std::vector<Features*>& recordings);

}  // namespace smartphox
