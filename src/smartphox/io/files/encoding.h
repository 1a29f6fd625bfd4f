#pragma once

#include <string>
#include <string_view>

namespace smartphox {

inline constexpr const char* kWesternCodePage = "WINDOWS-1252";

// A text file's bytes as UTF-8 with "\n" line ends. Knows byte-order marks and UTF-16 without one;
// what is not valid UTF-8 is taken in `code_page`. Throws for workbooks and other binary files.
// With `keep_garbled`, the zero bytes that a bad cable or a power cut leaves in a text become
// U+FFFD.
std::string DecodeText(std::string_view bytes, const char* code_page = kWesternCodePage,
                       bool keep_garbled = false);

// Whether these first bytes of a file could start a text that DecodeText reads.
bool LooksLikeText(std::string_view start);

// `text` if it is valid UTF-8, else its reading in `code_page`.
std::string AsUtf8(std::string_view text, const char* code_page = kWesternCodePage);

}  // namespace smartphox
