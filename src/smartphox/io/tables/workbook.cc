// The sheets of a workbook as records, and the one among them that is the table.

#include <map>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/files/input.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/io/tables/table.h"
#include "smartphox/io/tables/workbook_parts.h"
#include "smartphox/io/times/date.h"

namespace smartphox {
namespace {

constexpr size_t kMostStyles = 65536;  // Excel's own limit is lower.

struct Relation {
  std::string type;  // The last word of its address.
  std::string part;
};

// By their ids.
std::map<std::string, Relation> RelationsOf(WorkbookParts& parts, const Path& part) {
  const Path folder = part.parent_path();
  const Path list = folder / "_rels" / (part.filename().string() + ".rels");
  std::map<std::string, Relation> relations;
  ForEachElement(parts.Read(list.string()).value_or(""), "Relationship", [&](pugi::xml_node node) {
    const std::string_view type = node.attribute("Type").value();
    const std::string_view target = node.attribute("Target").value();
    if (relations.size() > 16 * limits::kWorkbookSheets || target.size() > 256) return;
    relations[node.attribute("Id").value()] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (folder / target).lexically_normal().relative_path().string()};
  });
  return relations;
}

std::string PartOfType(const std::map<std::string, Relation>& relations, std::string_view type) {
  for (const auto& [id, relation] : relations) {
    if (relation.type == type) return relation.part;
  }
  return "";
}

pugi::xml_node Child(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node child) { return LocalName(child.name()) == name; });
}

// Plain, or in runs of several fonts. Phonetic guides are left out.
std::string RichText(pugi::xml_node node) {
  std::string text = Child(node, "t").text().get();
  for (const pugi::xml_node run : node.children()) {
    if (LocalName(run.name()) == "r") text += Child(run, "t").text().get();
  }
  return AsUtf8(ReplaceAll(text, "_x000D_", ""));
}

// A strict workbook has dates, times and durations in ISO 8601, where others count days from 1900.
std::optional<double> SerialDay(std::string_view text) {
  constexpr int kDayOf1970 = 25569;
  const bool negative = text.starts_with('-');
  const auto time = ParseDateTime(text.substr(negative ? 1 : 0), DateOrder::kDayFirst);
  if (!time) return std::nullopt;
  const int day = time->day ? *time->day + kDayOf1970 : 0;
  // A time without a date is given one of the last two days of 1899, and runs on into 1900.
  return (negative ? -1 : 1) *
         ((day < kLongestSpanDays ? 0 : day) + time->time_of_day_s.value_or(0) / kSecondsPerDay);
}

struct Place {
  size_t row = 0;     // From 1.
  size_t column = 0;  // From 1.
  bool operator<(const Place& other) const {
    return std::pair(row, column) < std::pair(other.row, other.column);
  }
};

// From a reference such as "AB12".
Place PlaceOf(std::string_view reference) {
  Place place;
  for (const char c : reference.substr(0, 12)) {
    if (c >= 'A' && c <= 'Z') place.column = 26 * place.column + (c - 'A' + 1);
    if (IsDigit(c)) place.row = 10 * place.row + (c - '0');
  }
  return place;
}

// A cell that is merged with those below it, as a subject's often is, counts for each of its rows.
class MergedCells {
 public:
  explicit MergedCells(std::string_view xml) {
    if (!Contains(xml, "mergeCell")) return;
    ForEachElement(xml, "mergeCell", [&](pugi::xml_node node) {
      const std::vector<std::string> corners = Split(node.attribute("ref").value(), ':');
      last_rows_[PlaceOf(corners.front())] = PlaceOf(corners.back()).row;
      if (last_rows_.size() > limits::kWorkbookMerges)
        Fail("has more than the limit of {} merged cells", limits::kWorkbookMerges);
    });
  }

  void Fill(size_t row, std::vector<std::string>& cells) {
    std::erase_if(open_, [&](const auto& merge) { return merge.second.first < row; });
    size_t bytes = 0;
    for (const auto& [column, merge] : open_) {
      RequireLineWithinLimit(row, bytes += merge.second.size());
      cells.resize(std::max(cells.size(), column));
      cells[column - 1] = merge.second;
    }
    for (auto merge = last_rows_.lower_bound({row, 1});
         merge != last_rows_.end() && merge->first < Place{row, cells.size() + 1}; ++merge)
      open_[merge->first.column] = {merge->second, cells[merge->first.column - 1]};
  }

 private:
  std::map<Place, size_t> last_rows_;
  std::map<size_t, std::pair<size_t, std::string>> open_;  // By column: the last row and the text.
};

// The text of a cell whose formula no spreadsheet has calculated yet.
constexpr std::string_view kUncalculated =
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

