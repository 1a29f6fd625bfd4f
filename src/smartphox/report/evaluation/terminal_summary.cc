#include <fmt/format.h>

#include <map>
#include <utility>

#include "smartphox/core/text.h"
#include "smartphox/report/evaluation/report.h"
#include "smartphox/report/evaluation/tables.h"

namespace smartphox {
namespace {

constexpr size_t kColumns = 100;

std::string Bullet(const std::string& text) {
  return Printable(Wrap("- " + text, kColumns, "  ")) + "\n";
}

std::string TableText(TextTable table) {
  if (table.rows.empty()) return "";
  const std::string caption = Printable(Wrap(std::exchange(table.caption, ""), kColumns));
  for (const char* column : {"Limits of agreement", "Bias"}) {
    if (table.ForTerminal().find('\n') > kColumns) table.RemoveColumn(column);
  }
  return "\n" + caption + "\n" + table.ForTerminal();
}

// Each reason once.
std::string SkippedText(const Evaluation& evaluation) {
  std::map<std::string, std::vector<std::string>> names;
  for (const auto& [name, reason] : evaluation.skipped) names[reason].push_back(name);
  std::vector<std::string> parts;
  parts.reserve(names.size());
  for (const auto& [reason, some] : names)
    parts.push_back(fmt::format("{} ({})", Join(some, ", "), reason));
  return parts.empty() ? "" : Bullet("skipped " + Join(parts, "; "));
}

std::string ResultsText(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  std::string text = TableText(AccuracyTable(results, results.main())) + SkippedText(evaluation);
  for (const TextTable& table :
       MethodByGroupTables(results, results.main(), evaluation.split.column)) {
    if (!evaluation.split.column.empty()) text += TableText(table) + Bullet(table.note);
  }
  Parts others;  // Beside SpO2, only the headline method of each.
  for (const QuantityScore& score : std::span(results.quantities).subspan(1)) {
    if (results.fda)
      others.push_back({fmt::format("{}, {} ({})", score.quantity().title, score.quantity().unit,
                                    score.headline().name()),
                        score.headline().agreement()});
    else
      text += TableText(AccuracyTable(results, score));
  }
  text += TableText(
      AgreementTable(Labelled(results, "Error of the vital signs"), "Vital sign (method)", others));
  for (const TextTable& table : PersonalTables(results)) text += TableText(table);
  for (const TextTable& table : SweepTables(results))
    text += TableText(table) + (table.note.empty() ? "" : Bullet(table.note));
  return text;
}

}  // namespace

std::string TerminalSummary(const Results& results) {
  const Verdict& verdict = results.verdict;
  const auto paragraph = [](const std::string& words) {
    return words.empty() ? "" : "\n" + Printable(Wrap(words, kColumns)) + "\n";
  };
  const auto list = [](const char* lead, const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) text += Bullet(item);
    return text.empty() ? "" : lead + text;
  };
  const std::string heading =
      verdict.Heading().empty()
          ? ""
          : fmt::format("Verdict: {} (status: {}).", verdict.Heading(), verdict.StatusName());
  // The verdict comes again at the end, which is what stays on the screen.
  return (paragraph(verdict.comparison) + paragraph(heading) +
          list("\nProblems:\n", ProblemNotes(results)) + ResultsText(results) +
          (results.evaluation.stress.empty() ? "" : "\n" + StressTable(results).ForTerminal()) +
          list("\nWhat limits this result:\n", verdict.limits) +
          list("\nWhy the error is what it is:\n", verdict.diagnosis.sentences) +
          paragraph(heading.empty() ? verdict.answer : heading + " " + verdict.answer))
      .substr(1);
}

}  // namespace smartphox
