#include "smartphox/io/tables/number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

inline std::optional<double> ParsePlain(std::string_view text) {
  double value = 0;
  const char* last = text.data() + text.size();
  const auto [end, code] = std::from_chars(text.data(), last, value);
  if (code != std::errc() || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

// Removes `mark` where it stands between groups of three digits; false if it stands elsewhere.
bool RemoveGrouping(std::string& text, char mark) {
  for (size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + 1)) {
    const size_t end = std::min(text.find_first_not_of("0123456789", at + 1), text.size());
    if (at == 0 || !IsDigit(text[at - 1]) || end - at != 4) return false;
  }
  std::erase(text, mark);
  return true;
}

// As people and spreadsheets write it: with a unit, groups of digits or a decimal comma.
[[gnu::noinline]] std::optional<double> ParseWritten(std::string_view text) {
  const bool is_full_width = Contains(text, "\xEF\xBC");
  std::string number = ReplaceAll(is_full_width ? Folded(text) : Lower(text), "\u2212", "-");
  for (const std::string_view unit : {"%", "bpm", "/min"}) {
    if (number.ends_with(unit)) number.resize(number.size() - unit.size());
  }
  number = std::string(Trim(number));
  if (number.starts_with('+') && !number.starts_with("+-")) number.erase(0, 1);
  number = ReplaceAll(ReplaceAll(number, "\u00A0", " "), "\u202F", " ");
  if (!RemoveGrouping(number, ' ') || !RemoveGrouping(number, '\'')) return std::nullopt;

  const size_t last_mark = number.find_last_of(".,");
  if (last_mark != std::string::npos) {
    const char mark = number[last_mark];
    const char other = mark == '.' ? ',' : '.';
    const bool repeated = number.find(mark) != last_mark;
    if (!RemoveGrouping(number, repeated ? mark : other)) return std::nullopt;
    std::replace(number.begin(), number.end(), mark, '.');
  }
  return ParsePlain(number);
}

}  // namespace

std::optional<double> ParseNumber(std::string_view text) {
  text = Trim(text);
  if (text.empty() || text.size() > 64) return std::nullopt;
  if (const auto plain = ParsePlain(text)) return plain;
  return ParseWritten(text);
}

bool IsMissingMark(std::string_view text) {
  text = Trim(text);
  if (text.find_first_not_of("-.%+ ") == std::string_view::npos) return true;
  return text.size() <= 4 && IsOneOf(Lower(text), {"na", "n/a", "#n/a", "nan", "null", "none", "?",
                                                   "\u2013", "\u2014"});
}

bool IsErrorMark(std::string_view text) {
  if (text.size() < 3 || text.size() > 20 || IsDigit(text[0])) return false;
  // Each language of a spreadsheet has its own words between the signs.
  if (text[0] == '#') {
    return text.ends_with('!') || text.ends_with('?') || IsOneOf(text, {"#NV", "#N/D", "#N/B"}) ||
           text.find_first_not_of('#') == std::string_view::npos;
  }
  return text.starts_with("Err:") || IsOneOf(Lower(text), {"inf", "-inf", "infinity", "-infinity"});
}

bool MayHaveThousandsMark(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  return text.size() >= 5 && text.size() <= 7 && text[0] != '0' &&
         Contains(",.", text.substr(text.size() - 4, 1)) &&
         std::ranges::count_if(text, IsDigit) == std::ssize(text) - 1;
}

}  // namespace smartphox
