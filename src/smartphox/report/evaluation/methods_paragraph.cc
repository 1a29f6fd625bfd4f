#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/io/tables/number.h"
#include "smartphox/report/evaluation/report.h"
#include "smartphox/study/groups.h"

namespace smartphox {
namespace {

using Protocol = Evaluation::Protocol;

std::string PairingSentences(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  std::map<std::string, size_t> ways;
  std::map<std::string, size_t> checks;
  const size_t trimmed = results.exclusions.trimmed;
  for (const PairedRecording& recording : evaluation.recordings) {
    const PairedLog& log = recording.reference;
    if (!log.fault.empty()) continue;
    ++ways[log.single_reading ? "one reading for the clip" : log.alignment.method];
    ++checks[log.check.Name()];
  }
  const auto listed = [](const std::map<std::string, size_t>& counts) {
    std::vector<std::string> parts;
    for (const auto& [name, count] : counts)
      parts.push_back(fmt::format("{} for {}", name, Counted(count, "recording")));
    return Join(parts, ", ");
  };
  std::string text =
      fmt::format("The offsets from the references ({}) were checked against the pulse ({}). ",
                  listed(ways), listed(checks));
  if (!evaluation.excluded.empty() || trimmed > 0)
    text += fmt::format("The study excluded {} and trimmed {}. ",
                        Counted(evaluation.excluded.size(), "recording"), trimmed);
  if (const size_t count = results.exclusions.unaligned; count > 0)
    text +=
        fmt::format("The run left out {} that could not be aligned. ", Counted(count, "recording"));
  if (const double lag_s = evaluation.options.session.lag_s; lag_s != 0)
    text += fmt::format("The oximeter's SpO2 was taken {:g} s later than its pulse, for its lag. ",
                        lag_s);
  return text;
}

// The values of the study's own column, which says more than a file's tag does, or else the tags.
std::set<std::string> DevicesOf(const Evaluation& evaluation, bool (*is_key)(std::string_view),
                                std::string PairedRecording::*tag) {
  std::set<std::string> named;
  std::set<std::string> tagged;
  for (const PairedRecording& recording : evaluation.recordings) {
    for (const auto& [column, value] : recording.row.groups) {
      if (is_key(HeaderKey(column)) && !IsMissingMark(value)) named.insert(value);
    }
    tagged.insert(recording.*tag);
  }
  if (tagged.erase("") > 0 && !tagged.empty()) tagged.insert("one that its files do not name");
  return named.empty() ? tagged : named;
}

// "The phone was A. ", "The phones were A and B. ", or nothing.
std::string SentenceOf(const std::string& noun, const std::set<std::string>& names) {
  if (names.empty()) return "";
  const std::vector<std::string> first(names.begin(), std::prev(names.end()));
  return first.empty()
             ? fmt::format("The {} was {}. ", noun, *names.begin())
             : fmt::format("The {}s were {} and {}. ", noun, Join(first, ", "), *names.rbegin());
}

std::string EquipmentSentences(const Evaluation& evaluation) {
  std::set<std::string> cells;
  for (const PairedRecording& recording : evaluation.recordings) {
    const CellGrid& grid = recording.grid;
    // Only a method that uses cells leaves a picture of them.
    if (!recording.picture || grid.cell.width == 0) continue;
    cells.insert(fmt::format("{} x {} px in frames of {} x {} px", grid.cell.width,
                             grid.cell.height, recording.frame.width, recording.frame.height));
  }
  return SentenceOf("phone", DevicesOf(evaluation, IsPhoneKey, &PairedRecording::phone_model)) +
         SentenceOf("reference oximeter",
                    DevicesOf(evaluation, IsOximeterKey, &PairedRecording::oximeter)) +
         SentenceOf("cell size", cells);
}

std::string MethodClause(const MethodRun& method) {
  const std::string text = method.name + ", " + method.about.summary;
  std::set<std::string> chosen;
  for (const auto& [fold, name] : method.chosen) chosen.insert(name);
  if (!chosen.empty()) return text + fmt::format(" (it took {})", fmt::join(chosen, ", "));
  return method.notes.empty() ? text : text + " (" + Join(method.notes, "; ") + ")";
}

std::string FittingSentences(const Evaluation& evaluation) {
  const FeatureOptions& features = evaluation.options.features;
  std::vector<std::string> clauses;
  std::set<std::string> caveats;
  std::string text;
  for (const MethodRun& method : evaluation.quantities[0].methods) {
    clauses.push_back(MethodClause(method));
    if (!method.about.caveat.empty()) caveats.insert(method.about.caveat + " ");
    if (!method.curve) continue;
    text = fmt::format(
        "Unless a method defines its own, ratios of ratios were {}, with AC as the standard "
        "deviation after a zero-phase {:g}-{:g} Hz Butterworth filter and DC as the mean. ",
        features.ChannelsText(), features.band.low_hz, features.band.high_hz);
  }
  return fmt::format("{}The methods were: {}. {} {}Estimates were kept within {:g}-{:g} %. ", text,
                     Join(clauses, "; "),
                     evaluation.protocol == Protocol::kModel
                         ? "The model had been fitted beforehand and was not changed."
                         : evaluation.split.Sentence(),
                     fmt::join(caveats, ""), kLowestSpo2, kHighestSpo2);
}

// How recordings became estimates.
std::string ProtocolSentences(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  if (evaluation.protocol == Protocol::kPairs) return "";
  const QuantityRun& main = evaluation.quantities[0];
  return EquipmentSentences(evaluation) +
         (main.pairs.timed ? fmt::format("Each window of {:g} s, one a second, was paired with the "
                                         "reference at its centre. ",
                                         main.scope.window_s)
                           : "A recording with a chest strap or a single reading gave one pair; "
                             "any other gave one a second. ") +
         PairingSentences(results) +
         (evaluation.protocol == Protocol::kVitals ? "Nothing was fitted to this study. "
                                                   : FittingSentences(evaluation));
}

std::string ComparisonSentence(const Results& results) {
  std::vector<std::string> controls;
  std::vector<std::string> columns;
  for (const ControlScore& score : results.main().controls) {
    if (score.control.kind == Control::Kind::kGroup)
      columns.push_back(score.control.name);
    else if (score.agreement.n > 0)
      controls.push_back(fmt::format("{} ({})", score.control.noun, score.control.summary));
  }
  if (!columns.empty())
    controls.push_back("the training subjects' mean by each of " + Join(columns, ", "));
  std::string text =
      "The estimates were compared, paired by subject, with " + Join(controls, " and with ");
  if (results.fda)
    text += fmt::format(", and their RMSE with the threshold of {:.1f} % in {}",
                        results.fda->profile->threshold, results.fda->profile->title);
  const std::string& primary = results.main().run->primary;
  return text + ". " +
         (results.fda && !primary.empty()
              ? "The primary method, named before the analysis, was " + primary + ". "
              : "");
}

}  // namespace

std::string MethodsParagraph(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  const QuantityScore& main = results.main();
  std::string text = fmt::format("{} of {} from {}{} were analysed with SmartPhOx {}. ",
                                 Counted(main.pairs().size(), "pair"), main.quantity().noun,
                                 Counted(main.pairs().SubjectsWithInstants(), "subject"),
                                 evaluation.synthetic ? " (synthetic)" : "", ProgramVersion());
  if (!evaluation.options.where.empty())
    text += fmt::format("Only the rows in which {} were used. ",
                        DescribeWhere(evaluation.options.where));
  if (results.fda)
    text += fmt::format("References below {:g} % were left out. ", main.run->scope.floor);
  return text + ProtocolSentences(results) + ComparisonSentence(results) +
         "Errors are estimate minus reference. Limits of agreement allow for repeated measures "
         "(Bland and Altman 2007). The 95 % "
         "confidence intervals take the subject as the unit, by the jackknife with Student's t "
         "and, for the RMSE and the "
         "limits, by variance estimates recovery (Zou 2013)." +
         (results.IsVoid() ? " The audit found the study void." : "");
}

}  // namespace smartphox
