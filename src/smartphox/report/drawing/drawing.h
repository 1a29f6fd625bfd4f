#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

// A figure as a list of shapes. It is laid out once, and ToSvg and ToPdf write it out.
// Lengths are in units of the figure's own, from its top left corner.

namespace smartphox {

// Every figure is as wide as a journal's column. At 480 units, its text is then 7 pt.
inline constexpr double kFigureWidthMm = 85;
inline constexpr double kFontSize = 14;
inline constexpr double kLineHeight = 17;

using Ink = uint32_t;  // 0xRRGGBB. Nothing is transparent, which some printers refuse.
inline constexpr Ink kBlackInk = 0x222222;
inline constexpr Ink kWhiteInk = 0xFFFFFF;

struct Spot {
  double x = 0;
  double y = 0;
};
using Spots = std::vector<Spot>;

enum class Marker { kCross, kCircle, kTriangle, kSquare, kDiamond, kWedge, kPlus };

struct DrawnLines {
  std::vector<Spots> runs;
  Ink ink = kBlackInk;
  double width = 1;
  std::vector<double> dashes;
  bool is_data = false;  // Hovering near it shows `name` and the values there.
  std::string name;
};

struct DrawnMarkers {
  Spots centres;
  Ink ink = kBlackInk;
  Marker marker = Marker::kCircle;
  double radius = 4;
  bool is_data = false;
  std::string name;
  std::string tip;  // Shown on hovering over it.
};

struct DrawnArea {
  Spots outline;
  Ink ink = kBlackInk;
  std::string tip;
};

struct DrawnText {
  enum class Anchor { kStart, kMiddle, kEnd };
  Spot at;  // On the first line's base.
  std::vector<std::string> lines;
  Anchor anchor = Anchor::kStart;
  Ink ink = kBlackInk;
  bool upwards = false;
};

struct Drawing {
  double width = 480;
  double height = 0;
  // These two go beside the figure, and are not drawn.
  std::string title;
  std::string caption;
  std::vector<std::variant<DrawnLines, DrawnMarkers, DrawnArea, DrawnText>> shapes;
  // For the page's script, which turns places back into values: data-NAME="VALUE".
  std::vector<std::pair<std::string, std::string>> data;

  void AddBox(double x, double y, double box_width, double box_height, Ink ink,
              std::string tip = "");
  void AddText(double x, double y, std::string text,
               DrawnText::Anchor anchor = DrawnText::Anchor::kStart);
};

// An empty figure, whose `height` is what is taken so far. It says so if the data is synthetic.
Drawing StartDrawing(double width, std::string title, std::string caption, bool synthetic,
                     const std::string& warning = "");

// Corners around the origin. A circle has more of them the larger it is.
Spots MarkerOutline(Marker marker, double radius);

// `ink` mixed with white; a `strength` of 1 leaves it as it is.
Ink Tint(Ink ink, double strength);

// Valid UTF-8 without the characters that XML or a PDF cannot hold.
std::string Drawable(std::string_view text);
// At most `characters` of UTF-8 text, with an ellipsis where it was cut.
std::string Shorten(const std::string& text, size_t characters);
// In DejaVu Sans, the widest of the usual fonts. The layout is thus the same on every machine.
double TextWidth(std::string_view text);
// Breaks at spaces, into lines that are no wider than `width` unless one word is.
std::vector<std::string> LinesWithin(const std::string& text, double width);

// Opens each of the toolkit's own SVG files, which tells them from a user's.
inline constexpr std::string_view kSvgStart = R"(<svg class="smartphox")";
// Safe inside an element or a quoted attribute, in XML and in HTML.
std::string EscapeXml(std::string_view text);
// A whole document, which can also stand inside a page.
std::string ToSvg(const Drawing& drawing);
// One page of the figure's size, with real text in an embedded font: Helvetica, or what the
// system puts in its place. It holds no date, so the same figure gives the same bytes.
std::string ToPdf(const Drawing& drawing);

}  // namespace smartphox
