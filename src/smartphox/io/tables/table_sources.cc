// How each kind of file becomes a Table.
#include <algorithm>
#include <map>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/tables/table.h"

namespace smartphox {
namespace {

Records ArrayRecords(std::string_view bytes) {
  NpyReader array = NpyReader::FromBytes(bytes);
  const Shape& shape = array.shape();
  if (shape.empty() || shape.size() > 2)
    Fail("is an array of {} dimensions; a table has a row for each record", shape.size());
  const size_t width = shape.size() == 2 ? shape[1] : 1;
  if (width > std::max<size_t>(shape[0], 64)) {
    Fail("is an array of {} x {}; transpose it, to have a row for each record", shape[0], width);
  }
  if (shape[0] * std::max<size_t>(width, 1) > limits::kConvertedCells)
    Fail("has more than the limit of {} cells for an array", limits::kConvertedCells);
  const Series values = array.Values<double>();
  Records records;
  std::vector<std::string> cells(width);
  for (size_t row = 0; row < shape[0]; ++row) {
    for (size_t column = 0; column < width; ++column) {
      const double value = values[row * width + column];
      // So that a float32's 97.3 does not become 97.30000305.
      const bool is_float = std::abs(value) < 1e6 && static_cast<float>(value) == value;
      cells[column] = !std::isfinite(value) ? "nan"
                      : is_float            ? fmt::format("{}", static_cast<float>(value))
                                            : fmt::format("{}", value);
    }
    records.Add(row + 1, cells);
  }
  return records;
}

// Text that is not Unicode is in the code page under which most of its headers are known.
const char* FindCodePage(std::string_view bytes, const TableKind& kind) {
  const char* best = kWesternCodePage;
  std::string_view start = bytes.substr(0, 4096);
  start = start.substr(0, start.find_last_of("\r\n"));
  if (AsUtf8(start) == start || Contains(start, {"\0", 1})) return best;
  size_t most_known = 0;
  for (const char* code_page : {kWesternCodePage, "WINDOWS-1250", "WINDOWS-1251", "WINDOWS-1253",
                                "WINDOWS-1254", "GB18030", "CP932", "CP949", "BIG5"}) {
    std::string text = AsUtf8(start, code_page);
    std::ranges::replace_if(
        text,
        [](char c) {
          return Contains(";\t|\r\n", {&c, 1});
        },
        ',');
    const size_t known = std::ranges::count_if(
        Split(text, ','), [&](const std::string& cell) { return kind.is_known(HeaderKey(cell)); });
    if (known > most_known) std::tie(best, most_known) = std::tuple(code_page, known);
  }
  return best;
}

struct JsonTable {
  std::map<std::string, size_t> column_by_path;
  std::vector<std::string> names;
  std::vector<std::vector<std::string>> columns;
  size_t rows = 0;
};

// Files each value by its path: the first position in a list is its row, and the rest its column.
// A document of the whole text would take many times the memory.
class JsonTables : public nlohmann::json_sax<Json> {
 public:
  std::map<std::string, JsonTable>& tables() { return tables_; }

