#pragma once

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "smartphox/report/evaluation/quantity.h"

// The accuracy tables of a manuscript: LaTeX to read, and CSV with every method's unrounded
// numbers.

namespace smartphox {

inline constexpr std::array kPaperTables = {"accuracy-by-method", "accuracy-by-decade",
                                            "accuracy-by-group", "screening"};

// Each file's name within tables/, and its content. A table with no rows has no file.
std::vector<std::pair<std::string, std::string>> PaperTables(
    const std::vector<ScoredQuantity>& quantities, const Json& report);

}  // namespace smartphox
