#pragma once

#include <string>
#include <string_view>

namespace smartphox {

// What a workbook's number format says of a cell's meaning. It never rounds.
class CellFormat {
 public:
  CellFormat() = default;
  // From a code such as "hh:mm:ss" or "000".
  explicit CellFormat(std::string_view code);
  static CellFormat BuiltIn(unsigned id);

  // Dates and times as in ISO 8601, a percentage with its sign, and 7 as "007" if it is shown so.
  std::string Text(double value, bool from_1904) const;
  // Whether the cell is what a spreadsheet makes of a typed "1:30", or of a typed "25:30".
  bool ShowsHoursAndMinutes(double value) const;
  bool is_date_or_time() const { return has_date_ || has_time_; }

 private:
  bool has_date_ = false;
  bool has_time_ = false;
  bool has_seconds_ = false;
  bool has_half_day_ = false;
  bool is_percent_ = false;
  std::string prefix_;  // Letters before the digits, as in "P007".
  size_t digits_ = 0;   // To which a whole number is filled with zeros.
};

}  // namespace smartphox