  bool null() override { return Take(""); }
  bool boolean(bool value) override { return Take(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return Take(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return Take(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return Take(text); }
  bool string(string_t& text) override { return Take(text); }
  bool binary(binary_t& /*bytes*/) override { return Take(""); }
  bool start_object(size_t /*size*/) override { return Open(false); }
  bool start_array(size_t /*size*/) override { return Open(true); }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }
  bool key(string_t& text) override {
    // pandas numbers its rows with keys.
    path_.back().is_position = !text.empty() && std::ranges::all_of(text, IsDigit);
    path_.back().key = text.substr(0, 64);
    return true;
  }
  bool parse_error(size_t /*at*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    const std::string_view cause = error.what();
    Fail("is not valid JSON: {}", cause.substr(cause.find(' ') + 1, 160));
  }

 private:
  struct Step {
    bool is_position = false;
    size_t position = 0;
    std::string key;
  };

  bool Open(bool is_list) {
    if (std::ssize(path_) == limits::kJsonDepth)
      Fail("its JSON is nested deeper than the limit of {} levels", limits::kJsonDepth);
    path_.push_back({is_list});
    return true;
  }

  bool Close() {
    path_.pop_back();
    if (!path_.empty()) ++path_.back().position;
    return true;
  }

  bool Take(const std::string& text) {
    const auto list = std::ranges::find_if(path_, &Step::is_position);
    if (list != path_.end()) Store(list - path_.begin(), text);
    if (!path_.empty()) ++path_.back().position;
    return true;
  }

  void Store(size_t list, const std::string& text) {
    const auto is_numbered = [](const Step& step) { return step.is_position; };
    // A list of plain values, or of lists, is a column of the object that holds it.
    const bool is_column =
        list > 0 && std::all_of(path_.data() + list, path_.data() + path_.size(), is_numbered);
    std::string table_path, column_path, name;
    for (size_t i = 0; i < path_.size(); ++i) {
      const Step& step = path_[i];
      if (i == list) continue;
      if (i + (is_column ? 1 : 0) < list) {
        table_path += step.key + "/";
        continue;
      }
      name = !step.is_position ? step.key
             : Lower(name) == "rgb" && step.position < 3
                 ? name.substr(step.position, 1)
                 : fmt::format("{} {}", name.empty() ? "column" : name.substr(0, 64),
                               step.position + 1);
      column_path += name + "/";
    }
    JsonTable& table = tables_[table_path];
    const auto [column, is_new] = table.column_by_path.emplace(column_path, table.names.size());
    if (is_new) {
      if (++column_count_ > limits::kTableColumns)
        Fail("its JSON has more than the limit of {} columns", limits::kTableColumns);
      table.names.push_back(name.empty() ? "value" : name);
      table.columns.emplace_back();
    }
    const size_t row = path_[list].position;
    cell_count_ -= table.rows * (table.names.size() - (is_new ? 1 : 0));
    table.rows = std::max(table.rows, row + 1);
    cell_count_ += table.rows * table.names.size();
    if (cell_count_ > limits::kConvertedCells)
      Fail("its JSON has more than the limit of {} cells", limits::kConvertedCells);
    std::vector<std::string>& cells = table.columns[column->second];
    cells.resize(std::max(cells.size(), row + 1));
    cells[row] = text;
  }

  std::vector<Step> path_;
  std::map<std::string, JsonTable> tables_;
  size_t column_count_ = 0;
  size_t cell_count_ = 0;
};

// Python writes NaN, which JSON lacks, and loggers write an object on each line.
std::string AsOneDocument(std::string_view text) {
  std::string document(Trim(text));
  for (const char* before : {": ", ":", ", ", ",", "["})
    document = ReplaceAll(std::move(document), fmt::format("{}NaN", before),
                          fmt::format("{}null", before));
  if (!document.starts_with('{') || !ContainsAny(document, {"}\n{", "}\n\n{"})) return document;
  return "[" + ReplaceAll(ReplaceAll(std::move(document), "}\n\n{", "}\n{"), "}\n{", "},\n{") + "]";
}

bool LooksLikeJson(std::string_view text) {
  text = Trim(text);
  if (text.empty() || (text[0] != '{' && text[0] != '[')) return false;
  const std::string_view next = Trim(text.substr(1));
  if (text[0] == '{') return next.starts_with('"');
  return next.starts_with('{') || next.starts_with('[') ||
         text.find_first_not_of("[]0123456789.,-+eE \n") == std::string_view::npos;
}

// The table in a JSON text: a list of objects, an object on each line, or an object of columns, at
// any depth. Of several, the one with the most known names. The first record is the header, and a
// row's line is its position from 1.
Records JsonRecords(std::string_view text, const TableKind& kind) {
  if (text.size() > limits::kJsonBytes)
    Fail("its JSON is larger than the limit of {} MiB", limits::kJsonBytes / limits::kMebibyte);
  JsonTables found;
  Json::sax_parse(AsOneDocument(text), &found);
  const auto rank = [&](const auto& entry) {
    const auto is_known = [&](const std::string& name) { return kind.is_known(HeaderKey(name)); };
    return std::ranges::count_if(entry.second.names, is_known);
  };
  const auto best = std::ranges::max_element(found.tables(), {}, rank);
  if (best == found.tables().end()) Fail("is JSON without a list of records or of values");
  for (auto other = std::next(best); other != found.tables().end(); ++other) {
    if (rank(*other) == rank(*best)) {
      Fail("its JSON has several tables, such as {} and {}; save one to a file of its own",
           Quoted(best->first), Quoted(other->first));
    }
  }
  JsonTable& table = best->second;
  Records records;
  records.Add(0, table.names);
  std::vector<std::string> cells(table.names.size());
  for (size_t row = 0; row < table.rows; ++row) {
    for (size_t column = 0; column < cells.size(); ++column) {
      const std::vector<std::string>& values = table.columns[column];
      cells[column] = row < values.size() ? values[row] : "";
    }
    // A record without values still takes its place in time.
    if (kind.numeric && Trim(cells[0]).empty()) cells[0] = "null";
    records.Add(row + 1, cells);
  }
  return records;
}

}  // namespace

Table Table::Parse(std::string_view bytes, const TableKind& wanted, const TableOptions& options) {
  // Each code page and each delimiter that is tried asks about much the same cells.
  std::map<std::string, bool, std::less<>> answers;
  const auto is_known = [&](std::string_view key) {
    const auto [answer, is_new] = answers.try_emplace(std::string(key));
    if (is_new) answer->second = wanted.is_known(key);
    return answer->second;
  };
  const TableKind kind{is_known, wanted.numeric};
  if (bytes.starts_with("PK\x03\x04")) return FromWorkbook(bytes, kind, options.sheet);
  if (bytes.starts_with("\x93NUMPY")) {
    Records records = ArrayRecords(bytes);
    const TableLayout layout{.end_row = records.size()};
    return {std::move(records), layout};
  }
  const std::string text = DecodeText(bytes, FindCodePage(bytes, kind), options.skip_bad_rows);
  if (!LooksLikeJson(text)) return {text, kind};
  Records records = JsonRecords(text, kind);
  const TableLayout layout{.header = 0, .first_row = 1, .end_row = records.size()};
  return {std::move(records), layout};
}

Table Table::Read(const Path& path, const TableKind& kind, const TableOptions& options) {
  return Parse(ReadFile(path, limits::kTableBytes), kind, options);
}

}  // namespace smartphox
