// The texts that go with a shared study.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/sharing/shared_study.h"

namespace smartphox {
namespace {

constexpr size_t kTextWidth = 100;
constexpr const char* kStillPersonal =
    "A pulse is still personal data. It tells of a person's health, and may identify them, as may "
    "their age, sex and skin tone together. These files are pseudonymised, not anonymous: pass "
    "them on only as the participants' consent and the study's ethics approval allow.";

std::string Paragraphs(const std::vector<std::string>& texts) {
  std::string all;
  for (const std::string& text : texts) {
    if (!text.empty()) all += (all.empty() ? "" : "\n") + Wrap(text, kTextWidth) + "\n";
  }
  return all;
}

std::string AsCell(double value) { return IsMissing(value) ? "" : fmt::format("{}", value + 0.0); }

using SheetColumns = std::vector<std::pair<std::string, std::vector<std::string>>>;

SheetColumns ColumnsOf(const SharedStudy& study) {
  SheetColumns columns;
  const auto add = [&](const std::string& name, const auto& cell, bool of_left_out = false) {
    std::vector<std::string> cells;
    cells.reserve(study.rows.size());
    for (const SharedRow& row : study.rows)
      cells.push_back(of_left_out || !row.recording.empty() ? std::string(cell(row)) : "");
    if (name == "reference" || !Join(cells, "").empty()) columns.emplace_back(name, cells);
  };
  const auto add_number = [&](const std::string& name, double StudyRow::*value) {
    add(name, [&](const SharedRow& row) { return AsCell(row.original->*value); });
  };
  add(
      "subject", [](const SharedRow& row) { return row.subject; }, true);
  add("recording", [](const SharedRow& row) { return row.recording; });
  add("reference", [](const SharedRow& row) { return row.reference; });
  add("offset_s", [](const SharedRow& row) { return AsCell(row.offset_s); });
  add_number("reference_spo2", &StudyRow::reference_spo2);
  add_number("reference_pulse", &StudyRow::reference_pulse);
  add_number("start_s", &StudyRow::start_s);
  add_number("end_s", &StudyRow::end_s);
  add(
      "exclude", [](const SharedRow& row) { return row.recording.empty() ? "yes" : ""; }, true);
  for (const SharedGroup& group : study.groups) {
    if (study.synthetic && HeaderKey(group.name) == "data") continue;
    for (const auto* cells : {&group.cells, &group.bands}) {
      if (!cells->empty())
        add(group.name + (cells == &group.bands ? kBandsEnding : ""),
            [&](const SharedRow& row) { return (*cells)[&row - study.rows.data()]; });
    }
  }
  if (study.synthetic) add("data", [](const SharedRow&) { return "synthetic"; });
  return columns;
}

std::string ColumnsSentence(const SharedStudy& study) {
  std::vector<std::string> names;
  for (const auto& [name, cells] : ColumnsOf(study)) names.push_back(name);
  return "The columns of study.csv are: " + Join(names, ", ") + ".";
}

// Empty if no column has that fate.
std::string FateSentence(const SharedStudy& study, SharedGroup::Fate fate, const char* start) {
  std::vector<std::string> names;
  for (const SharedGroup& group : study.groups) {
    if (group.fate == fate) names.push_back(group.name);
  }
  return names.empty() ? "" : fmt::format("{}: {}.", start, fmt::join(names, ", "));
}

// By their codes alone, since the messages name people and files.
std::string AuditSentence(const SharedStudy& study) {
  std::set<std::string> codes;
  for (const Problem& problem : study.problems)
    codes.insert(problem.code + (problem.blocking ? " (which voids the study)" : ""));
  return codes.empty() ? ""
                       : fmt::format(
                             "The audit of the original found: {}. This holds for the "
                             "copy too, although its new names and cut logs may hide it.",
                             fmt::join(codes, ", "));
}

constexpr const char* kCodedStart =
    "These columns group the rows as before, wholly or partly under codes";

}  // namespace

std::string SharedSheetCsv(const SharedStudy& study) {
  const SheetColumns columns = ColumnsOf(study);
  CsvWriter csv({});
  for (const auto& [name, cells] : columns) csv.Text(name);
  csv.EndRow();
  for (size_t row = 0; row < study.rows.size(); ++row) {
    for (const auto& [name, cells] : columns) csv.Text(cells[row]);
    csv.EndRow();
  }
  return csv.str();
}

std::string SharedReadme(const SharedStudy& study) {
  return Paragraphs(
      {fmt::format("This is a {}study of smartphone oximetry, written by SmartPhOx {}. To score "
                   "it, run: smartphox-eval . -o report",
                   study.synthetic ? "synthetic " : "", ProgramVersion()),
       kStillPersonal,
       "study.csv has a row for each recording. A row that its owners excluded, or that could not "
       "be aligned, has no files. " +
           ColumnsSentence(study),
       FateSentence(study, SharedGroup::Fate::kCoded, kCodedStart),
       "traces/ has the colours of each frame, in files that numpy.load opens. Only the part from "
       "start_s to end_s is there. Where start_s is given, the frame at 0 s is a placeholder.",
       fmt::format("readings/ has the reference's readings beside each recording and about {} s "
                   "around it, or a chest strap's beat intervals. A time in it is the recording's "
                   "time plus offset_s.",
                   kSharedMarginS),
       AuditSentence(study)});
}

std::string SharedSummary(const SharedStudy& study) {
  std::string kept;
  const auto list = [&](const std::string& name, const std::set<std::string>& values) {
    if (!values.empty())
      kept += Wrap(fmt::format("- {}: {}", name, fmt::join(values, "; ")), kTextWidth, "  ") + "\n";
  };
  for (const SharedGroup& group : study.groups) list(group.name, group.kept);
  std::set<std::string> models;
  for (const SharedRow& row : study.rows) models.insert(row.phone_model);
  models.erase("");
  list("the phone's model, in the traces", models);
  return Paragraphs({ColumnsSentence(study)}) +
         (kept.empty() ? "" : "\nThese values were kept. Check that none names anyone:\n" + kept) +
         "\n" +
         Paragraphs({FateSentence(study, SharedGroup::Fate::kCoded, kCodedStart),
                     FateSentence(study, SharedGroup::Fate::kDropped,
                                  "These columns were left out, as notes always are"),
                     study.groups.empty() ? "" : "--keep-columns and --drop-columns change this.",
                     AuditSentence(study), kStillPersonal});
}

}  // namespace smartphox
