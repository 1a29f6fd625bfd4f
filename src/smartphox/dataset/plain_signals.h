#pragma once

#include <array>

#include "smartphox/oximetry/windowing.h"

// What the camera shows before any method: the whole frame's levels, and its ratios of ratios.

namespace smartphox {

inline constexpr std::array kPlainSignals = {"red",       "green",    "blue",
                                             "green/red", "blue/red", "blue/green"};
inline constexpr size_t kFirstPlainRatio = 3;

// A column for each. A ratio is missing where one of its channels is saturated or black.
Features PlainSignals(const Windowing& windowing);

}  // namespace smartphox
