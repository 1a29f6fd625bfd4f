#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

// Text helpers. None depends on the locale.
namespace smartphox {

inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }
inline bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool Contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
bool IsOneOf(std::string_view text, std::initializer_list<std::string_view> choices);
bool ContainsAny(std::string_view text, std::initializer_list<std::string_view> parts);

// Removes white space, no-break spaces included, from both ends.
std::string_view Trim(std::string_view text);
std::string Lower(std::string_view text);
// UTF-8 text without its case and accents, and with full-width forms made plain.
std::string Folded(std::string_view text);
std::vector<std::string> Split(std::string_view text, char separator);
std::string Join(const std::vector<std::string>& parts, std::string_view separator);
std::string ReplaceAll(std::string text, std::string_view from, std::string_view to);

// `text` with control characters other than line feeds, and bytes that are no UTF-8, replaced, so
// that it cannot drive a terminal.
std::string Printable(std::string_view text);
// A user's text in quotes for a message, shortened if it is long.
std::string Quoted(std::string_view text);
// "1 frame", "2 frames".
std::string Counted(size_t count, std::string_view noun);
// `value` to `decimals` places, or `missing`. Never "-0.0".
std::string Fixed(double value, int decimals, std::string_view missing = "n/a");
// Breaks at spaces into lines of at most `width`, each after the first starting with `indent`.
std::string Wrap(std::string_view text, size_t width, std::string_view indent = "");

}  // namespace smartphox
