#include "smartphox/io/files/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <optional>

#include "smartphox/core/error.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/input.h"

namespace smartphox {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> Convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 16384> block{};
  char* in = const_cast<char*>(bytes.data());
  size_t in_left = bytes.size();
  bool valid = true;
  while (valid && in_left > 0) {
    char* out = block.data();
    size_t out_left = block.size();
    valid = iconv(converter, &in, &in_left, &out, &out_left) != SIZE_MAX || errno == E2BIG;
    text.append(block.data(), out);
  }
  iconv_close(converter);
  if (!valid) return std::nullopt;
  return text;
}

// The name of the encoding if it has two or four bytes to a character, else null.
const char* WideEncoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  std::array<size_t, 2> zeros{};
  const size_t sample = std::min<size_t>(bytes.size(), 512);
  for (size_t i = 0; i < sample; ++i) zeros.at(i % 2) += bytes[i] == '\0' ? 1 : 0;
  if (zeros[0] == 0 && zeros[1] * 3 > sample) return "UTF-16LE";
  if (zeros[1] == 0 && zeros[0] * 3 > sample) return "UTF-16BE";
  return nullptr;
}

void UnifyLineEnds(std::string& text) {
  size_t kept = std::min(text.find('\r'), text.size());
  for (size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

bool LooksLikeText(std::string_view start) {
  return WideEncoding(start) != nullptr || start.find('\0') == std::string_view::npos;
}

std::string AsUtf8(std::string_view text, const char* code_page) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return (c & 0x80) == 0; })) {
    return std::string(text);
  }
  for (const char* encoding : {"UTF-8", code_page}) {
    if (auto converted = Convert(text, encoding)) return *std::move(converted);
  }
  return Convert(text, "ISO-8859-1").value_or("");  // It has every byte.
}

std::string DecodeText(std::string_view bytes, const char* code_page, bool keep_garbled) {
  RefuseForeignFormat(bytes);
  std::string text;
  if (const char* encoding = WideEncoding(bytes)) {
    auto converted = Convert(bytes, encoding);
    if (!converted) Fail("starts as {} text but is damaged or cut off", encoding);
    text = *std::move(converted);
  } else {
    text = AsUtf8(bytes, code_page);
  }
  while (text.ends_with('\x1A')) text.pop_back();  // The DOS end-of-file mark.
  text = ReplaceAll(std::move(text), "\uFEFF", "");
  UnifyLineEnds(text);
  const size_t zero = text.find('\0');
  if (zero == std::string::npos) return text;
  const size_t lines = std::ranges::count(text.substr(0, zero), '\n');
  if (lines == 0) Fail("is a binary file, not a text table; export its readings as CSV");
  if (!keep_garbled) {
    Fail(
        "line {} has bytes that are no text; if it is a table, leave such rows out with "
        "--skip-bad-rows",
        lines + 1);
  }
  const auto are_zeros = [](char a, char b) { return a == '\0' && b == '\0'; };
  text.erase(std::unique(text.begin(), text.end(), are_zeros), text.end());
  return ReplaceAll(std::move(text), "\0"sv, "\uFFFD");
}

}  // namespace smartphox
