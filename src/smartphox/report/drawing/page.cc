#include "smartphox/report/drawing/page.h"

#include <fmt/format.h>

#include <span>
#include <utility>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/report/assets/assets.h"

namespace smartphox {
namespace {

constexpr size_t kMostOpenFigures = 12;
constexpr size_t kLeastContents = 4;

// An element around `html`, or nothing if that is empty.
std::string Around(std::string_view tag, const std::string& html,
                   std::string_view attributes = "") {
  if (html.empty()) return "";
  return fmt::format("<{0}{1}{2}>{3}</{0}>\n", tag, attributes.empty() ? "" : " ", attributes,
                     html);
}

std::string Element(std::string_view tag, std::string_view text, std::string_view attributes = "") {
  return Around(tag, EscapeXml(text), attributes);
}

std::string Fold(const std::string& summary_html, const std::string& html) {
  return Around("details", Around("summary", summary_html) + html);
}

std::string Html(const Paragraph& paragraph) { return Element("p", paragraph.text); }
std::string Html(const Code& code) { return Element("pre", code.text); }

std::string Html(const Bullets& bullets) {
  if (bullets.items.empty()) return "";
  std::string items;
  for (const std::string& item : bullets.items) items += Element("li", item);
  return bullets.folded ? Fold(EscapeXml(bullets.lead), Around("ul", items))
                        : Element("p", bullets.lead, R"(class="lead")") + Around("ul", items);
}

std::string Html(const TextTable& table) {
  if (table.rows.empty()) return "";
  std::vector<const char*> classes;
  for (size_t column = 0; column < table.header.size(); ++column)
    classes.push_back(table.IsNumeric(column) ? R"( class="number")" : "");
  const auto row = [&](const char* tag, const std::vector<std::string>& cells, size_t number) {
    std::string html;
    for (size_t column = 0; column < cells.size(); ++column) {
      const auto ground = table.grounds.find({number, column});
      html += fmt::format("<{0}{1}{2}>{3}</{0}>", tag, classes.at(column),
                          ground == table.grounds.end()
                              ? ""
                              : fmt::format(R"( style="background:#{:06x}")", ground->second),
                          EscapeXml(cells[column]));
    }
    return Around("tr", html);
  };
  std::string body;
  for (size_t number = 0; number < table.rows.size(); ++number)
    body += row("td", table.rows[number], number);
  const std::string grid =
      Around("table", Around("thead", row("th", table.header, SIZE_MAX)) + Around("tbody", body));
  return Around("div",
                Element("p", table.caption, R"(class="lead")") + R"(<p class="cue"></p>)" +
                    Around("div", grid, R"(class="scroll" tabindex="0")") +
                    Element("p", table.note, R"(class="note")"),
                table.grounds.empty() ? R"(class="table")" : R"(class="table coloured")");
}

std::string FigureGrid(std::span<const Figure> figures) {
  std::string html;
  for (const Figure& figure : figures) {
    const Drawing& drawing = figure.drawing;
    const std::string caption =
        Element("strong", drawing.title + ".") + EscapeXml(drawing.caption) + " " +
        Element("span", figure.file.empty() ? "" : figure.file + ", .pdf", R"(class="file")");
    html += Around("figure", ToSvg(drawing) + Around("figcaption", caption));
  }
  return Around("div", html, R"(class="figures")");
}

std::string Html(const Figures& figures) {
  if (figures.size() <= kMostOpenFigures + 4) return FigureGrid(figures);
  const std::span all(figures);
  return FigureGrid(all.first(kMostOpenFigures)) +
         Fold(Counted(all.size() - kMostOpenFigures, "more figure"),
              FigureGrid(all.subspan(kMostOpenFigures)));
}

std::string Html(const Film& film) {
  return fmt::format(
      R"(<div class="film" data-frames="{}"><div><div class="cells"></div><p class="key"></p>)"
      R"(<label>Second <input type="range" min="0"></label><output></output></div>{}</div>)",
      EscapeXml(film.frames_json), FigureGrid({&film.course, 1}));
}

std::string Html(const More& more) { return EscapeXml(more.lead); }

std::string SectionHtml(const Section& section, const std::string& attributes) {
  std::string html;
  for (auto block = section.blocks.rbegin(); block != section.blocks.rend(); ++block) {
    const std::string own = std::visit([](const auto& part) { return Html(part); }, *block);
    if (!std::holds_alternative<More>(*block)) {
      html.insert(0, own);
    } else if (!html.empty()) {
      html = Fold(own, html);
    }
  }
  const std::string heading = Element("h2", section.heading);
  return Around("section", section.folded ? Fold(heading, html) : heading + html, attributes);
}

// The sections of all methods, under the list that chooses among them.
std::string MethodsHtml(const Page& page) {
  std::string options;
  std::string sections;
  size_t count = 0;
  for (const Section& section : page.sections) {
    if (section.method.empty()) continue;
    const bool chosen = section.method == page.chosen_method;
    const std::string name = EscapeXml(section.method);
    options +=
        Around("option", name, fmt::format(R"(value="{}"{})", name, chosen ? " selected" : ""));
    sections +=
        SectionHtml(section, fmt::format(R"(data-method="{}"{})", name, chosen ? "" : " hidden"));
    ++count;
  }
  if (count < 2) return sections;
  return Around("p",
                Around("label", "Method to show " + Around("select", options, R"(id="method")")),
                R"(class="chooser")") +
         sections;
}

std::string MainHtml(const Page& page) {
  std::vector<std::string> contents;
  std::string opening;  // What comes before the first heading also comes before the contents.
  std::string html;
  bool methods_placed = false;
  for (const Section& section : page.sections) {
    const bool is_method = !section.method.empty();
    if (is_method && std::exchange(methods_placed, true)) continue;
    const std::string heading = is_method ? "Agreement, for each method" : section.heading;
    const std::string name = fmt::format("part-{}", contents.size() + 1);
    const std::string id = heading.empty() ? "" : fmt::format(R"(id="{}")", name);
    (contents.empty() && heading.empty() ? opening : html) +=
        is_method ? Around("div", MethodsHtml(page), id) : SectionHtml(section, id);
    if (!heading.empty())
      contents.push_back(Around("li", Element("a", heading, fmt::format(R"(href="#{}")", name))));
  }
  if (contents.size() < kLeastContents) return opening + html;
  return opening + Around("nav", Around("ol", Join(contents, "")), R"(aria-label="Contents")") +
         html;
}

std::string HeaderHtml(const Page& page) {
  std::string html = Element("h1", page.title);
  if (page.synthetic) {
    html += Element("p",
                    "Synthetic data. These figures show that the tools run; they are no evidence "
                    "of accuracy.",
                    R"(class="synthetic")");
  }
  html += Element("p", page.question, R"(id="question")");
  const std::string answer = Element("p", page.answer, R"(id="answer")");
  html += page.status.empty()
              ? answer
              : Around("div",
                       Element("p", page.heading.empty() ? page.status : page.heading,
                               R"(id="status")") +
                           answer,
                       fmt::format(R"(class="verdict" data-status="{}")", EscapeXml(page.status)));
  std::string tiles;
  for (const Tile& tile : page.tiles) {
    tiles +=
        Around("div", Element("dt", tile.label) + Element("dd", tile.value, R"(class="value")") +
                          Element("dd", tile.detail));
  }
  return html + Around("dl", tiles, R"(class="tiles")");
}

}  // namespace

std::string_view PageStart() {
  const std::string_view html = kPageHtml;
  return html.substr(0, html.find("<title>"));
}

std::string RenderPage(const Page& page) {
  return fmt::format(
      fmt::runtime(kPageHtml),
      fmt::arg("title", EscapeXml(page.title) + (page.synthetic ? " (synthetic)" : "")),
      fmt::arg("style", kPageCss), fmt::arg("header", HeaderHtml(page)),
      fmt::arg("main", MainHtml(page)), fmt::arg("version", ProgramVersion()),
      fmt::arg("script", kPageJs));
}

}  // namespace smartphox
