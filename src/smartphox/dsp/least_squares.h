#pragma once

#include <functional>
#include <span>

#include "smartphox/core/series.h"

// Eigen's solvers take seconds to compile, so every module calls them through this file.
namespace smartphox {

using Residuals = std::function<void(SeriesView parameters, std::span<double> residuals)>;

// Levenberg-Marquardt from `start`, for `count` residuals. Returns `start` if it fails.
Series MinimiseSquares(const Series& start, size_t count, const Residuals& residuals);

// The solution of a symmetric, positive definite system. `matrix` is square and row-major.
Series SolveSymmetric(SeriesView matrix, SeriesView right_side);
// The same for any system that has one solution. It is slower.
Series Solve(SeriesView matrix, SeriesView right_side);

}  // namespace smartphox
