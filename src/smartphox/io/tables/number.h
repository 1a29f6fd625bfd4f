#pragma once

#include <optional>
#include <string_view>

namespace smartphox {

// A finite number as people write it: "97", "097", "97,5", "97 %", "72 bpm", "1.234,5", "1e-3".
// A single comma is a decimal mark.
std::optional<double> ParseNumber(std::string_view text);

// Whether a cell says that there is no value: empty, dashes, "NA", "NaN", "null" and the like.
bool IsMissingMark(std::string_view text);

// Whether a cell holds what a failed calculation left: "#DIV/0!", "Err:502", "inf" and the like.
bool IsErrorMark(std::string_view text);

// Whether a number's one comma or point could part thousands, as in "1,000" but not "0,125".
bool MayHaveThousandsMark(std::string_view text);

}  // namespace smartphox
