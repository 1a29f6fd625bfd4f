#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>

struct zip;

// The XML files inside a workbook's zip archive, and the formats of its cells.

namespace smartphox {

class WorkbookParts {
 public:
  // `bytes` must outlive this.
  explicit WorkbookParts(std::string_view bytes);

  // Nothing if there is no such part. Throws once all that was read passes the limit.
  std::optional<std::string> Read(const std::string& name);

 private:
  std::shared_ptr<zip> archive_;
  size_t unpacked_bytes_ = 0;
};

// Calls `visit` with the text of each element of that name, in any namespace.
void ForEachElementText(std::string_view xml, std::string_view name,
                        const std::function<void(std::string_view)>& visit);
// The same, parsed. Only one element is in memory at a time, so a sheet of any length costs little.
void ForEachElement(std::string_view xml, std::string_view name,
                    const std::function<void(pugi::xml_node)>& visit);

// A name without its namespace's prefix.
std::string_view LocalName(std::string_view name);

// A smaller number of days is a time or a duration, and no date.
inline constexpr double kLongestSpanDays = 40;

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
