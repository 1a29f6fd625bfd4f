#pragma once

#include <string>
#include <string_view>

// What every SVG picture is made of.

namespace smartphox {

// Opens each of the toolkit's own SVG files, which tells them from a user's.
inline constexpr std::string_view kSvgStart = R"(<svg class="smartphox")";

// Safe inside an element or a quoted attribute, in XML and in HTML.
std::string EscapeXml(std::string_view text);

// At most `characters` of UTF-8 text, ending in an ellipsis if it was cut.
std::string Shorten(const std::string& text, size_t characters);

// `anchor` is "start", "middle" or "end"; `attributes` are added as they are.
std::string SvgText(double x, double y, std::string_view anchor, std::string_view text,
                    std::string_view attributes = "");

// `body` on a white ground under its title.
std::string SvgDocument(int width, int height, const std::string& title, bool synthetic,
                        std::string_view attributes, std::string_view body);

}  // namespace smartphox
