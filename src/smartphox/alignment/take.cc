#include "smartphox/alignment/take.h"

#include <fmt/format.h>

#include <algorithm>

#include "smartphox/core/text.h"

namespace smartphox {
namespace {

constexpr size_t kLeastLowS = 10;

std::vector<Take::Fault> ReferenceFaults(const PairedLog& paired, const std::vector<bool>& pulsing,
                                         const Take& take) {
  if (!paired.fault.empty()) return {{"alignment", paired.fault}};
  if (!paired.check.finding.empty()) return {{"alignment", paired.check.Describe()}};
  const size_t covered_s = Present(paired.spo2).size();
  if (covered_s == 0)
    return {{"coverage", "the log has no SpO2, so it can serve only a study of heart rate"}};
  std::vector<Take::Fault> faults;
  if (2 * covered_s < paired.spo2.size()) {  // As in a study's audit.
    faults.push_back(
        {"coverage", fmt::format("the log has SpO2 for only {} s of the recording's {}", covered_s,
                                 paired.spo2.size())});
  }
  for (const FrozenStretch& stretch : paired.frozen) {
    if (!stretch.pulse_alone) faults.push_back({"coverage", stretch.Describe()});
  }
  size_t filmed_low_s = 0;
  for (size_t second = 0; second < paired.spo2.size(); ++second)
    filmed_low_s += paired.spo2[second] < kLowSpo2 && pulsing[second] ? 1 : 0;
  if (take.seconds_below_90 < kLeastLowS) {
    faults.push_back(
        {"range", fmt::format("the reference's lowest is {:g} %, with {} s below {:g} where {} s "
                              "are needed",
                              take.lowest_spo2, take.seconds_below_90, kLowSpo2, kLeastLowS)});
  } else if (filmed_low_s < kLeastLowS) {
    faults.push_back(
        {"coverage", fmt::format("the camera saw a pulse in only {} of the {} s below {:g} %",
                                 filmed_low_s, take.seconds_below_90, kLowSpo2)});
  }
  return faults;
}

}  // namespace

Take::Take(const PairedLog& paired, const std::vector<bool>& pulsing,
           const std::vector<std::string>& unusable)
    : lowest_spo2(Min(Present(paired.spo2))),
      seconds_below_90(
          std::ranges::count_if(paired.spo2, [](double spo2) { return spo2 < kLowSpo2; })) {
  for (const std::string& reason : unusable) faults.push_back({"recording", reason});
  std::ranges::copy(ReferenceFaults(paired, pulsing, *this), std::back_inserter(faults));
  for (const Fault& fault : faults) because += (because.empty() ? "" : ". Also, ") + fault.message;
  if (!keep()) return;
  because = fmt::format(
      "the recording is usable, {}, and the reference fell to {:g} %, with {} s below {:g}",
      paired.check.outcome == OffsetCheck::Outcome::kConfirmed
          ? "the pulse confirms the offset"
          : "the pulse could not check the offset",
      lowest_spo2, seconds_below_90, kLowSpo2);
}

std::string Take::Describe() const {
  // The right log or offset mends such a take.
  const bool may_mend = faults.size() == 1 && faults[0].code == "alignment";
  return fmt::format("{}: {}.",
                     keep()     ? "Keep this take"
                     : may_mend ? "Film it again, unless it can be aligned"
                                : "Film it again",
                     because);
}

}  // namespace smartphox
