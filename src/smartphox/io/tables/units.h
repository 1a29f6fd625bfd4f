#pragma once

#include <string>
#include <string_view>
#include <vector>

// The units that headers and rows of units state.

namespace smartphox {

enum class Unit { kNone, kPercent, kPerMinute, kTime, kOther };

// The kind of a unit such as "%", "[bpm]" or "uV". Text that is no known unit has none.
Unit UnitIn(std::string_view text);

// The unit of a header such as "O2 (uV)" or "pulse_bpm" as it is written, or empty.
std::string UnitOfHeader(std::string_view header);

// A header's words, folded: "HRValid" and "hr_valid" both give "hr" and "valid".
std::vector<std::string> WordsOf(std::string_view header);

}  // namespace smartphox
