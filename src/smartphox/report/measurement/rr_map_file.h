#pragma once

#include "smartphox/io/files/output.h"
#include "smartphox/measurement/findings.h"

namespace smartphox {

// An output that may replace an earlier RR Map, and no other archive.
NamedOutput RrMapOutput(const Path& path);

// A NumPy archive of `t`, `clusters`, and `ratio` and `chosen` as seconds x rows x columns. Throws
// if the recording has no cells.
void WriteRrMap(const Findings& findings, const Path& path);

}  // namespace smartphox
