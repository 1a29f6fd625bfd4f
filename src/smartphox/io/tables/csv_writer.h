#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace smartphox {

// Builds RFC 4180 CSV that is safe to open in a spreadsheet.
class CsvWriter {
 public:
  // With no names, the first row is left to the caller.
  explicit CsvWriter(std::initializer_list<std::string_view> header);

  // Text that a spreadsheet would run as a formula gets a leading apostrophe.
  CsvWriter& Text(std::string_view text);
  // Up to `decimals` places; empty if missing.
  CsvWriter& Number(double value, int decimals = 6);
  void EndRow();
  void Reserve(size_t bytes) { csv_.reserve(bytes); }

  const std::string& str() const { return csv_; }

 private:
  void Append(std::string_view field);

  std::string csv_;
  bool row_started_ = false;
};

}  // namespace smartphox
