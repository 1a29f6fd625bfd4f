#pragma once

#include <string>

#include "smartphox/alignment/take.h"
#include "smartphox/io/files/provenance.h"

// What smartphox-align prints and writes.

namespace smartphox {

std::string LogJson(const OximeterLog& log, const Provenance& provenance);
std::string AlignmentJson(const OximeterLog& log, const PairedLog& paired, const Take& take,
                          bool synthetic, const Provenance& provenance);

// A row for each second of the recording.
std::string PairedCsv(const PairedLog& paired, const Pulse& camera);

// Whether to keep the take; the reference with the camera's colours; and both pulses.
std::string AlignmentHtml(const OximeterLog& log, const PairedLog& paired, const Take& take,
                          const Trace& trace, const Pulse& camera);

}  // namespace smartphox
