#include "smartphox/report/evaluation/methods_paragraph.h"

#include <fmt/format.h>

#include "smartphox/core/text.h"
#include "smartphox/core/version.h"
#include "smartphox/evaluation/fda.h"

namespace smartphox {
namespace {

std::string ProtocolSentences(const Evaluation& evaluation) {
  const FeatureOptions& features = evaluation.options.features;
  std::map<std::string, size_t> ways;
  for (const PairedRecording& recording : evaluation.recordings)
    ++ways[recording.reference.alignment.method];
  std::vector<std::string> parts;
  parts.reserve(ways.size());
  for (const auto& [way, count] : ways)
    parts.push_back(fmt::format("{} for {}", way, Counted(count, "recording")));
  std::string text = fmt::format(
      "Each window of {:g} s, one a second, was paired with the oximeter's reading at its centre "
      "(offset: {}). "
      "Ratios of ratios were {}, with AC as the standard deviation after a zero-phase {:g}-{:g} Hz "
      "Butterworth filter and DC as the mean. ",
      features.window_s, Join(parts, ", "), features.ChannelsText(), features.band.low_hz,
      features.band.high_hz);
  parts.clear();
  for (const Estimates& method : evaluation.methods) {
    std::string detail;
    if (method.name.starts_with("meta-roi")) detail = fmt::format(", Z = {}", features.depth);
    if (method.name == "cnn")
      detail = fmt::format(", at most {} epochs", evaluation.options.fit.epochs);
    parts.push_back(fmt::format("{}, {}{}", method.name, method.summary, detail));
  }
  text += "The methods were: " + Join(parts, "; ") + ". ";
  text += evaluation.protocol == Evaluation::Protocol::kLoso
              ? "They were cross-validated leaving one subject out, with all scaling, tuning and "
                "choice of method inside the training folds. "
              : "The model had been fitted beforehand and was not changed. ";
  return text + fmt::format("Estimates were kept within {:g}-{:g} %. ", kLowestSpo2, kHighestSpo2);
}

}  // namespace

std::string MethodsParagraph(const Evaluation& evaluation, const ScoringOptions& options) {
  const Pairs& pairs = evaluation.pairs;
  const FdaProfile& profile = FindFdaProfile(options.fda_profile);
  return fmt::format(
      "{} of SpO2 from {}{} were analysed with SmartPhOx {}; references below {:g} % were left "
      "out. {}"
      "Errors are estimate minus reference. Limits of agreement allow for repeated measures (Bland "
      "and Altman 2007), and 95 % "
      "intervals come from {} bootstrap resamples of subjects (seed {}). The RMSE was compared "
      "with the threshold of {:.1f} % in {}.",
      Counted(pairs.size(), "pair"), Counted(pairs.SubjectsWithInstants(), "subject"),
      evaluation.synthetic ? " (synthetic)" : "", ProgramVersion(), evaluation.options.floor,
      evaluation.protocol == Evaluation::Protocol::kPairs ? "" : ProtocolSentences(evaluation),
      options.resamples, evaluation.options.features.seed, profile.threshold, profile.title);
}

}  // namespace smartphox
