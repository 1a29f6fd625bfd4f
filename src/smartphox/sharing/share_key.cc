#include <algorithm>
#include <map>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/io/columns/labels.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/sharing/shared_study.h"

namespace smartphox {

ShareKey::ShareKey(const Path& path) {
  if (StartOfReplaced(path).empty()) return;
  Records records;
  FaultOf([&] {  // It may have been saved again by a spreadsheet.
    const std::string text = DecodeText(ReadFile(path, limits::kTableBytes));
    records =
        Records(text, FindDelimiter(text, {[](std::string_view key) { return key == "shared"; }}));
  });
  if (records.size() == 0 || records.Cell(0, 0) != "column" || records.Cell(0, 1) != "shared")
    RefuseUsersFile(path);
  std::set<std::pair<std::string, std::string_view>> names;
  for (size_t record = 1; record < records.size(); ++record) {
    const auto cell = [&](size_t column) { return std::string(records.Cell(record, column)); };
    if (records.FilledWidth(record) > 3 || records.HasOpenQuote(record) ||
        !names.emplace(HeaderKey(cell(0)), records.Cell(record, 1)).second) {
      Fail(
          "{}: line {} repeats a name, or has more than the key's three cells; correct it, or name "
          "another key with --key",
          path.string(), records.Line(record));
    }
    entries_.push_back({cell(0), cell(1), cell(2)});
  }
}

std::vector<std::string> ShareKey::Name(const std::string& column,
                                        const std::vector<std::string>& originals,
                                        const std::string& prefix, const std::string& ending) {
  std::vector<const Entry*> unclaimed;
  size_t highest = 0;
  for (const Entry& entry : entries_) {
    if (HeaderKey(entry.column) != HeaderKey(column) || !entry.shared.starts_with(prefix)) continue;
    unclaimed.push_back(&entry);
    highest = std::max<size_t>(highest, std::strtoul(&entry.shared[prefix.size()], nullptr, 10));
  }
  std::vector<std::string> names(originals.size());
  // A label keeps its name under another spelling too. A file's name is no label.
  for (const bool is_exact : {true, !ending.empty()}) {
    const auto key_of = [&](const std::string& text) { return is_exact ? text : LabelKey(text); };
    std::multimap<std::string, const Entry**> known;
    for (const Entry*& entry : unclaimed) {
      if (entry != nullptr) known.emplace(key_of(entry->original), &entry);
    }
    for (size_t i = 0; i < originals.size(); ++i) {
      const auto [found, end] = known.equal_range(key_of(originals[i]));
      if (found == end || found->first.empty() || !names[i].empty()) continue;
      names[i] = std::exchange(*found->second, nullptr)->shared;
      known.erase(found);
    }
  }
  for (size_t i = 0; i < originals.size(); ++i) {
    if (originals[i].empty() || !names[i].empty()) continue;
    highest = std::max(highest + 1, i + 1);
    names[i] = fmt::format("{}{:03}{}", prefix, highest, ending);
    entries_.push_back({column, names[i], originals[i]});
  }
  return names;
}

std::vector<std::string> ShareKey::Code(const std::string& column,
                                        std::vector<std::string> originals,
                                        const std::string& prefix) {
  std::vector<std::string> distinct;
  std::map<std::string, size_t> places;
  for (const std::string& text : originals) {
    if (!text.empty() && places.emplace(text, distinct.size()).second) distinct.push_back(text);
  }
  const std::vector<std::string> names = Name(column, distinct, prefix);
  for (std::string& text : originals) text = text.empty() ? "" : names[places.at(text)];
  return originals;
}

std::string ShareKey::Csv() const {
  CsvWriter csv({"column", "shared", "original"});
  for (const Entry& entry : entries_)
    csv.Text(entry.column).Text(entry.shared).Text(entry.original).EndRow();
  return csv.str();
}

}  // namespace smartphox
