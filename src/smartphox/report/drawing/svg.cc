#include <fmt/format.h>

#include <array>
#include <cmath>

#include "smartphox/core/text.h"
#include "smartphox/report/drawing/drawing.h"

namespace smartphox {
namespace {

// To a tenth of a unit. Figures hold so many numbers that this is worth doing with integers.
void AppendLength(double length, std::string& svg) {
  const int64_t tenths = std::llround(10 * std::abs(length));
  if (length < 0 && tenths > 0) svg += '-';
  svg += fmt::format_int(tenths / 10).c_str();
  if (tenths % 10 != 0) svg += {'.', static_cast<char>('0' + tenths % 10)};
}

void AppendStep(char command, Spot spot, std::string& path) {
  path += command;
  AppendLength(spot.x, path);
  path += ' ';
  AppendLength(spot.y, path);
}

void AppendRun(const Spots& run, std::string& path) {
  for (const Spot& spot : run) AppendStep(&spot == run.data() ? 'M' : 'L', spot, path);
}

std::string Attribute(std::string_view name, std::string_view value, bool wanted) {
  return wanted ? fmt::format(R"( {}="{}")", name, EscapeXml(value)) : "";
}

std::string SvgOf(const DrawnLines& lines) {
  std::string path;
  for (const Spots& run : lines.runs) AppendRun(run, path);
  std::string dashes;
  for (const double length : lines.dashes)
    dashes += fmt::format("{}{:g}", dashes.empty() ? "" : " ", length);
  return fmt::format(R"(<path d="{}" fill="none" stroke="#{:06x}" stroke-width="{:g}"{}{}/>)", path,
                     lines.ink, lines.width, Attribute("stroke-dasharray", dashes, !dashes.empty()),
                     Attribute("data-name", lines.name, lines.is_data));
}

std::string SvgOf(const DrawnMarkers& markers) {
  const std::string hover = Attribute("data-name", markers.name, markers.is_data) +
                            Attribute("data-tip", markers.tip, !markers.tip.empty());
  const bool round = markers.marker == Marker::kCircle;
  if (round && !markers.tip.empty() && markers.centres.size() == 1) {
    return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:g}" fill="#{:06x}"{}/>)",
                       markers.centres[0].x, markers.centres[0].y, markers.radius, markers.ink,
                       hover);
  }
  // Each marker starts at its centre, where the page's script looks for it.
  std::string outline = round ? "h0" : "";
  Spot last;
  for (const Spot& exact : round ? Spots() : MarkerOutline(markers.marker, markers.radius)) {
    const Spot corner{std::round(10 * exact.x) / 10, std::round(10 * exact.y) / 10};
    AppendStep(outline.empty() ? 'm' : 'l', {corner.x - last.x, corner.y - last.y}, outline);
    last = corner;
  }
  std::string path;
  for (const Spot& centre : markers.centres) {
    AppendStep('M', centre, path);
    path += outline;
  }
  return round
             ? fmt::format(
                   R"(<path d="{}" stroke="#{:06x}" stroke-width="{:g}" stroke-linecap="round"{}/>)",
                   path, markers.ink, 2 * markers.radius, hover)
             : fmt::format(R"(<path d="{}" fill="#{:06x}"{}/>)", path, markers.ink, hover);
}

std::string SvgOf(const DrawnArea& area) {
  std::string path;
  AppendRun(area.outline, path);
  return fmt::format(R"(<path d="{}" fill="#{:06x}"{}/>)", path, area.ink,
                     Attribute("data-tip", area.tip, !area.tip.empty()));
}

std::string SvgOf(const DrawnText& text) {
  if (text.lines.empty()) return "";
  constexpr std::array kAnchors = {"start", "middle", "end"};
  const Spot at = text.upwards ? Spot{-text.at.y, text.at.x} : text.at;
  std::string content = EscapeXml(text.lines[0]);
  for (size_t i = 1; i < text.lines.size(); ++i) {
    content += fmt::format(R"( <tspan x="{:.0f}" dy="{:g}">{}</tspan>)", at.x, kLineHeight,
                           EscapeXml(text.lines[i]));
  }
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}"{}{}>{}</text>)", at.x, at.y,
                     kAnchors[static_cast<size_t>(text.anchor)],
                     Attribute("fill", fmt::format("#{:06x}", text.ink), text.ink != kBlackInk),
                     Attribute("transform", "rotate(-90)", text.upwards), content);
}

}  // namespace

std::string EscapeXml(std::string_view text) {
  std::string escaped;
  for (const char c : Drawable(text)) {
    if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'')
      escaped += fmt::format("&#{};", static_cast<int>(c));
    else
      escaped += c;
  }
  return escaped;
}

std::string ToSvg(const Drawing& drawing) {
  std::string svg = fmt::format(
      R"({} xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {:g} {:g}" width="{:g}mm" height="{:.2f}mm" role="img" )"
      R"(aria-label="{}" font-family="Helvetica, Arial, sans-serif" font-size="{:g}" fill="#{:06x}" stroke-linejoin="bevel")",
      kSvgStart, drawing.width, drawing.height, kFigureWidthMm,
      kFigureWidthMm * drawing.height / drawing.width, EscapeXml(drawing.title), kFontSize,
      kBlackInk);
  for (const auto& [name, value] : drawing.data) svg += Attribute("data-" + name, value, true);
  svg += fmt::format(R"(><rect width="{:g}" height="{:g}" fill="#fff"/>)", drawing.width,
                     drawing.height);
  for (const auto& shape : drawing.shapes)
    svg += std::visit([](const auto& part) { return SvgOf(part); }, shape);
  return svg + "</svg>\n";
}

}  // namespace smartphox
