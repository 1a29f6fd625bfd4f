#pragma once

#include "smartphox/evaluation/evaluation.h"

namespace smartphox {

struct DevicePairs {
  QuantityRun run;  // A lone method is named "pairs".
  Problems problems;
  bool synthetic = false;
  std::vector<std::string> warnings;
  std::map<std::string, double> ages;  // By subject.
};

// A table with subject, reference and estimate from any device, or from several under `method`.
// Other columns are groups.
DevicePairs ReadPairs(const Path& path, const Scope& scope, const TableOptions& options,
                      const Where& where, const PairsColumnNames& given);

}  // namespace smartphox
