#include "smartphox/dataset/plain_signals.h"
#include "smartphox/report/drawing/drawing.h"
#include "smartphox/report/evaluation/tables.h"

namespace smartphox {

TextTable BudgetTable(const Results& results) {
  const ErrorBudget& budget = results.main().headline().errors.budget;
  TextTable table{Labelled(results, "What kind of error it is"),
                  {"Part", "Share of the squared error, %", "What it calls for"}};
  if (results.verdict.diagnosis.kind == Diagnosis::Kind::kUnknown) return table;
  const auto share = [&](double part) {
    return Fixed(100 * part / (budget.offset + budget.slope + budget.noise), 0);
  };
  table.rows = {
      {"Offset", share(budget.offset), "A personal calibration"},
      {"Slope", share(budget.slope), "A signal that moves more with SpO2, and alike in everyone"},
      {"Noise", share(budget.noise), "A longer window"}};
  return table;
}

TextTable SharesAndSignalsTable(const Results& results) {
  const Pairs& pairs = results.main().pairs();
  Parts subjects = results.main().headline().errors.by_subject;
  std::ranges::stable_sort(subjects, std::greater(), [](const Part& one) {
    return std::fmax(one.error_share.value_or(0), 0);
  });
  TextTable table{Labelled(results, "Who has the error")};
  std::multimap<std::string, size_t> recordings;
  if (!results.signals.empty()) {
    table.caption = Labelled(results, "Who has the error, and which signal follows the reference");
    table.note =
        "The colours are correlations with the reference within one recording, of each channel's "
        "level and each ratio of ratios. Blue rises with SpO2, and orange falls. A signal can be "
        "calibrated only if it goes the same way in everyone.";
    for (size_t r = 0; r < pairs.recordings.size(); ++r)
      recordings.emplace(pairs.subjects[pairs.recordings[r].subject], r);
  }
  const auto paint = [&](double value) {
    table.grounds[{table.rows.size() - 1, table.rows.back().size() - 1}] =
        Tint(value < 0 ? 0xD55E00 : 0x0072B2, 0.55 * std::fmax(std::abs(value), 0));
  };
  for (const Part& subject : subjects) {
    const double share = subject.error_share.value_or(kMissing);
    table.Row().Cell("Subject", subject.name).Cell("Share of error, %", Fixed(100 * share, 0));
    if (recordings.empty()) paint(share);
    const auto [first, end] = recordings.equal_range(subject.name);
    for (auto own = first; own != end; ++own) {
      if (own != first) table.rows.emplace_back(2);
      const PairedRecording& recording = results.evaluation.recordings[own->second];
      table.Cell("Recording",
                 Shorten(recording.row.recording_name, 32) +
                     (recording.conditions.annotations.IsUsable() ? "" : " (not usable)"));
      for (size_t k = 0; k < kPlainSignals.size(); ++k) {
        table.Cell(kPlainSignals[k], Shown(results.signals[k][own->second].r));
        paint(results.signals[k][own->second].r);
      }
    }
  }
  return table;
}

TextTable SignalsCsv(const Results& results) {
  const Pairs& pairs = results.main().pairs();
  TextTable table{"", {"subject", "recording", "signal", "r", "slope"}};
  for (size_t r = 0; r < pairs.recordings.size(); ++r) {
    for (size_t k = 0; k < results.signals.size(); ++k) {
      const SignalTrend& trend = results.signals[k][r];
      table.rows.push_back({pairs.subjects[pairs.recordings[r].subject], pairs.recordings[r].name,
                            kPlainSignals[k], Unrounded(trend.r), Unrounded(trend.slope)});
      if (results.evaluation.synthetic) table.Cell("data", DataLabel(results));
    }
  }
  return table;
}

TextTable WeightsTable(const Results& results, const MethodRun& method) {
  TextTable table{
      Labelled(results, "The weights of " + method.name + ", in points of SpO2"),
      {"Feature", "For one SD of it", "For one unit of it"},
      {},
      "Features that move together share their weight, so a small one does not show that a feature "
      "is useless. " +
          std::string(results.evaluation.protocol == Evaluation::Protocol::kModel
                          ? "These are the model's."
                          : "This fit is to all subjects, and no score comes from it.")};
  for (const auto& [feature, per_unit, per_sd] : method.weights)
    table.rows.push_back({feature, Shown(per_sd), Shown(per_unit)});
  return table;
}

}  // namespace smartphox
