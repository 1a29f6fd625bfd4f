#include "smartphox/io/tables/units.h"

#include "smartphox/core/text.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {

Unit UnitIn(std::string_view text) {
  static const Words kPercent("% %spo2 %o2 percent pct");
  static const Words kPerMinute("bpm /min 1/min min-1 min^-1 beats/min b/min count/min rpm brpm");
  static const Words kTime("s sec secs seconds ms msec min minutes mm:ss hh:mm:ss min:sec years");
  static const Words kOther(
      "v mv uv µv nv volt volts mmhg kpa cmh2o mbar l/min lpm ml/min °c degc adc counts hz fps kg");
  if (text.size() > 16) return Unit::kNone;
  std::string unit = Folded(text);
  std::erase_if(unit, [](char c) { return Contains("()[] .", {&c, 1}); });
  if (kPercent.Has(unit)) return Unit::kPercent;
  if (kPerMinute.Has(unit)) return Unit::kPerMinute;
  if (kTime.Has(unit)) return Unit::kTime;
  return kOther.Has(unit) ? Unit::kOther : Unit::kNone;
}

std::string UnitOfHeader(std::string_view header) {
  const size_t bracket = header.find_last_of("([");
  const size_t start = bracket < header.size() ? bracket : header.find_last_of(" _");
  if (start >= header.size()) return "";
  const std::string_view unit =
      header.substr(start + 1, header.find_first_of(")]", start) - start - 1);
  // Without brackets, the "min" of "SpO2 min" is no unit.
  const Unit kind = UnitIn(unit);
  return std::string(kind == Unit::kNone || (start != bracket && kind == Unit::kTime) ? "" : unit);
}

std::vector<std::string> WordsOf(std::string_view header) {
  const auto is_upper = [&](size_t i) { return header[i] >= 'A' && header[i] <= 'Z'; };
  const auto is_lower = [&](size_t i) {
    return i < header.size() && IsLetter(header[i]) && !is_upper(i);
  };
  std::string spaced;
  for (size_t i = 0; i < header.size(); ++i) {
    const char c = header[i];
    if (i > 0 && is_upper(i) && (!is_upper(i - 1) || is_lower(i + 1))) spaced += ' ';
    spaced += IsLetter(c) || IsDigit(c) || (c & 0x80) != 0 ? c : ' ';
  }
  std::vector<std::string> words = Split(Folded(spaced), ' ');
  std::erase(words, "");
  return words;
}

}  // namespace smartphox
