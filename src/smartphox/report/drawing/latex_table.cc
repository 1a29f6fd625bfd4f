// TextTable as LaTeX.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "smartphox/core/series.h"
#include "smartphox/core/text.h"
#include "smartphox/report/drawing/drawing.h"
#include "smartphox/report/drawing/text_table.h"

namespace smartphox {
namespace {

constexpr double kPaperEms = 50;  // A line of 150 mm, in \footnotesize.
constexpr double kPaddingEms = 0.95;
constexpr double kNarrowestEms = 7;
constexpr size_t kLinesInFloat = 44;

std::string EscapeLatex(const std::string& text) {
  static const std::map<char, std::string> kCommands = {
      {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
      {'<', "\\textless{}"},       {'>', "\\textgreater{}"},    {'|', "\\textbar{}"},
      {'"', "\\texttt{\\char34}"}, {'`', "\\textasciigrave{}"}, {'\n', " "}};
  std::string escaped;
  for (const char c : Drawable(text)) {
    const std::string_view one(&c, 1);
    // Two of these in a row would become a dash or a quotation mark.
    if (Contains("-',", one) && escaped.ends_with(c)) escaped += "{}";
    if (const auto command = kCommands.find(c); command != kCommands.end())
      escaped += command->second;
    else if (Contains("&%$#_{}", one))
      escaped += {'\\', c};
    else if (Contains("[]*", one))  // At a row's start, they would belong to the \\ before.
      escaped += {'{', c, '}'};
    else
      escaped += c;
  }
  return escaped;
}

// pdfLaTeX stops at a character that it has no font for. These lines make it print the code
// point there, and change nothing where the document can set the character.
std::string Fallbacks(const std::string& latex) {
  std::set<std::string> lines;
  for (size_t i = 0; i < latex.size(); ++i) {
    const auto first = static_cast<unsigned char>(latex[i]);
    if (first < 0xC0) continue;
    const size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    const std::string character = latex.substr(i, length);
    uint32_t code = first & (0xFF >> (length + 1));
    for (const char c : character.substr(1)) code = code << 6 | (c & 0x3F);
    lines.insert(fmt::format(
        "\\expandafter\\providecommand\\csname u8:\\detokenize{{{}}}\\endcsname{{(U+{:04X})}}\n",
        character, code));
  }
  if (lines.empty()) return "";
  return "\\ifdefined\\Umathchar\\else\\fontencoding{T1}\\selectfont\\fi\n" +
         Join({lines.begin(), lines.end()}, "");
}

// Any other byte becomes its number, so that labels stay distinct.
std::string PlainLabel(const std::string& label) {
  std::string plain;
  for (const char c : label)
    plain += IsLetter(c) || IsDigit(c) || c == '-' || c == ':'
                 ? std::string(1, c)
                 : fmt::format(".{:02x}", static_cast<unsigned char>(c));
  return plain;
}

// LaTeX's font is narrower than the figures'.
double Ems(const std::string& text) { return 0.88 * TextWidth(text) / kFontSize; }

struct LatexColumn {
  bool numeric = false;
  double ems = 0;
  bool wrapped = false;
};

// Each is as wide as its cells, with its heading broken to suit. Text is wrapped, from the widest
// column down, until the table fits the page.
std::vector<LatexColumn> FitColumns(const TextTable& table) {
  std::vector<LatexColumn> columns;
  double total = 0;
  for (size_t c = 0; c < table.header.size(); ++c) {
    LatexColumn column{table.IsNumeric(c), 2};
    for (const std::string& word : Split(table.header[c], ' '))
      column.ems = std::max(column.ems, Ems(word));
    for (const auto& row : table.rows) column.ems = std::max(column.ems, Ems(row[c]));
    total += column.ems + kPaddingEms;
    columns.push_back(column);
  }
  while (total > kPaperEms) {
    const auto widest = std::max_element(columns.begin(), columns.end(), [](auto a, auto b) {
      return (a.numeric ? 0 : a.ems) < (b.numeric ? 0 : b.ems);
    });
    if (widest->numeric || widest->ems <= kNarrowestEms) break;
    widest->wrapped = true;
    widest->ems -= 0.5;
    total -= 0.5;
  }
  return columns;
}

std::string HeadingCell(const std::string& text, const LatexColumn& column) {
  std::vector<std::string> lines = LinesWithin(text, (column.ems + 0.01) * kFontSize / 0.88);
  for (std::string& line : lines) line = EscapeLatex(line);
  if (lines.size() < 2) return Join(lines, "");
  return fmt::format("\\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{}\\end{{tabular}}",
                     column.numeric ? 'r' : 'l', Join(lines, "\\\\"));
}

std::string BodyCell(const std::string& text, const LatexColumn& column) {
  if (!column.wrapped) return EscapeLatex(text);
  std::vector<std::string> words = Split(text, ' ');
  for (std::string& word : words) {
    const bool too_long = Ems(word) > column.ems;  // As a path may be.
    word = EscapeLatex(word);
    if (too_long)
      word = ReplaceAll(ReplaceAll(word, "/", "/\\allowbreak{}"), "\\_", "\\_\\allowbreak{}");
  }
  return fmt::format("\\parbox[t]{{{:.1f}em}}{{\\raggedright {}\\strut}}", column.ems,
                     Join(words, " "));
}

}  // namespace

std::string TextTable::ForLatex(const std::string& label) const {
  const std::vector<LatexColumn> columns = FitColumns(*this);
  std::string alignment;
  std::vector<std::string> cells;
  for (size_t c = 0; c < columns.size(); ++c) {
    alignment += columns[c].numeric ? 'r' : 'l';
    cells.push_back(HeadingCell(header[c], columns[c]));
  }
  const std::string head = Join(cells, " & ");
  std::vector<std::string> bodies(1);
  double lines = 0;
  for (const auto& row : rows) {
    if (lines >= kLinesInFloat) {
      bodies.emplace_back();
      lines = 0;
    }
    double tallest = 1;
    for (size_t c = 0; c < columns.size(); ++c) {
      cells[c] = BodyCell(row[c], columns[c]);
      if (columns[c].wrapped)
        tallest = std::max(tallest, std::ceil(1.2 * Ems(row[c]) / columns[c].ems));
    }
    bodies.back() += Join(cells, " & ") + " \\\\\n";
    lines += tallest;
  }
  const std::string foot =
      note.empty() ? ""
                   : "\\par\\smallskip\\makebox[\\linewidth]{\\parbox{\\wd0}{\\raggedright " +
                         EscapeLatex(note) + "}}\n";
  std::string text = "% Written by SmartPhOx. Needs \\usepackage{booktabs}.\n";
  for (const std::string& body : bodies) {
    const bool first = &body == bodies.data();
    // In a box, so that the note can take its width, and a wide one is centred over the margins.
    const std::string content =
        fmt::format(
            "\\caption{{{}{}}}{}\n\\sbox0{{\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule\n{} \\\\\n"
            "\\midrule\n{}\\bottomrule\n\\end{{tabular}}}}\n\\smallskip\\makebox[\\linewidth]{{"
            "\\usebox0}}\n",
            EscapeLatex(caption), first ? "" : " (continued)",
            first ? "\\label{tab:" + PlainLabel(label) + "}" : "", alignment, head, body) +
        foot;
    text += fmt::format(
        "\\begin{{table}}[htbp]\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n{}{}{}"
        "\\end{{table}}\n",
        first ? "" : "\\addtocounter{table}{-1}\n", Fallbacks(content), content);
  }
  return text;
}

}  // namespace smartphox
