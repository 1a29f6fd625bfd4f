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

// "A, B and C".
std::string Listed(std::vector<std::string> parts) {
  if (parts.size() < 2) return Join(parts, "");
  const std::string last = parts.back();
  parts.pop_back();
  return Join(parts, ", ") + " and " + last;
}

std::string PairingSentences(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  const std::map<std::string, std::string> ways_by_method = {
      {"given", "set by hand"},
      {"auto", "found by matching the two pulses"},
      {"clock", "taken from the two clocks"},
      {"audio", "found from the sound"}};
  std::map<std::string, size_t> ways;
  std::map<std::string, size_t> checks;
  for (const PairedRecording& recording : evaluation.recordings) {
    const PairedLog& log = recording.reference;
    if (!log.fault.empty() || log.single_reading) continue;
    const auto way = ways_by_method.find(log.alignment.method);
    ++ways[way == ways_by_method.end() ? log.alignment.method : way->second];
    // The pulse that gave an offset is no check of it.
    if (log.alignment.method != "auto")
      ++checks[std::array{"inconclusive", "in agreement",
                          "in conflict"}[static_cast<size_t>(log.check.outcome)]];
  }
  const auto listed = [](const std::map<std::string, size_t>& counts) {
    std::vector<std::string> parts;
    for (const auto& [name, count] : counts)
      parts.push_back(fmt::format("{} for {}", name, Counted(count, "recording")));
    return Listed(parts);
  };
  std::string text;
  if (!ways.empty())
    text =
        fmt::format("The time offset between a recording and its reference was {}. ", listed(ways));
  if (!checks.empty())
    text += fmt::format("{} were checked against the pulse, which was {}. ",
                        ways.contains(ways_by_method.at("auto"))
                            ? "The offsets that did not come from the pulse"
                            : "These offsets",
                        listed(checks));
  for (const auto& [count, what] :
       {std::pair{results.exclusions.recordings, "We excluded {}. "},
        {results.exclusions.trimmed, "We used only a part of {}. "},
        {results.exclusions.unaligned, "We left out {} that could not be aligned. "}}) {
    if (count > 0) text += fmt::format(fmt::runtime(what), Counted(count, "recording"));
  }
  if (const double lag_s = evaluation.options.session.lag_s; lag_s != 0)
    text +=
        fmt::format("To allow for the oximeter's delay, its SpO2 was shifted by {:g} s. ", lag_s);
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
  return fmt::format("The {}{} {}. ", noun, names.size() > 1 ? "s were" : " was",
                     Listed({names.begin(), names.end()}));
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
  if (!chosen.empty()) return text + fmt::format(" (it chose {})", fmt::join(chosen, ", "));
  return method.notes.empty() ? text : text + " (" + Join(method.notes, "; ") + ")";
}

std::string FittingSentences(const Evaluation& evaluation) {
  const FeatureOptions& features = evaluation.options.features;
  std::vector<std::string> clauses;
  std::set<std::string> remarks;
  std::string text;
  for (const MethodRun& method : evaluation.quantities[0].methods) {
    clauses.push_back(MethodClause(method));
    for (const std::string& remark : {method.about.caveat, method.about.departures}) {
      if (!remark.empty()) remarks.insert(remark + " ");
    }
    if (!method.curve) continue;
    text = fmt::format(
        "Unless a method defines its own, ratios of ratios were {}, with AC as the standard "
        "deviation after a zero-phase {:g}-{:g} Hz Butterworth filter and DC as the mean. ",
        features.ChannelsText(), features.band.low_hz, features.band.high_hz);
  }
  return fmt::format(
      "{}The methods were as follows: {}. {} {}Estimates were kept within {:g}-{:g} %. ", text,
      Join(clauses, "; "),
      evaluation.protocol == Protocol::kModel
          ? "The model had been fitted beforehand and was not changed."
          : evaluation.split.Sentence(),
      fmt::join(remarks, ""), kLowestSpo2, kHighestSpo2);
}

// How recordings became estimates.
std::string ProtocolSentences(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  if (evaluation.protocol == Protocol::kPairs) return "";
  const QuantityRun& main = evaluation.quantities[0];
  return EquipmentSentences(evaluation) +
         (main.pairs.timed
              ? fmt::format("An estimate was made each second from a window of {:g} s, and paired "
                            "with the reference at the window's centre. ",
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
      columns.push_back(ReplaceAll(score.control.name, "_", " "));
    else if (score.agreement.n > 0)
      controls.push_back(score.control.summary);
  }
  if (!columns.empty())
    controls.push_back("the mean of the training subjects with the same " +
                       Join(columns, ", or the same "));
  std::string text =
      "The estimates were compared, paired by subject, with guesses that use no camera: " +
      Join(controls, "; ");
  if (results.fda)
    text += fmt::format(
        ". Their root mean square error (RMSE) was compared with the threshold of {:.1f} % in {}",
        results.fda->profile->threshold, results.fda->profile->title);
  const auto& [primary, against] = results.main().run->plan;
  if (!primary.empty() && (results.fda || !against.empty()))
    text += ". The primary method, named before the analysis, was " + primary;
  if (!against.empty())
    text += ", and the planned comparison was with " + against +
            ", by a two-sided paired t-test of each subject's mean absolute error";
  return text + ". ";
}

}  // namespace

std::string MethodsParagraph(const Results& results) {
  const Evaluation& evaluation = results.evaluation;
  const QuantityScore& main = results.main();
  std::string text = fmt::format(
      "We analysed {} of estimated and reference {} from {}{} with the SmartPhOx toolkit, version "
      "{}. ",
      Counted(main.pairs().size(), "pair"), main.quantity().noun,
      Counted(main.pairs().SubjectsWithInstants(), "subject"),
      evaluation.synthetic ? " (synthetic)" : "", ProgramVersion());
  if (!evaluation.options.where.empty())
    text += fmt::format("Only the rows in which {} were used. ",
                        DescribeWhere(evaluation.options.where));
  if (results.fda)
    text += fmt::format("References below {:g} % were left out. ", main.run->scope.floor);
  text += ProtocolSentences(results);
  for (const QuantityRun& run : evaluation.quantities) {
    for (const MethodRun& method : run.methods) {
      if (method.about.from_user && &run.quantity() != &kSpo2)
        text += fmt::format("The {} was also estimated by {}. ", run.quantity().noun,
                            MethodClause(method));
    }
  }
  return text + ComparisonSentence(results) +
         "An error is the estimate minus the reference. Limits of agreement allow for repeated "
         "measures "
         "(Bland and Altman 2007). The 95 % "
         "confidence intervals take the subject as the unit, by the jackknife with Student's t "
         "and, for the RMSE and the "
         "limits, by variance estimates recovery (Zou 2013)." +
         (results.IsVoid() ? " The audit found the study void." : "");
}

}  // namespace smartphox
