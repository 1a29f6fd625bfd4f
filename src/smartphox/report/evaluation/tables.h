#pragma once

#include <string>
#include <vector>

#include "smartphox/report/drawing/text_table.h"
#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

// The report's tables, and the words that they share with its figures. A table that does not apply
// has no rows.

namespace smartphox {

// A table must say what it rests on wherever it is pasted.
std::string Labelled(const Results& results, const std::string& caption);
// How the estimates came about, such as "leave-one-subject-out".
std::string ProtocolName(const Evaluation& evaluation);
// With what it is, unless it is an ordinary built-in method.
std::string MethodLabel(const MethodRun& method);
// The same for a method that a sweep knows by its name.
std::string SweptLabel(const Results& results, const std::string& name);
// A void study shows neither.
std::string ShownYesNo(const Results& results, std::optional<bool> flag);

// For a CSV file: its `data` column, a number and a flag.
inline std::string DataLabel(const Results& results) {
  return results.evaluation.synthetic ? "synthetic" : "";
}
std::string Unrounded(double number);
inline std::string TrueOrFalse(bool flag) { return flag ? "true" : "false"; }

// A folder's name for each method. Whatever users call theirs, these are safe, and differ even
// where case does not count.
std::vector<std::string> MethodFolders(const std::vector<MethodRun>& methods);

// A row for each part, whose names go under the heading `first`.
TextTable AgreementTable(const std::string& caption, const std::string& first, const Parts& parts);

// Each method, and then each control.
TextTable AccuracyTable(const Results& results, const QuantityScore& score);
// For each group column, or `only` one: the RMSE of each method at each value.
std::vector<TextTable> MethodByGroupTables(const Results& results, const QuantityScore& score,
                                           const std::string& only = "");

// In why_tables.cc. Of the headline method: the parts of its error, and each subject's share of it,
// beside how each plain signal follows the reference in their recordings.
TextTable BudgetTable(const Results& results);
TextTable SharesAndSignalsTable(const Results& results);
TextTable SignalsCsv(const Results& results);
TextTable WeightsTable(const Results& results, const MethodRun& method);

TextTable StressTable(const Results& results);  // In stress_report.cc.
TextTable StudyChecksTable(const Results& results);
TextTable OffsetsTable(const Results& results);
std::vector<TextTable> PersonalTables(const Results& results);
// One for each parameter, whose note names the methods that were not swept.
std::vector<TextTable> SweepTables(const Results& results);

// Each with its code and remedy.
std::vector<std::string> ProblemNotes(const Results& results);

// In study_tables.cc: who took part, and what became of each recording under the headline method.
// Excluded rows are in every table.
struct StudyTables {
  explicit StudyTables(const Results& results);

  TextTable summary, participants, recordings;
  TextTable summary_csv, participants_csv, recordings_csv;
  // For each of the study's own columns, how many subjects have each value.
  std::vector<std::string> group_counts;
};

// In method_tables.cc: one method's statistics.
std::vector<TextTable> MethodTables(const Results& results, const QuantityScore& score,
                                    const MethodScore& method);
// Those that a manuscript takes, whose captions stand alone.
TextTable RangeTable(const Results& results, const MethodScore& method);
std::vector<TextTable> GroupTables(const Results& results, const QuantityScore& score,
                                   const MethodScore& method);
TextTable ScreeningTable(const Results& results, const MethodScore& method);

}  // namespace smartphox
