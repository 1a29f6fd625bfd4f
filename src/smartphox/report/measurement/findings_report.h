#pragma once

#include <string>

#include "smartphox/io/files/json_fwd.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/measurement/findings.h"

// What `measure` prints.

namespace smartphox {

// Each measure's name, and its result or why there is none.
std::vector<std::pair<std::string, std::string>> Readings(const Findings& findings);

std::string FindingsText(const Findings& findings);
// The main figures, for a list of recordings.
std::string FindingsLine(const Findings& findings);

Json FindingsDocument(const Findings& findings, const Provenance& provenance);
// The same as text.
std::string FindingsJson(const Findings& findings, const Provenance& provenance);

}  // namespace smartphox
