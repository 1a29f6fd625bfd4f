#include <algorithm>

#include "smartphox/core/caller.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/tables/table_layout.h"

namespace smartphox {
namespace {

class CellScanner {
 public:
  CellScanner(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  bool Done() const { return at_ >= text_.size(); }
  size_t line() const { return line_; }

  // Reads one cell, which lasts until the next. Returns whether its record has another.
  bool Next(std::string_view& cell, bool& has_open_quote) {
    quoted_.clear();
    SkipSpaces();
    if (!Done() && text_[at_] == '"') {
      if (IsClosed()) {
        ReadQuoted();
      } else {
        has_open_quote = true;
      }
    }
    const size_t begin = at_;
    const auto ends_cell = [this](char c) { return c == delimiter_ || c == '\n'; };
    Advance(std::find_if(text_.begin() + at_, text_.end(), ends_cell) - text_.begin() - at_);
    cell = text_.substr(begin, at_ - begin);
    if (!quoted_.empty()) cell = quoted_.append(cell);
    const bool more = !Done() && text_[at_] == delimiter_;
    ++at_;
    if (!more) {
      record_begin_ = at_;
      ++line_;
    }
    return more;
  }

 private:
  void Advance(size_t bytes = 1) {
    at_ += bytes;
    RequireLineWithinLimit(line_, at_ - record_begin_);
  }

  void SkipSpaces() {
    while (!Done() && text_[at_] == ' ') Advance();
  }

  // A mark on a later line closes this one only if its cell ends there. Else it opens another cell.
  bool IsClosed() const {
    const std::string_view rest = text_.substr(at_ + 1, limits::kTableLineBytes);
    size_t close = rest.find('"');
    while (close < rest.size() && rest.substr(close + 1, 1) == "\"")
      close = rest.find('"', close + 2);
    if (close >= rest.size()) return false;
    if (!Contains(rest.substr(0, close), "\n")) return true;
    const size_t next = delimiter_ == ' ' ? close + 1 : rest.find_first_not_of(' ', close + 1);
    return next >= rest.size() || rest[next] == delimiter_ || rest[next] == '\n';
  }

  void ReadQuoted() {
    for (Advance(); !Done(); Advance()) {
      if (text_[at_] == '"') {
        Advance();
        if (Done() || text_[at_] != '"') return;
      }
      if (text_[at_] == '\n') ++line_;
      quoted_ += text_[at_];
    }
  }

  std::string_view text_;
  char delimiter_;
  std::string quoted_;
  size_t at_ = 0;
  size_t record_begin_ = 0;
  size_t line_ = 1;
};

void RequireCellsWithinLimit(size_t cells) {
  if (cells > limits::kTableCells) Fail("has more than the limit of {} cells", limits::kTableCells);
}

}  // namespace

void RequireColumnsWithinLimit(size_t line, size_t columns) {
  if (columns > limits::kTableColumns)
    Fail(
        "line {} has more than the limit of {} columns; if it is a whole series, transpose the "
        "table",
        line, limits::kTableColumns);
}

void RequireLineWithinLimit(size_t line, size_t bytes) {
  if (bytes > limits::kTableLineBytes)
    Fail("line {} is longer than the limit of {} MiB", line,
         limits::kTableLineBytes / limits::kMebibyte);
}

Records::Records(std::string_view text, char delimiter, size_t at_most) {
  // Counted first, so that such a table is refused before it fills the memory.
  if (at_most > text.size() && text.size() > limits::kTableCells && delimiter != ' ')
    RequireCellsWithinLimit(std::ranges::count(text, delimiter));
  CellScanner scanner(text, delimiter);
  std::string_view cell;
  if (at_most > text.size()) content_.reserve(text.size());
  while (!scanner.Done() && records_.size() < at_most) {
    ThrowIfCancelled();
    Record record{static_cast<uint32_t>(scanner.line()),
                  static_cast<uint32_t>(cell_ends_.size() - 1), 0};
    const size_t content_before = content_.size();
    for (bool more = true; more; ++record.width) {
      RequireColumnsWithinLimit(record.line, record.width + 1);
      more = scanner.Next(cell, record.has_open_quote);
      // CsvWriter puts an apostrophe before what a spreadsheet would run.
      const bool is_guarded = cell.size() > 1 && cell[0] == '\'' && Contains("=+-@", {&cell[1], 1});
      content_.append(Trim(cell).substr(is_guarded ? 1 : 0));
      cell_ends_.push_back(static_cast<uint32_t>(content_.size()));
    }
    RequireCellsWithinLimit(cell_ends_.size());
    if (content_.size() > content_before) {
      records_.push_back(record);
    } else {
      cell_ends_.resize(record.first_cell + 1);
    }
  }
}

void Records::Add(size_t line, const std::vector<std::string>& cells,
                  const std::vector<size_t>& hours_and_minutes) {
  if (std::ranges::all_of(cells, [](const std::string& cell) { return Trim(cell).empty(); }))
    return;
  RequireColumnsWithinLimit(line, cells.size());
  records_.push_back({static_cast<uint32_t>(line), static_cast<uint32_t>(cell_ends_.size() - 1),
                      static_cast<uint32_t>(cells.size())});
  for (const size_t column : hours_and_minutes)
    hours_and_minutes_.push_back(static_cast<uint32_t>(records_.back().first_cell + column));
  for (const std::string& cell : cells) {
    content_.append(Trim(cell));
    if (content_.size() > limits::kTableBytes)
      Fail("its cells hold more than the limit of {} MiB", limits::kTableBytes / limits::kMebibyte);
    cell_ends_.push_back(static_cast<uint32_t>(content_.size()));
  }
  RequireCellsWithinLimit(cell_ends_.size());
}

void Records::MakeRectangular() {
  for (const Record& record : records_) least_width_ = std::max(least_width_, record.width);
  RequireCellsWithinLimit(least_width_ * size());
}

size_t Records::FilledWidth(size_t record) const {
  size_t width = records_[record].width;
  while (width > 0 && Cell(record, width - 1).empty()) --width;
  return width;
}

bool Records::ShowsHoursAndMinutes(size_t record, size_t column) const {
  return column < records_[record].width &&
         std::ranges::binary_search(hours_and_minutes_, records_[record].first_cell + column);
}

std::string_view Records::Cell(size_t record, size_t column) const {
  if (column >= records_[record].width) return {};
  const size_t cell = records_[record].first_cell + column;
  return std::string_view(content_).substr(cell_ends_[cell],
                                           cell_ends_[cell + 1] - cell_ends_[cell]);
}

}  // namespace smartphox
