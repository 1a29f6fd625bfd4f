#include "smartphox/report/plan_report.h"

#include "smartphox/core/text.h"
#include "smartphox/io/files/json.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/report/drawing/page.h"

namespace smartphox {
namespace {

constexpr const char* kPlanSafety =
    "Breath holding needs ethical approval and medical supervision. A hold always ends when the "
    "subject feels discomfort: the schedule says when one starts, never how long it must last.";

std::string SizeSentences(const StudyDesign& design, const FdaProfile& fda) {
  const ExpectedEffect& effect = design.effect;
  std::string text;
  if (effect.pilot_subjects > 0) {
    text = fmt::format("From a {}pilot of {}, which gives only a rough figure, for {} against {}: ",
                       effect.synthetic ? "synthetic " : "",
                       Counted(effect.pilot_subjects, "subject"), effect.primary, effect.against);
  }
  if (design.subjects_needed) {
    text += fmt::format(
        "{} subjects are needed to show a difference in MAE of {:.3g} with an SD of {:.3g} "
        "(two-sided paired t-test at 0.05, power 0.8). ",
        *design.subjects_needed, std::abs(effect.difference), effect.sd);
  }
  return text + fmt::format(
                    "The schedule has {}. {} asks for at least {} subjects and {} pairs from 70 to "
                    "100 %, and an RMSE of {:.1f} at most. Breath holds do not cover that range.",
                    Counted(design.schedules.size(), "subject"), fda.title, fda.subjects, fda.pairs,
                    fda.threshold);
}

constexpr std::array kChecklist = {
    "Consent is signed, and the supervisor is present. Note the skin tone, age and sex.",
    "The torch is on and HDR is off. Exposure, ISO, focus and white balance are the pilot clip's.",
    "The phone's and the oximeter's clocks are right. A warm hand rests on the table.",
    "Start the oximeter's log, wait 30 s, and start the video. Never pause it.",
    "Call each hold at its time, or skip it if the subject has not recovered. Stop if they feel "
    "unwell.",
    "Before they leave, ask smartphox-align LOG RECORDING -o take.csv whether to keep the take."};

// In two halves side by side, so that forty subjects fit on the sheet.
TextTable TimesTable(const StudyDesign& design) {
  const auto clock = [](int time_s) { return fmt::format("{}:{:02}", time_s / 60, time_s % 60); };
  const size_t count = design.schedules.size();
  TextTable table{
      .caption = fmt::format("When each step starts, by the video's clock (seed {})", design.seed),
      .rows = std::vector<std::vector<std::string>>(count <= 12 ? count : (count + 1) / 2),
      .note =
          "The subject breathes normally before and after each hold. Film to the end, so that the "
          "time left tells nothing."};
  for (size_t i = 0; i < count; ++i) {
    if (i % table.rows.size() == 0) {
      if (i > 0) table.header.emplace_back("\u2003");  // A gap between the halves.
      table.header.emplace_back("subject");
      table.header.insert(table.header.end(), kBreathHolds.begin(), kBreathHolds.end());
      table.header.emplace_back("end");
    }
    std::vector<std::string>& row = table.rows[i % table.rows.size()];
    if (!row.empty()) row.emplace_back();
    row.push_back(design.schedules[i].subject);
    for (const int start_s : design.schedules[i].hold_starts_s) row.push_back(clock(start_s));
    row.push_back(clock(design.schedules[i].end_s));
  }
  table.rows.back().resize(table.header.size());
  return table;
}

}  // namespace

std::string PlanText(const StudyDesign& design, const FdaProfile& fda) {
  return Wrap(SizeSentences(design, fda), 100) + "\n" + Wrap(kPlanSafety, 100) + "\n";
}

std::string PlanJson(const StudyDesign& design, const FdaProfile& fda,
                     const Provenance& provenance) {
  const ExpectedEffect& effect = design.effect;
  Json json = StartDocument("smartphox-plan", 1, provenance);
  json.update({{"subjects_needed", design.subjects_needed ? Json(*design.subjects_needed) : Json()},
               {"subjects", design.schedules.size()},
               {"difference", effect.difference},
               {"sd", effect.sd},
               {"primary", TextOrNull(effect.primary)},
               {"against", TextOrNull(effect.against)},
               {"pilot_subjects", effect.pilot_subjects},
               {"synthetic", effect.synthetic},
               {"safety", kPlanSafety}});
  json["fda"] = {{"profile", fda.name},
                 {"subjects", fda.subjects},
                 {"pairs", fda.pairs},
                 {"threshold", fda.threshold}};
  return FormatJson(json);
}

std::string ScheduleCsv(const StudyDesign& design) {
  CsvWriter csv({"subject", "start_s", "step"});
  for (const Schedule& schedule : design.schedules) {
    const auto add = [&](int start_s, const char* step) {
      csv.Text(schedule.subject).Number(start_s).Text(step).EndRow();
    };
    add(0, "breathe normally");
    for (size_t k = 0; k < kBreathHolds.size(); ++k)
      add(schedule.hold_starts_s[k], kBreathHolds[k]);
    add(schedule.end_s, "end");
  }
  return csv.str();
}

std::string PlanHtml(const StudyDesign& design, const FdaProfile& fda) {
  std::vector<Block> blocks = {Paragraph{SizeSentences(design, fda)}};
  for (const std::string item : kChecklist) blocks.emplace_back(Paragraph{"☐ " + item});
  blocks.emplace_back(TimesTable(design));
  return RenderPage(
      {"Plan of the study", design.effect.synthetic, kPlanSafety, {}, {{"", blocks}}});
}

}  // namespace smartphox