Workbook::Workbook(std::string_view bytes) : parts_(bytes) {
  const std::string main = PartOfType(RelationsOf(parts_, ""), "officeDocument");
  const std::map<std::string, Relation> relations = RelationsOf(parts_, main);
  const std::string xml = main.ends_with(".xml") ? parts_.Read(main).value_or("") : "";
  ForEachElement(xml, "sheet", [&](pugi::xml_node node) {
    const auto relation = relations.find(
        node.find_attribute([](pugi::xml_attribute id) { return LocalName(id.name()) == "id"; })
            .value());
    if (relation == relations.end() || relation->second.type != "worksheet") return;
    if (sheets_.size() == limits::kWorkbookSheets)
      Fail("has more than the limit of {} sheets", limits::kWorkbookSheets);
    sheets_.push_back({AsUtf8(node.attribute("name").value()), relation->second.part,
                       Contains(node.attribute("state").value(), "idden")});
  });
  if (sheets_.empty()) {
    if (Contains(xml, "workbook")) Fail("is a workbook without a sheet of cells");
    RefuseForeignFormat(bytes);
  }
  ForEachElement(xml, "workbookPr", [&](pugi::xml_node node) {
    from_1904_ = from_1904_ || node.attribute("date1904").as_bool();
  });
  ForEachElement(xml, "calcPr", [&](pugi::xml_node node) {
    never_calculated_ = node.attribute("fullCalcOnLoad").as_bool();
  });
  ReadStrings(parts_.Read(PartOfType(relations, "sharedStrings")).value_or(""));
  ReadFormats(parts_.Read(PartOfType(relations, "styles")).value_or(""));
}

void Workbook::ReadStrings(std::string_view xml) {
  ForEachElement(xml, "si", [&](pugi::xml_node node) {
    if (string_ends_.size() > limits::kConvertedCells)
      Fail("has more than the limit of {} texts", limits::kConvertedCells);
    strings_ += RichText(node);
    string_ends_.push_back(static_cast<uint32_t>(strings_.size()));
  });
}

void Workbook::ReadFormats(std::string_view xml) {
  std::map<unsigned, CellFormat> custom;
  ForEachElementText(xml, "numFmts", [&](std::string_view list) {
    ForEachElement(list, "numFmt", [&](pugi::xml_node node) {
      if (custom.size() == kMostStyles) Fail("has more than the limit of {} styles", kMostStyles);
      custom[node.attribute("numFmtId").as_uint()] =
          CellFormat(node.attribute("formatCode").value());
    });
  });
  ForEachElementText(xml, "cellXfs", [&](std::string_view list) {
    ForEachElement(list, "xf", [&](pugi::xml_node node) {
      if (formats_.size() == kMostStyles) Fail("has more than the limit of {} styles", kMostStyles);
      const unsigned id = node.attribute("numFmtId").as_uint();
      formats_.push_back(custom.contains(id) ? custom[id] : CellFormat::BuiltIn(id));
    });
  });
}

std::string Workbook::CellText(pugi::xml_node cell, bool& shows_hours_and_minutes) const {
  const std::string_view type = cell.attribute("t").value();
  if (type == "inlineStr") return RichText(Child(cell, "is"));
  const pugi::xml_text stored = Child(cell, "v").text();
  const std::string_view value = stored.get();
  // Programs that write formulas store no value for them, or 0.
  if (!Child(cell, "f").empty() && type != "str" &&
      (value.empty() || (never_calculated_ && value == "0")))
    return std::string(kUncalculated);
  if (value.empty()) return "";
  if (type == "b") return stored.as_bool() ? "TRUE" : "FALSE";
  if (type == "s") {
    const size_t index = stored.as_uint();
    if (index + 1 >= string_ends_.size()) Fail("is a damaged workbook: a cell's text is missing");
    return strings_.substr(string_ends_[index], string_ends_[index + 1] - string_ends_[index]);
  }
  const bool is_iso = type == "d";
  const auto number = is_iso                        ? SerialDay(value)
                      : type.empty() || type == "n" ? ParseNumber(value)
                                                    : std::nullopt;
  if (!number) return AsUtf8(value);
  const size_t style = cell.attribute("s").as_uint();
  CellFormat format = style < formats_.size() ? formats_[style] : CellFormat();
  if (is_iso && !format.is_date_or_time()) format = CellFormat("yyyy-mm-dd h:mm:ss");
  shows_hours_and_minutes = format.ShowsHoursAndMinutes(*number);
  return format.Text(*number, from_1904_ && !is_iso);
}

