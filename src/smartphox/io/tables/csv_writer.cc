#include "smartphox/io/tables/csv_writer.h"

#include <utility>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

bool CouldBeFormula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text = Trim(text);
  if (text.empty() || !Contains("=+-@", text.substr(0, 1))) return false;
  const bool negative_number = text.size() > 1 && text[0] == '-' &&
                               text.find_first_not_of("0123456789.", 1) == std::string_view::npos;
  return !negative_number;
}

}  // namespace

CsvWriter::CsvWriter(std::initializer_list<std::string_view> header) {
  for (const std::string_view name : header) Text(name);
  if (header.size() > 0) EndRow();
}

CsvWriter& CsvWriter::Text(std::string_view text) {
  std::string field = (CouldBeFormula(text) ? "'" : "") + std::string(text);
  // Semicolons and tabs too, because a spreadsheet in another locale splits at them.
  if (field.find_first_of(",;\t\"\r\n") != std::string::npos) {
    field = '"' + ReplaceAll(field, "\"", "\"\"") + '"';
  }
  Append(field);
  return *this;
}

CsvWriter& CsvWriter::Number(double value, int decimals) {
  std::string field = Fixed(value, decimals, "");
  if (Contains(field, ".")) {
    field.erase(field.find_last_not_of('0') + 1);
    if (field.back() == '.') field.pop_back();
  }
  Append(field);
  return *this;
}

void CsvWriter::EndRow() {
  csv_ += '\n';
  row_started_ = false;
}

void CsvWriter::Append(std::string_view field) {
  if (std::exchange(row_started_, true)) csv_ += ',';
  csv_ += field;
}

}  // namespace smartphox
