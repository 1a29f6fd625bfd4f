#include "smartphox/report/evaluation/report_files.h"

#include <map>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/parallel.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/files/owned_folder.h"
#include "smartphox/report/drawing/pdf.h"
#include "smartphox/report/drawing/svg.h"
#include "smartphox/report/evaluation/earlier_report.h"
#include "smartphox/report/evaluation/paper_tables.h"
#include "smartphox/report/evaluation/predictions.h"
#include "smartphox/report/evaluation/references.h"
#include "smartphox/report/evaluation/report_figures.h"
#include "smartphox/report/evaluation/report_page.h"
#include "smartphox/report/evaluation/study_tables.h"
#include "smartphox/report/evaluation/tables.h"

namespace smartphox {
namespace {

constexpr const char* kListOfFiles = "report.sha256";
// A report is not written without these. Any other file gives way to the user's own, since a
// study's folder may well hold a participants.csv.
constexpr std::array kEssentialFiles = {"report.html",     "report.json",
                                        "predictions.csv", "predictions-personal.csv",
                                        "table.csv",       "table.tex"};

class ReportFolder {
 public:
  ReportFolder(const Path& folder, const Outputs& outputs)
      : files_(folder, kListOfFiles, outputs, RecogniseEarlierReport(folder)) {
    for (const char* part : {"figures", "tables"}) {
      if (std::error_code ignored;
          exists(folder / part, ignored) && !is_directory(folder / part, ignored))
        Fail("{}: is a file, and the report needs a folder", (folder / part).string());
    }
    for (const char* name : kEssentialFiles) files_.Require(name);
  }

  // Nothing, if `content` is empty. Threads may add at once.
  void Add(const Path& name, const std::string& content) {
    if (!content.empty()) files_.Add(name, content, IsAmong(kEssentialFiles, name));
  }
  void Commit(bool synthetic) {
    files_.Commit(synthetic ? "A report on synthetic data." : "A report.");
  }

 private:
  OwnedFolder files_;
};

void AddFigureFiles(const Page& page, int jobs, ReportFolder& folder) {
  std::vector<const Figure*> figures;
  std::set<std::string> seen;  // The page may show one twice.
  for (const Section& section : page.sections) {
    for (const Block& block : section.blocks) {
      const auto* some = std::get_if<Figures>(&block);
      for (size_t i = 0; some != nullptr && i < some->size(); ++i) {
        if (seen.insert((*some)[i].file).second) figures.push_back(&(*some)[i]);
      }
    }
  }
  ParallelFor(figures.size(), jobs, [&](size_t i) {
    folder.Add(figures[i]->file, ToSvg(figures[i]->drawing));
    folder.Add(Path(figures[i]->file).replace_extension(".pdf"), ToPdf(figures[i]->drawing));
  });
}

void AddTableFiles(const Evaluation& evaluation, const Json& report, ReportFolder& folder) {
  const std::vector<ScoredQuantity> quantities = ScoredQuantities(evaluation, report);
  const StudyLedger ledger(evaluation, quantities[0], report);
  folder.Add("table.csv", MainTableCsv(report));
  folder.Add("table.tex", MainTable(report).ForLatex());
  folder.Add("participants.csv", ledger.ParticipantsCsv());
  folder.Add("recordings.csv", ledger.RecordingsCsv());
  folder.Add("tables/participants.tex", ledger.Participants().ForLatex());
  folder.Add("tables/recordings.tex", ledger.Recordings().ForLatex());
  for (const auto& [name, content] : PaperTables(quantities, report))
    folder.Add("tables/" + name, content);
}

}  // namespace

void CheckReportFolder(const Path& folder, const Outputs& outputs) {
  const ReportFolder checked(folder, outputs);
}

std::string ReportHtml(const Evaluation& evaluation, const Json& report) {
  return RenderPage(BuildReportPage(evaluation, report));
}

void WriteReport(const Evaluation& evaluation, const Json& report, const Path& folder,
                 const Outputs& outputs) {
  ReportFolder files(folder, outputs);
  files.Add("predictions.csv", PredictionsCsv(evaluation));
  files.Add("predictions-personal.csv", PersonalPredictionsCsv(evaluation));
  files.Add("predictions-vitals.csv", VitalPredictionsCsv(evaluation));
  AddTableFiles(evaluation, report, files);
  files.Add("references.bib", References(report));
  const Page page = BuildReportPage(evaluation, report);
  AddFigureFiles(page, evaluation.options.jobs, files);
  files.Add("report.html", RenderPage(page));
  files.Add("report.json", FormatJson(report));
  files.Commit(evaluation.synthetic);
}

}  // namespace smartphox
