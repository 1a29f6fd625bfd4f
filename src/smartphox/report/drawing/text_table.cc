#include "smartphox/report/drawing/text_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

std::string EscapeLatex(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (Contains("&%$#_{}", {&c, 1}))
      escaped += {'\\', c};
    else if (c == '\\')
      escaped += "\\textbackslash{}";
    else if (Contains("~^<>|[", {&c, 1}))
      escaped += fmt::format("\\symbol{{{}}}", static_cast<int>(c));
    else
      escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

}  // namespace

void TextTable::AddColumn(const std::string& name,
                          const std::function<std::string(const std::string&)>& cell) {
  header.push_back(name);
  for (std::vector<std::string>& row : rows) row.push_back(cell(row[0]));
}

bool TextTable::IsNumeric(size_t column) const {
  return column > 0 && std::all_of(rows.begin(), rows.end(), [&](const auto& row) {
           const std::string& cell = row[column];
           return cell.empty() || cell == "n/a" ||
                  (cell.size() < 24 && (IsDigit(cell[0]) || cell[0] == '-' || cell[0] == '<'));
         });
}

std::string TextTable::ForTerminal() const {
  std::vector<std::vector<std::string>> lines{header};
  lines.insert(lines.end(), rows.begin(), rows.end());
  std::vector<std::string> texts(lines.size());
  for (size_t column = 0; column < header.size(); ++column) {
    size_t width = 0;
    for (const auto& line : lines) width = std::max(width, line[column].size());
    const bool numeric = IsNumeric(column);
    for (size_t i = 0; i < lines.size(); ++i) {
      texts[i] += numeric ? fmt::format("{:>{}}  ", lines[i][column], width)
                          : fmt::format("{:<{}}  ", lines[i][column], width);
    }
  }
  std::string text = caption.empty() ? "" : caption + "\n";
  for (const std::string& line : texts)
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  return Printable(text);
}

std::string TextTable::ForLatex() const {
  const auto line = [](std::vector<std::string> cells) {
    for (std::string& cell : cells) cell = EscapeLatex(cell);
    return Join(cells, " & ") + " \\\\\n";
  };
  std::string columns;
  for (size_t column = 0; column < header.size(); ++column)
    columns += IsNumeric(column) ? 'r' : 'l';
  std::string text = fmt::format(
      "% Needs "
      "\\usepackage{{booktabs}}.\n\\begin{{table}}\n\\centering\\footnotesize\n\\caption{{{}}}"
      "\n\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n",
      EscapeLatex(caption), columns, line(header));
  for (const auto& row : rows) text += line(row);
  return text + "\\bottomrule\n\\end{tabular}\n\\end{table}\n";
}

}  // namespace smartphox
