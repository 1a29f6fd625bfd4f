#pragma once

#include <functional>
#include <string>

#include "smartphox/io/files/output.h"
#include "smartphox/scoring/results.h"

namespace smartphox {

// Takes a file's name within the report, and its content. It is called from several threads.
using FileSink = std::function<void(const std::string& name, const std::string& content)>;

// Gives every file of the report to `sink`.
void MakeReportFiles(const Results& results, const FileSink& sink);

// The self-contained page.
std::string ReportHtml(const Results& results);

// Throws if a report in `folder` would overwrite an input or a file of the user's own.
void CheckReportFolder(const Path& folder, const Outputs& outputs);

// Writes the files that `make` gives as one set, and removes what an earlier report left.
void WriteReport(const std::function<void(const FileSink&)>& make, bool synthetic,
                 const Path& folder, const Outputs& outputs);

}  // namespace smartphox
