#pragma once

#include <string>
#include <vector>

#include "smartphox/core/problem.h"
#include "smartphox/sharing/shared_groups.h"

// The texts that go with a shared study.

namespace smartphox {

// A row of the original under its new names. One that is left out has no files.
struct SharedRow {
  const StudyRow* original = nullptr;
  std::string subject;
  std::string recording;
  std::string reference;  // Also empty where the row has one reading.
  double offset_s = kMissing;
  std::string phone_model;  // As its trace has it.
};

struct SharedStudy {
  std::vector<SharedRow> rows;
  std::vector<SharedGroup> groups;
  bool synthetic = false;
  Problems problems;  // Of the original.
};

inline constexpr std::string_view kKeyHeader = "column,shared,original\n";

std::string SharedSheetCsv(const SharedStudy& study);
// From the new names to the old.
std::string KeyCsv(const SharedStudy& study);
// For whoever gets the folder.
std::string SharedReadme(const SharedStudy& study);
// For its owner: every column, and the values of those that were kept.
std::string SharedSummary(const SharedStudy& study);

}  // namespace smartphox
