#include "smartphox/report/evaluation/report_files.h"

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/parallel.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/report/drawing/pdf.h"
#include "smartphox/report/drawing/svg.h"
#include "smartphox/report/evaluation/earlier_report.h"
#include "smartphox/report/evaluation/paper_tables.h"
#include "smartphox/report/evaluation/predictions.h"
#include "smartphox/report/evaluation/references.h"
#include "smartphox/report/evaluation/report_figures.h"
#include "smartphox/report/evaluation/report_json.h"
#include "smartphox/report/evaluation/report_page.h"
#include "smartphox/report/evaluation/study_tables.h"

namespace smartphox {
namespace {

constexpr const char* kListOfFiles = "report.sha256";
// A report is not written without these. Any other file gives way to the user's own, since a
// study's folder may well hold a participants.csv.
constexpr std::array kEssentialFiles = {"report.html",     "report.json",
                                        "predictions.csv", "predictions-personal.csv",
                                        "table.csv",       "table.tex"};

void RequireRoom(const Path& folder, const OwnedFolder& files) {
  for (const char* part : {"figures", "tables"}) {
    if (std::error_code ignored;
        exists(folder / part, ignored) && !is_directory(folder / part, ignored))
      Fail("{}: is a file, and the report needs a folder", (folder / part).string());
  }
  for (const char* name : kEssentialFiles) files.Require(name);
}

void AddFigures(const Figures& figures, int jobs, const FileSink& sink) {
  ParallelFor(figures.size(), jobs, [&](size_t i) {
    sink(figures[i].file, ToSvg(figures[i].drawing));
    sink(Path(figures[i].file).replace_extension(".pdf"), ToPdf(figures[i].drawing));
  });
}

}  // namespace

std::string ReportHtml(const Results& results) { return RenderPage(BuildReportPage(results)); }

void MakeReportFiles(const Results& results, const FileSink& sink) {
  const Evaluation& evaluation = results.evaluation;
  const int jobs = evaluation.options.jobs;
  const auto add = [&](const std::string& name, const std::string& content) {
    if (!content.empty()) sink(name, content);
  };
  add("predictions.csv", PredictionsCsv(evaluation));
  add("predictions-personal.csv", PersonalPredictionsCsv(evaluation));
  add("predictions-vitals.csv", VitalPredictionsCsv(evaluation));
  const StudyLedger ledger(results);
  add("participants.csv", ledger.ParticipantsCsv());
  add("recordings.csv", ledger.RecordingsCsv());
  add("tables/participants.tex", ledger.Summary().ForLatex("participants-summary") +
                                     ledger.Participants().ForLatex("participants"));
  add("tables/participants-summary.csv", ledger.SummaryCsv());
  add("tables/recordings.tex", ledger.Recordings().ForLatex("recordings"));
  for (const auto& [name, content] : PaperTables(results)) add(name, content);
  add("references.bib", References(results));
  for (const MethodFolder& folder : FoldersOf(results))
    AddFigures(UnshownFigures(results, folder), jobs, sink);
  if (!results.fda) AddFigures(VitalFigures(results), jobs, sink);
  const Page page = BuildReportPage(results);
  for (const Section& section : page.sections) {
    for (const Block& block : section.blocks) {
      if (const auto* figures = std::get_if<Figures>(&block)) AddFigures(*figures, jobs, sink);
    }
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
