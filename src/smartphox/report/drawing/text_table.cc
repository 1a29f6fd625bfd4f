#include "smartphox/report/drawing/text_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"
#include "smartphox/io/tables/csv_writer.h"

namespace smartphox {

TextTable& TextTable::Row() {
  rows.emplace_back();
  return *this;
}

TextTable& TextTable::Cell(const std::string& heading, const std::string& text) {
  rows.back().push_back(text);
  if (header.size() < rows.back().size()) header.push_back(heading);
  return *this;
}

void TextTable::RemoveColumn(const std::string& name) {
  const auto found = std::find(header.begin(), header.end(), name);
  if (found == header.end()) return;
  for (std::vector<std::string>& row : rows) row.erase(row.begin() + (found - header.begin()));
  header.erase(found);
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

std::string TextTable::ForCsv() const {
  CsvWriter csv({});
  for (const std::string& name : header) csv.Text(name);
  csv.EndRow();
  for (const auto& row : rows) {
    for (const std::string& cell : row) csv.Text(cell);
    csv.EndRow();
  }
  return csv.str();
}

}  // namespace smartphox
