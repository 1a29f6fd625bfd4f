#pragma once

#include <string>
#include <vector>

#include "smartphox/core/series.h"

// What a run has shown.

namespace smartphox {

struct Results;

// Why an RMSE below the threshold would not show that the method measures SpO2.
struct Shortfall {
  std::string code;      // docs/statistics.md lists them.
  std::string text;      // A clause.
  bool is_told = false;  // The report says it elsewhere, whatever the status.
};

// Why the headline method's error is what it is. All of it was found on the test data.
struct Diagnosis {
  enum class Kind { kUnknown, kOffset, kSlope, kNoise };
  std::vector<std::string> dominant;   // The subjects who dominate the squared error.
  double rmse_without = kMissing;      // Without them. It is no result.
  Kind kind = Kind::kUnknown;          // The largest part of the error's budget.
  double late_s = kMissing;            // By which the reference trails the camera.
  std::vector<std::string> sentences;  // At most three.
};

struct Verdict {
  enum class Status {
    kNone,           // A sound study of a quantity that has no threshold.
    kVoid,           // A problem makes the figures meaningless.
    kNotBelow,       // The profile's accuracy or differential bias is missed.
    kUninformative,  // Below it, with a shortfall.
    kBelow,
  };
  Status status = Status::kNone;
  std::vector<Shortfall> shortfalls;  // Of the headline method.
  std::string answer;                 // The status in words.
  std::vector<std::string> limits;    // What a reader must know beside it, the weightiest first.
  std::string comparison;             // The planned one in words, or empty.
  Diagnosis diagnosis;

  // Empty for kNone.
  std::string StatusName() const;
  std::string Heading() const;  // What the status means, as a clause.
};

// From the figures of `results`, whose own verdict is not read.
Verdict Judge(const Results& results);

// Its parts, in diagnosis.cc, answer.cc and limits.cc.
Diagnosis Diagnose(const Results& results);
std::string ComparisonAnswer(const Results& results);
std::string AnswerOf(const Results& results, const Verdict& verdict);
std::vector<std::string> LimitsOf(const Results& results, const Verdict& verdict);

}  // namespace smartphox
