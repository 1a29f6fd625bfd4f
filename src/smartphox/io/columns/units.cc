// The units that headers and rows of units state.
#include "smartphox/core/text.h"
#include "smartphox/io/columns/names.h"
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

std::optional<double> StatedUnit(const std::string& name) {
  if (ContainsAny(name, {"毫秒", "ミリ秒", "밀리초", "(мс)"})) return 1e-3;
  if (ContainsAny(name, {"秒", "(초)", "(с)"})) return 1;
  std::string words = ReplaceAll(name, "Ms", " ms");
  words = ReplaceAll(Lower(words), "\u00B5", "u");
  std::replace_if(
      words.begin(), words.end(), [](char c) { return !IsLetter(c); }, ' ');
  for (const std::string& word : Split(words, ' ')) {
    if (IsOneOf(word, {"ms", "msec", "timems"}) || Contains(word, "milli")) return 1e-3;
    if (IsOneOf(word, {"us", "usec"}) || Contains(word, "micro")) return 1e-6;
    if (word == "ns" || Contains(word, "nano")) return 1e-9;
    if (IsOneOf(word, {"s", "sec", "secs", "sek", "sekunden", "seg", "segundos"}) ||
        Contains(word, "second"))
      return 1;
    if (IsOneOf(word, {"min", "mins", "minutes"})) return 60;
    if (IsOneOf(word, {"h", "hours"})) return 3600;
  }
  return std::nullopt;
}

int SecondsInClockPart(std::string_view key) {
  if (IsOneOf(key, {"hour", "hours", "hh", "h"})) return 3600;
  if (IsOneOf(key, {"minute", "minutes", "min", "mm", "m"})) return 60;
  return IsOneOf(key, {"second", "seconds", "sec", "ss", "s"}) ? 1 : 0;
}

std::optional<double> StatedClockUnit(std::string_view header) {
  static const Words kHours("h hh hr hrs hour hours hhmm day uhrzeit");
  static const Words kMinutes("m mm min mins minutes stopwatch");
  static const Words kSeconds("s ss sec secs seconds mmss");
  const std::vector<std::string> words = WordsOf(header);
  if (kHours.HasAny(words)) return kSeconds.HasAny(words) ? std::nullopt : std::optional(60);
  if (kMinutes.HasAny(words) || kSeconds.HasAny(words)) return 1;
  return std::nullopt;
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
