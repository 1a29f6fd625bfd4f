#pragma once

#include <string>
#include <vector>

#include "smartphox/alignment/pairing.h"

namespace smartphox {

inline constexpr double kLowSpo2 = 90;

inline constexpr const char* kNeverByAgreement =
    "Whether to keep a take never rests on whether the camera agrees with the oximeter's SpO2, "
    "since that would select the takes that flatter a method.";

// Whether to keep a take or to film it again. It is not given the camera's colours.
struct Take {
  struct Fault {
    std::string code;  // "recording", "alignment", "coverage" or "range".
    std::string message;
  };

  // `pulsing` says in which seconds the camera saw a pulse, and `unusable` why the recording's
  // assessment found it unfit for SpO2.
  Take(const PairedLog& paired, const std::vector<bool>& pulsing,
       const std::vector<std::string>& unusable);

  bool keep() const { return faults.empty(); }
  // The answer and its reason, in one line.
  std::string Describe() const;

  std::vector<Fault> faults;
  std::string because;
  double lowest_spo2 = kMissing;  // The reference's, during the recording.
  size_t seconds_below_90 = 0;
};

}  // namespace smartphox
