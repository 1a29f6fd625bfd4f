#include "smartphox/io/columns/labels.h"

#include <fmt/format.h>

#include <cmath>

#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/words.h"

namespace smartphox {
namespace {

std::string PlainLabel(std::string_view label) {
  // In the scripts of India, South-East Asia and Japan, a mark makes another syllable.
  const bool needs_marks = ContainsAny(label, {"\xE0", "\xE3\x81", "\xE3\x82", "\xE3\x83"});
  std::string plain = needs_marks ? Lower(Trim(label)) : Folded(Trim(label));
  if (std::ranges::any_of(plain, [](char c) { return (c & 0x80) != 0; })) {
    // What folding leaves alone, each after its plain form.
    for (const std::string_view rule : {"oø", "lł", "dđ", "iı", "-‐", "-‒", "-–", "-—", "-―", "-−",
                                        " ‘", " ’", " “", " ”", " «", " »", " ·", " 、", " ・"})
      plain = ReplaceAll(std::move(plain), rule.substr(1), rule.substr(0, 1));
  }
  const auto number = Contains(plain, "e") ? ParseNumber(plain) : std::nullopt;  // "1.0E+02".
  if (number) return fmt::format("{:.15g}", *number);
  if (plain.size() > 1 && plain[0] == '+' && IsDigit(plain[1])) plain.erase(0, 1);
  return plain.size() > 1 && plain[0] == '.' && IsDigit(plain[1]) ? "0" + plain : plain;
}

// Takes the number that starts at `at`. Of "1.2.3", which is no decimal, it takes one part.
std::string TakeLabelNumber(const std::string& text, size_t& at) {
  const auto is_mark = [&](size_t i) {
    return i < text.size() && (text[i] == '.' || text[i] == ',') && IsDigit(text[i + 1]);
  };
  const auto take_digits = [&] {
    const size_t begin = at;
    while (at < text.size() && IsDigit(text[at])) ++at;
    return text.substr(begin, at - begin);
  };
  const bool is_later_part = at > 1 && is_mark(at - 1) && IsDigit(text[at - 2]);
  std::string whole = take_digits();
  whole.erase(0, std::min(whole.find_first_not_of('0'), whole.size() - 1));
  if (is_later_part || !is_mark(at) || is_mark(text.find_first_not_of("0123456789", at + 1)))
    return whole;
  const bool has_comma = text[at++] == ',';
  std::string fraction = take_digits();
  if (has_comma && fraction.size() == 3 && whole != "0") return whole + fraction;
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return fraction.empty() ? whole : whole + "." + fraction;
}

}  // namespace

std::vector<std::string> LabelWords(std::string_view label) {
  const std::string text = PlainLabel(label);
  const auto is_in_word = [](char c) { return IsLetter(c) || (c & 0x80) != 0; };
  std::vector<std::string> words;
  for (size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (IsDigit(c)) {
      words.push_back(TakeLabelNumber(text, at));
    } else if (is_in_word(c)) {
      for (words.emplace_back(); is_in_word(text[at]); ++at) words.back() += text[at];
    } else {
      // As in "-ve", "Rh-" and "tilt -5". Any other dash only joins two parts.
      const bool is_minus = c == '-' && (at == 0 || at + 1 == text.size() ||
                                         (text[at - 1] == ' ' && IsDigit(text[at + 1])));
      if (is_minus || c == '+' || c == '<' || c == '>' || c == '=') words.emplace_back(1, c);
      ++at;
    }
  }
  return words;
}

std::string JoinWords(const std::vector<std::string>& words) {
  std::string key;
  for (const std::string& word : words)
    key += (!key.empty() && IsDigit(key.back()) && IsDigit(word[0]) ? " " : "") + word;
  return key;
}

bool IsMissingLabel(std::string_view label) {
  static const Words kWords(
      "na nan nat null none nil unknown unk missing notgiven notknown notrecorded notavailable "
      "notapplicable notspecified notstated notreported unspecified nodata tbd unbekannt inconnu "
      "desconocido");
  std::string key = LabelKey(label);
  std::erase_if(key, [](char c) { return c == '<' || c == '>'; });  // As in "<NA>".
  return kWords.Has(key) || IsErrorMark(label) || (!Contains(key, "+") && IsMissingMark(label)) ||
         Trim(label).find_first_not_of('?') == std::string_view::npos;
}

std::optional<bool> ParseTruth(std::string_view cell) {
  static const Words kTrue("true t y yes x ja oui sí sim wahr vrai verdadero");
  static const Words kFalse("false f n no nein non nee não falsch faux falso");
  if (const auto number = ParseNumber(cell))
    return *number >= 0 && *number == std::floor(*number) ? std::optional(*number != 0)
                                                          : std::nullopt;
  const std::string word = Folded(cell);
  return kTrue.Has(word) || kFalse.Has(word) ? std::optional(kTrue.Has(word)) : std::nullopt;
}

}  // namespace smartphox
