#include "smartphox/io/tables/workbook_parts.h"

#include <zip.h>

#include <algorithm>
#include <cmath>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/times/date.h"

namespace smartphox {
namespace {

constexpr double kLastSerialDay = 2958465;  // 9999-12-31.

// "10:00:58.250", with hours that may pass 24.
std::string ClockText(int64_t ms) {
  return fmt::format("{:02}:{:02}:{:02}{}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60,
                     ms % 1000 == 0 ? "" : fmt::format(".{:03}", ms % 1000));
}

}  // namespace

WorkbookParts::WorkbookParts(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive == nullptr) {
    zip_source_free(source);
    Fail(
        "is a workbook or an archive that is cut off or damaged; copy it again, or save it as CSV");
  }
  archive_.reset(archive, zip_discard);
}

std::optional<std::string> WorkbookParts::Read(const std::string& name) {
  zip_stat_t status;
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &status) != 0) return std::nullopt;
  if (status.size > limits::kWorkbookXmlBytes - unpacked_bytes_) {
    Fail("unpacks to more than the limit of {} MiB for a workbook; save the sheet as CSV",
         limits::kWorkbookXmlBytes / limits::kMebibyte);
  }
  unpacked_bytes_ += status.size;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), status.index, 0), zip_fclose);
  if (!file) Fail("cannot be unpacked: {}", zip_strerror(archive_.get()));
  std::string xml(status.size, '\0');
  char beyond = 0;  // libzip compares the checksum only when it is read past the end.
  if (zip_fread(file.get(), xml.data(), xml.size()) != std::ssize(xml) ||
      zip_fread(file.get(), &beyond, 1) != 0)
    Fail("is a damaged workbook: its part {} cannot be unpacked", Quoted(name));
  return xml;
}

std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

void ForEachElementText(std::string_view xml, std::string_view name,
                        const std::function<void(std::string_view)>& visit) {
  constexpr size_t kNone = std::string_view::npos;
  for (size_t at = xml.find('<'); at != kNone; at = xml.find('<', at + 1)) {
    if (xml.substr(at, 4) == "<!--") {
      at = xml.find("-->", at);
      if (at == kNone) return;
      continue;
    }
    size_t name_end = at + 1;
    while (name_end < xml.size() &&
           (IsLetter(xml[name_end]) || IsDigit(xml[name_end]) || xml[name_end] == ':'))
      ++name_end;
    const std::string_view tag = xml.substr(at + 1, name_end - at - 1);
    if (LocalName(tag) != name) continue;
    size_t end = xml.find_first_of("\">", at);
    while (end != kNone && xml[end] == '"') {  // An attribute may hold a '>'.
      end = xml.find('"', end + 1);
      if (end != kNone) end = xml.find_first_of("\">", end + 1);
    }
    if (end != kNone && xml[end - 1] != '/')
      end = xml.find('>', xml.find(fmt::format("</{}", tag), end));
    if (end == kNone) Fail("is a damaged workbook: an element '{}' is never closed", name);
    visit(xml.substr(at, end + 1 - at));
    at = end;
  }
}

void ForEachElement(std::string_view xml, std::string_view name,
                    const std::function<void(pugi::xml_node)>& visit) {
  pugi::xml_document document;
  ForEachElementText(xml, name, [&](std::string_view text) {
    if (text.size() > limits::kTableLineBytes) {
      Fail("has a row or a text of more than the limit of {} MiB",
           limits::kTableLineBytes / limits::kMebibyte);
    }
    const pugi::xml_parse_result parsed = document.load_buffer(
        text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single,
        pugi::encoding_utf8);
    if (!parsed)
      Fail("is a damaged workbook: {} in an element '{}'", Lower(parsed.description()), name);
    visit(document.first_child());
  });
}

CellFormat::CellFormat(std::string_view code) {
  code = code.substr(0, 255);
  std::string marks;  // The code for positive numbers, without its literal text.
  for (size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (!Contains("\"[\\_*", {&c, 1})) {
      marks += c;
      continue;
    }
    const bool is_pair = c == '"' || c == '[';
    const size_t end =
        is_pair ? std::min(code.find(c == '[' ? ']' : c, at + 1), code.size()) : at + 1;
    const std::string_view inside = code.substr(at + 1, is_pair ? end - at - 1 : 1);
    if (c == '[' && IsOneOf(Lower(inside), {"h", "hh", "m", "mm", "s", "ss"}))
      marks += Lower(inside)[0] == 'h' ? 'h' : 's';
    if ((c == '"' || c == '\\') && marks.empty()) prefix_ += inside;
    at = end;
  }
  marks = ReplaceAll(Lower(marks), "general", "");
  has_time_ = ContainsAny(marks, {"h", "s"});
  has_date_ = ContainsAny(marks, {"y", "d"}) || (!has_time_ && Contains(marks, "m"));
  has_seconds_ = Contains(marks, "s");
  has_half_day_ = ContainsAny(marks, {"am/pm", "a/p"});
  is_percent_ = Contains(marks, "%");
  if (marks.find_first_not_of('0') == std::string::npos)
    digits_ = std::min<size_t>(marks.size(), 30);
  if (digits_ == 0 || prefix_.size() > 16) prefix_.clear();
}

CellFormat CellFormat::BuiltIn(unsigned id) {
  const auto within = [&](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (within(9, 10)) return CellFormat("0%");
  if (id == 20) return CellFormat("h:mm");
  if (within(18, 21) || within(32, 33) || within(45, 47)) return CellFormat("h:mm:ss");
  if (id == 22) return CellFormat("yyyy-mm-dd h:mm");
  // Those from 27 are East Asian. Some show a time, which Text() keeps anyway.
  if (within(14, 17) || within(27, 36) || within(50, 58)) return CellFormat("yyyy-mm-dd");
  return {};
}

bool CellFormat::ShowsHoursAndMinutes(double value) const {
  return has_time_ && !has_date_ && !has_half_day_ && std::abs(value) < kLongestSpanDays &&
         (!has_seconds_ || std::abs(value) >= 1) &&
         std::llround(value * kSecondsPerDay * 1000) % 60'000 == 0;
}

std::string CellFormat::Text(double value, bool from_1904) const {
  if ((has_date_ || has_time_) && std::abs(value) <= kLastSerialDay) {
    const int64_t ms = std::llround(std::abs(value) * kSecondsPerDay * 1000);
    if (value < kLongestSpanDays) return (value < 0 ? "-" : "") + ClockText(ms);
    constexpr int64_t kDayMs = 86'400'000;
    const int64_t day = ms / kDayMs - (from_1904 ? 24107 : 25569);  // Since 1970.
    const std::string date = Split(FormatDateTime(day * kSecondsPerDay), ' ')[0];
    return !has_time_ && ms % kDayMs == 0 ? date : date + " " + ClockText(ms % kDayMs);
  }
  if (is_percent_) return fmt::format("{:.15g}%", 100 * value);
  if (value >= 0 && value < 1e19 && value == std::floor(value))
    return fmt::format("{}{:0{}}", prefix_, static_cast<uint64_t>(value),
                       std::max<size_t>(digits_, 1));
  return fmt::format("{:.15g}", value);  // As many digits as a spreadsheet keeps.
}

}  // namespace smartphox
