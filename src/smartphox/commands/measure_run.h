#pragma once

#include <vector>

#include "smartphox/io/files/output.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/measurement/findings.h"

namespace smartphox {

// What `measure` writes. An empty path is not written.
struct MeasureFiles {
  Path seconds;
  Path beats;
  Path waveform;
  Path summary;
  Path page;          // For one recording only.
  Path rr_map;        // Likewise.
  bool json = false;  // On standard output, in place of text.

  std::vector<NamedOutput> All() const;
};

// Measures recordings and the recordings in folders, in parallel. It logs their warnings, writes
// the files and prints the result. With several inputs or a folder, the JSON is a list and each
// table starts with a column `recording`. A recording that fails does not stop the others: this
// throws once they are all written.
void MeasureRecordings(const std::vector<Path>& inputs, const FindingsOptions& options,
                       const MeasureFiles& files, Outputs& outputs, const Provenance& provenance);

}  // namespace smartphox
