#pragma once

#include <string>
#include <vector>

#include "smartphox/scoring/results.h"
#include "smartphox/scoring/shown.h"

// The words that a report's tables and figures share.

namespace smartphox {

// A table must say what it rests on wherever it is pasted.
std::string Labelled(const Results& results, const std::string& caption);
// "SpO2 error in %".
std::string ErrorTitle(const Quantity& quantity);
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

}  // namespace smartphox
