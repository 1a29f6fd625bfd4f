#pragma once

#include <functional>
#include <string>
#include <vector>

#include "smartphox/io/files/output.h"
#include "smartphox/report/drawing/page.h"
#include "smartphox/scoring/results.h"

// The report of an evaluation, in each of its forms.

namespace smartphox {

// What smartphox-eval prints.
std::string TerminalSummary(const Results& results);
// The text of report.json, and of the part of a method's entry that needs only its estimates.
std::string ReportJson(const Results& results);
std::string ErrorsJson(const Errors& errors);
// A figure that is written has its file's name.
Page BuildReportPage(const Results& results);
// For a manuscript, from the options in force.
std::string MethodsParagraph(const Results& results);
// BibTeX for the software, and for the methods and statistics that this report used.
std::string References(const Results& results);
// The fold that tests each recording. Empty where nothing was trained.
std::vector<std::string> FoldNames(const Evaluation& evaluation);

// Whether the report has a file of this name: with --brief, only the main ones.
bool IsWritten(const Results& results, const std::string& name);

// Takes a file's name within the report, and its content. It is called from several threads.
using FileSink = std::function<void(const std::string& name, const std::string& content)>;

// Each gives its files to `sink`: all of the report's, the estimates, and a manuscript's tables.
void MakeReportFiles(const Results& results, const FileSink& sink);
void MakePredictionFiles(const Evaluation& evaluation, const FileSink& sink);
void MakeTableFiles(const Results& results, const FileSink& sink);

// Throws if a report in `folder` would overwrite an input or a file of the user's own.
void CheckReportFolder(const Path& folder, const Outputs& outputs);
// Writes the files that `make` gives as one set, and removes what an earlier report left.
void WriteReport(const std::function<void(const FileSink&)>& make, bool synthetic,
                 const Path& folder, const Outputs& outputs);

}  // namespace smartphox