Records Workbook::Read(const Sheet& sheet) {
  const std::optional<std::string> xml = parts_.Read(sheet.part);
  if (!xml) Fail("is a damaged workbook: its sheet {} is missing", Quoted(sheet.name));
  MergedCells merged(*xml);
  Records records;
  size_t row = 0;
  std::vector<std::string> cells;
  ForEachElement(*xml, "row", [&](pugi::xml_node node) {
    row = node.attribute("r").as_uint(row + 1);
    cells.clear();
    std::vector<size_t> hours_and_minutes;
    size_t column = 0;
    size_t bytes = 0;
    for (const pugi::xml_node cell : node.children()) {
      if (LocalName(cell.name()) != "c") continue;
      const size_t stated = PlaceOf(cell.attribute("r").value()).column;
      column = stated > 0 ? stated : column + 1;
      bool shows_hours_and_minutes = false;
      std::string text = CellText(cell, shows_hours_and_minutes);
      if (text.empty()) continue;
      RequireColumnsWithinLimit(row, column);
      RequireLineWithinLimit(row, bytes += text.size());
      if (shows_hours_and_minutes && column > cells.size()) hours_and_minutes.push_back(column - 1);
      cells.resize(std::max(cells.size(), column));
      cells[column - 1] = std::move(text);
    }
    if (cells.empty()) return;
    merged.Fill(row, cells);
    for (const std::string& text : cells) bytes_read_ += text.size();
    cells_read_ += cells.size();
    if (cells_read_ > limits::kConvertedCells || bytes_read_ > limits::kWorkbookXmlBytes) {
      Fail(
          "has more than the limit of {} cells, or {} MiB in them, for a workbook; save the sheet "
          "as CSV",
          limits::kConvertedCells, limits::kWorkbookXmlBytes / limits::kMebibyte);
    }
    records.Add(row, cells, hours_and_minutes);
  });
  records.MakeRectangular();
  return records;
}

std::string SheetNames(const std::vector<Workbook::Sheet>& sheets) {
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : sheets)
    names.push_back(names.size() < 12 ? Quoted(sheet.name) : "...");
  names.resize(std::min<size_t>(names.size(), 13));
  return Join(names, ", ");
}

Workbook::Sheet NamedSheet(const std::vector<Workbook::Sheet>& sheets, const std::string& name) {
  for (const Workbook::Sheet& sheet : sheets) {
    if (Folded(Trim(sheet.name)) == Folded(Trim(name))) return sheet;
  }
  const double number = ParseNumber(name).value_or(0);
  if (number < 1 || number > sheets.size() || number != std::floor(number))
    Fail("has no sheet {}; it has {}", Quoted(name), SheetNames(sheets));
  return sheets[static_cast<size_t>(number) - 1];
}

using SheetTables = std::vector<std::pair<Workbook::Sheet, Table>>;

// Leaves the sheets that could be the table: not a cover, a list of people or a summary.
void KeepLikeliest(SheetTables& tables, const TableKind& kind) {
  const auto keep_best = [&](const auto& merit) {
    size_t best = 0;
    for (const auto& entry : tables) best = std::max(best, merit(entry.second));
    std::erase_if(tables, [&](const auto& entry) { return merit(entry.second) < best; });
  };
  // A summary names the same things as the readings do, in a few rows.
  if (kind.numeric)
    keep_best([](const Table& table) -> size_t { return table.rows() > 4 ? 1 : 0; });
  keep_best([&](const Table& table) {
    return std::min<size_t>(table.FindAll(kind.is_known).size(), kind.numeric ? 2 : 3);
  });
}

// Where a number belongs, such a cell is refused when it is read. Elsewhere it would pass as text.
void RequireCalculated(const Table& table) {
  for (size_t row = 0; row < table.rows(); ++row) {
    for (size_t column = 0; column < table.columns(); ++column) {
      if (table.Cell(row, column) == kUncalculated)
        Fail("line {}: {} has an {}", table.Line(row), table.Describe(column), kUncalculated);
    }
  }
}

}  // namespace

Table Table::FromWorkbook(std::string_view bytes, const TableKind& kind, const std::string& sheet) {
  Workbook workbook(bytes);
  std::vector<Workbook::Sheet> sheets = workbook.sheets();
  if (!sheet.empty()) sheets = {NamedSheet(sheets, sheet)};
  SheetTables tables;
  std::string fault;
  for (const Workbook::Sheet& one : sheets) {
    if (one.hidden && sheet.empty()) continue;
    Records records = workbook.Read(one);
    fault = FaultOf([&] { tables.emplace_back(one, Table(std::move(records), kind)); });
  }
  if (tables.empty())
    Fail("{} in {}", fault.empty() ? "has only hidden sheets" : fault, SheetNames(sheets));
  KeepLikeliest(tables, kind);
  if (tables.size() > 1) {
    sheets.clear();
    for (const auto& entry : tables) sheets.push_back(entry.first);
    Fail(
        "several sheets could be meant: {}; choose one with --sheet, or for a log in the study's "
        "sheet column",
        SheetNames(sheets));
  }
  Table& table = tables[0].second;
  if (workbook.sheets().size() > 1) table.sheet_ = tables[0].first.name;
  if (!kind.numeric) RequireCalculated(table);
  return std::move(table);
}

}  // namespace smartphox
