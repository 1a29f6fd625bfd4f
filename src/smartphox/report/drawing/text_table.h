#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace smartphox {

// A table for people, whose cells are already formatted.
struct TextTable {
  std::string caption;
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
  std::string note;                                       // Goes under the table.
  std::map<std::pair<size_t, size_t>, uint32_t> grounds;  // On a page: 0xRRGGBB by row and column.

  // A row is started and then filled cell by cell, each with the heading of its column.
  TextTable& Row();
  TextTable& Cell(const std::string& heading, const std::string& text);
  void RemoveColumn(const std::string& name);  // If there is one.

  // Whether a column holds figures, which are aligned to the right.
  bool IsNumeric(size_t column) const;
  std::string ForTerminal() const;
  // Text that a spreadsheet would run as a formula is guarded.
  std::string ForCsv() const;
  // A float with booktabs rules, or several for a long table. It needs no other package. \ref finds
  // it as tab:`label`.
  std::string ForLatex(const std::string& label) const;
};

}  // namespace smartphox
