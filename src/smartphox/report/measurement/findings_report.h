#pragma once

#include <string>

#include "smartphox/io/files/json_fwd.h"
#include "smartphox/io/files/output.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/measurement/findings.h"

// What `measure` prints.

namespace smartphox {

// Each measure's name, and its result or why there is none.
std::vector<std::pair<std::string, std::string>> ReadingLines(const Findings& findings);

std::string FindingsText(const Findings& findings);
// The main figures, for a list of recordings.
std::string FindingsLine(const Findings& findings);

Json FindingsDocument(const Findings& findings, const Provenance& provenance);
// The same as text.
std::string FindingsJson(const Findings& findings, const Provenance& provenance);

// The page of smartphox-measure --report.
std::string FindingsHtml(const Findings& findings, const std::string& name,
                         const Provenance& provenance);

// The CSV files of `measure`.

// A row for each second.
std::string FindingsCsv(const Findings& findings);
// "t,interval_ms,used", with a row for each beat. `used` is 1 where the interval counts for HRV.
std::string BeatsCsv(const Findings& findings);
// "t,pulse", in percent of the brightness, without the gaps between frames.
std::string WaveformCsv(const Findings& findings);

// Adds the rows of `csv` to `table`, behind a column `recording`.
void AppendNamedRows(const std::string& recording, const std::string& csv, std::string& table);

// A row for each of these FindingsDocuments, which also have a "file". One that failed has only
// that and an "error".
std::string SummaryCsv(const Json& documents);

// An output that may replace an earlier RR Map, and no other archive.
NamedOutput RrMapOutput(const Path& path);

// A NumPy archive of `t`, `clusters`, and `ratio` and `chosen` as seconds x rows x columns. Throws
// if the recording has no cells.
void WriteRrMap(const Findings& findings, const Path& path);

}  // namespace smartphox
