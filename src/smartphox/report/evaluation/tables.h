#pragma once

#include <string>
#include <vector>

#include "smartphox/report/drawing/text_table.h"
#include "smartphox/report/evaluation/labels.h"

// The tables that hold all methods. One that does not apply has no rows.

namespace smartphox {

// A row for each part, whose names go under the heading `first`.
TextTable AgreementTable(const std::string& caption, const std::string& first, const Parts& parts);

// Each method, and then each control.
TextTable AccuracyTable(const Results& results, const QuantityScore& score);
// For each group column, or `only` one: the RMSE of each method at each value.
std::vector<TextTable> MethodByGroupTables(const Results& results, const QuantityScore& score,
                                           const std::string& only = "");

TextTable StudyChecksTable(const Results& results);
TextTable OffsetsTable(const Results& results);
std::vector<TextTable> PersonalTables(const Results& results);
// One for each parameter, whose note names the methods that were not swept.
std::vector<TextTable> SweepTables(const Results& results);

// Each with its code and remedy.
std::vector<std::string> ProblemNotes(const Results& results);

}  // namespace smartphox
