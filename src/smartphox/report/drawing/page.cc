#include "smartphox/report/drawing/page.h"

#include <kainjow/mustache.hpp>

#include "smartphox/core/error.h"
#include "smartphox/core/version.h"
#include "smartphox/report/assets/assets.h"
#include "smartphox/report/drawing/svg.h"

namespace smartphox {
namespace {

using kainjow::mustache::data;
using kainjow::mustache::list;
using kainjow::mustache::object;

template <typename Items, typename Convert>
data ListOf(const Items& items, const Convert& convert) {
  list converted;
  for (const auto& item : items) converted.push_back(convert(item));
  return converted;
}

// An empty string is true to Mustache.
data IfAny(const std::string& text) { return text.empty() ? data(false) : data(text); }

data View(const Paragraph& paragraph) { return object{{"paragraph", paragraph.text}}; }
data View(const Code& code) { return object{{"code", code.text}}; }

data View(const Bullets& bullets) {
  if (bullets.items.empty()) return object{};
  return object{{"bullets", object{{"lead", IfAny(bullets.lead)},
                                   {"items", ListOf(bullets.items, [](const std::string& item) {
                                      return data(item);
                                    })}}}};
}

data View(const TextTable& table) {
  if (table.rows.empty()) return object{};
  std::vector<bool> numeric(table.header.size());
  for (size_t column = 0; column < numeric.size(); ++column)
    numeric[column] = table.IsNumeric(column);
  const auto row = [&](const std::vector<std::string>& texts) -> data {
    list cells;
    for (const std::string& text : texts)
      cells.emplace_back(
          object{{"text", text}, {"numeric", static_cast<bool>(numeric[cells.size()])}});
    return object{{"cells", cells}};
  };
  return object{{"table", object{{"caption", IfAny(table.caption)},
                                 {"header", row(table.header)},
                                 {"rows", ListOf(table.rows, row)}}}};
}

data View(const Figures& figures) {
  const data items = ListOf(figures, [](const Figure& figure) -> data {
    return object{{"svg", figure.svg}, {"file", IfAny(figure.file)}};
  });
  return object{{"figures", object{{"items", items}}}};
}

}  // namespace

std::string RenderPage(const Page& page) {
  list methods;
  for (const Section& section : page.sections) {
    if (!section.method.empty())
      methods.emplace_back(
          object{{"name", section.method}, {"selected", section.method == page.chosen_method}});
  }
  bool chooser_placed = methods.size() < 2;
  const data sections = ListOf(page.sections, [&](const Section& section) -> data {
    const bool chooser = !section.method.empty() && !std::exchange(chooser_placed, true);
    return object{{"heading", IfAny(section.heading)},
                  {"method", IfAny(section.method)},
                  {"folded", section.folded},
                  {"chooser", chooser},
                  {"hidden", !section.method.empty() && section.method != page.chosen_method},
                  {"blocks", ListOf(section.blocks, [](const Block& block) {
                     return std::visit([](const auto& part) { return View(part); }, block);
                   })}};
  });
  const data tiles = ListOf(page.tiles, [](const Tile& tile) -> data {
    return object{{"label", tile.label}, {"value", tile.value}, {"detail", tile.detail}};
  });
  kainjow::mustache::mustache layout(kPageHtml);
  layout.set_custom_escape([](const std::string& text) { return EscapeXml(text); });
  std::string html = layout.render(object{{"title", page.title},
                                          {"synthetic", page.synthetic},
                                          {"answer", page.answer},
                                          {"tiles", tiles},
                                          {"sections", sections},
                                          {"methods", methods},
                                          {"style", kPageCss},
                                          {"script", kPageJs},
                                          {"version", ProgramVersion()}});
  if (!layout.is_valid()) Fail("the page template is broken: {}", layout.error_message());
  return html;
}

}  // namespace smartphox
