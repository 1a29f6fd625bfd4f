#include "smartphox/study/offset.h"

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/times/date.h"

namespace smartphox {

std::optional<double> ParseDuration(const std::string& text, double unit_s) {
  // Word processors turn a minus into a dash.
  const bool is_full_width = Contains(text, "\xEF\xBC");
  const std::string lower = is_full_width ? Folded(Trim(text)) : Lower(Trim(text));
  const std::string plain = ReplaceAll(ReplaceAll(lower, "\u2212", "-"), "\u2013", "-");
  if (Contains(plain, ":")) {
    const bool negative = plain.starts_with('-');
    const auto time = ParseDateTime(plain.substr(negative ? 1 : 0), DateOrder::kDayFirst);
    if (!time || time->day || time->utc_offset_s) return std::nullopt;
    return (negative ? -1 : 1) * time->WallClockSeconds();
  }
  const size_t digits_end = plain.find_last_of("0123456789") + 1;
  const std::string unit(Trim(plain.substr(digits_end)));
  const auto number = ParseNumber(plain.substr(0, digits_end));
  const auto factor = unit.empty() || unit == "." ? unit_s : StatedUnit(unit);
  // "5 s early" says more than a unit.
  if (!number || !factor || Contains(unit, " ")) return std::nullopt;
  return *number * *factor;
}

OffsetRequest ParseOffset(const std::string& text, double unit_s) {
  const std::string word = Lower(Trim(text));
  if (word.empty()) return {};
  if (word == "auto") return {OffsetRequest::Kind::kAuto};
  if (word == "clock") return {OffsetRequest::Kind::kClock};
  if (word == "audio") return {OffsetRequest::Kind::kAudio};
  const auto seconds = ParseDuration(word, unit_s);
  if (!seconds || std::abs(*seconds) > limits::kLogSeconds) {
    Fail("the offset {} is not a number of seconds, auto, clock or audio", Quoted(text));
  }
  return {OffsetRequest::Kind::kGiven, *seconds};
}

}  // namespace smartphox
