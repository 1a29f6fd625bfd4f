#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/parallel.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/report/assets/assets.h"
#include "smartphox/report/evaluation/charts.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {
namespace {

constexpr const char* kListOfFiles = "report.sha256";
// A report is not written without these. Any other file gives way to the user's own, since a
// study's folder may well hold a participants.csv.
constexpr std::array kEssentialFiles = {"report.html",     "report.json",
                                        "predictions.csv", "predictions-personal.csv",
                                        "table.csv",       "table.tex"};

// A user may have added entries of their own.
bool HasOnlyOwnEntries(const std::string& bibtex) {
  return std::ranges::all_of(Split(bibtex, '\n'), [](const std::string& line) {
    return !Trim(line).starts_with('@') || line == "@misc{smartphox," ||
           Contains(kPapersBib, "\n" + line);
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
          "subject,recording,excluded,seconds,kept_s,", "subject,recording,signal,r,slope",
          "% Written by SmartPhOx.", R"(<svg class="smartphox")", "%PDF-1.4\n%\xD3\xD0\xE8\xCF"},
      [&](std::string_view mark) { return start.starts_with(mark); });
}

// Reports before release 1.2 have no list of their files, which are known by how they start.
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

void RequireRoom(const Path& folder, const OwnedFolder& files) {
  for (const char* part : {"figures", "tables"}) {
    if (std::error_code ignored;
        exists(folder / part, ignored) && !is_directory(folder / part, ignored))
      Fail("{}: is a file, and the report needs a folder", (folder / part).string());
  }
  for (const char* name : kEssentialFiles) files.Require(name);
}

}  // namespace

bool IsWritten(const Results& results, const std::string& name) {
  if (!results.brief) return true;
  const std::string stem = Path(name).replace_extension();
  const QuantityScore& main = results.main();
  const std::string own = "figures/" + MethodFolders(main.run->methods)[main.headline_index];
  // At most 28 files, with their list. The page has two figures by subject.
  return stem.starts_with("predictions") || stem.ends_with("-by-subject") ||
         IsOneOf(stem,
                 {"report", "table", "references", "tables/signals", "figures/rmse-by-method",
                  "tables/stress", "figures/stress", "figures/over-time-1", "figures/over-time-2",
                  own + "/bland-altman", own + "/estimate-against-reference"});
}

void MakeReportFiles(const Results& results, const FileSink& sink) {
  const FileSink add = [&](const std::string& name, const std::string& content) {
    if (IsWritten(results, name)) sink(name, content);
  };
  std::set<std::string> drawn{""};
  const auto add_figures = [&](Figures figures) {
    std::erase_if(figures, [&](const Figure& figure) { return !drawn.insert(figure.file).second; });
    ParallelFor(figures.size(), results.evaluation.options.jobs, [&](size_t i) {
      sink(figures[i].file, ToSvg(figures[i].drawing));
      sink(Path(figures[i].file).replace_extension(".pdf"), ToPdf(figures[i].drawing));
    });
  };
  MakePredictionFiles(results.evaluation, add);
  MakeTableFiles(results, add);
  add("references.bib", References(results));
  const Page page = BuildReportPage(results);
  for (const Section& section : page.sections) {
    for (const Block& block : section.blocks) {
      if (const auto* figures = std::get_if<Figures>(&block)) add_figures(*figures);
    }
  }
  if (!results.brief) {
    for (const MethodFolder& folder : FoldersOf(results))
      add_figures(UnshownFigures(results, folder));
    if (!results.fda) add_figures(VitalFigures(results));
  }
  add("report.html", RenderPage(page));
  add("report.json", ReportJson(results));
}

void CheckReportFolder(const Path& folder, const Outputs& outputs) {
  RequireRoom(folder, OwnedFolder(folder, kListOfFiles, outputs, RecogniseEarlierReport(folder)));
}

void WriteReport(const std::function<void(const FileSink&)>& make, bool synthetic,
                 const Path& folder, const Outputs& outputs) {
  OwnedFolder files(folder, kListOfFiles, outputs, RecogniseEarlierReport(folder));
  RequireRoom(folder, files);
  make([&](const std::string& name, const std::string& content) {
    files.Add(name, content, IsAmong(kEssentialFiles, name));
  });
  files.Commit(synthetic ? "A report on synthetic data." : "A report.");
}

}  // namespace smartphox
