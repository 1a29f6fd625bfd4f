#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "smartphox/io/tables/cell_format.h"
#include "smartphox/io/tables/records.h"
#include "smartphox/io/tables/workbook_parts.h"

namespace smartphox {

// The text of a cell whose formula no spreadsheet has calculated yet.
inline constexpr std::string_view kUncalculated =
    "uncalculated formula: recalculate and save the workbook";

// An .xlsx workbook (ECMA-376).
class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string part;
    bool hidden = false;
  };

  // `bytes` must outlive this.
  explicit Workbook(std::string_view bytes);

  const std::vector<Sheet>& sheets() const { return sheets_; }
  // A record's line is its row's number.
  Records Read(const Sheet& sheet);

 private:
  void ReadStrings(std::string_view xml);
  void ReadFormats(std::string_view xml);
  std::string CellText(pugi::xml_node cell, bool& shows_hours_and_minutes) const;

  WorkbookParts parts_;
  std::vector<Sheet> sheets_;
  std::string strings_;  // The shared strings, back to back.
  std::vector<uint32_t> string_ends_{0};
  std::vector<CellFormat> formats_;  // By a cell's style.
  bool from_1904_ = false;
  bool never_calculated_ = false;
  size_t cells_read_ = 0;
  size_t bytes_read_ = 0;
};

}  // namespace smartphox
