#include "smartphox/report/evaluation/earlier_report.h"

#include <algorithm>

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/report/evaluation/bibliography.h"

namespace smartphox {
namespace {

// A user may have added entries of their own.
bool HasOnlyOwnEntries(const std::string& bibtex) {
  return std::ranges::all_of(Split(bibtex, '\n'), [](const std::string& line) {
    return !Trim(line).starts_with('@') || line == "@misc{smartphox," ||
           std::ranges::any_of(Bibliography(), [&](const BibEntry& entry) {
             return std::string_view(entry.bibtex).starts_with(line);
           });
  });
}

bool StartsAsEarlierReportsDid(const Path& path) {
  const std::string start = StartOfReplaced(path);
  if (path.extension() == ".bib" && !HasOnlyOwnEntries(ReadFile(path, limits::kTableBytes)))
    return false;
  if (path.extension() == ".html") return Contains(start, " accuracy report");
  if (path.filename() == "table.tex") return Contains(start, " error in ");
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{
          "method,subject,recording,t,reference,estimate,lower,upper,data", "method,n,coverage,",
          "quantity,method,", "measure,subjects,n,mean,", "subject,recordings,excluded_recordings,",
          "subject,recording,excluded,seconds,kept_s,", "% Written by SmartPhOx.",
          R"(<svg class="smartphox")", "%PDF-1.4\n%\xD3\xD0\xE8\xCF"},
      [&](std::string_view mark) { return start.starts_with(mark); });
}

}  // namespace

OwnedFolder::Recogniser RecogniseEarlierReport(const Path& folder) {
  // The verdict comes first, and may be long.
  std::string json;
  FaultOf([&] { json = ReadStart(folder / "report.json", limits::kMebibyte); });
  if (!Contains(json, R"("format": "smartphox-report")") ||
      !ContainsAny(json, {R"("program_version": "1.0.)", R"("program_version": "1.1.)"}))
    return {};
  return [folder](const Path& name) {
    return name == "report.json" || StartsAsEarlierReportsDid(folder / name);
  };
}

}  // namespace smartphox
