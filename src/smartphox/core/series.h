#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

// Series of numbers and their summaries. A missing value is NaN in memory, and every summary of
// too few values is missing.
namespace smartphox {

using Series = std::vector<double>;
using SeriesView = std::span<const double>;

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kTwoPi = 2 * std::numbers::pi;
inline constexpr double kTiny = 1e-30;  // Added to what must not be 0.

inline bool IsMissing(double value) { return std::isnan(value); }
inline double Square(double value) { return value * value; }

// The values that are not missing. The summaries below expect no missing value.
Series Present(SeriesView values);
// values[begin, end), cut to what exists.
SeriesView Slice(SeriesView values, ptrdiff_t begin, ptrdiff_t end);
Series EveryNth(SeriesView values, size_t stride);
Series Differences(SeriesView values);
Series Absolute(SeriesView values);

double Sum(SeriesView values);
double Dot(SeriesView a, SeriesView b);
double Mean(SeriesView values);
double Min(SeriesView values);
double Max(SeriesView values);
double RootMeanSquare(SeriesView values);
double PopulationSd(SeriesView values);  // Divides by n.
double SampleSd(SeriesView values);      // Divides by n - 1.
// Interpolates linearly between order statistics, as NumPy does.
double Quantile(SeriesView values, double probability);
double Median(SeriesView values);
double Pearson(SeriesView x, SeriesView y);

}  // namespace smartphox
