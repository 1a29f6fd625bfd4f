#pragma once

#include <string>
#include <vector>

// What a run has shown.

namespace smartphox {

struct Results;

// Why an RMSE below the threshold would not show that the method measures SpO2.
struct Shortfall {
  std::string code;      // docs/statistics.md lists them.
  std::string text;      // A clause.
  bool is_told = false;  // The report says it elsewhere, whatever the status.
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

  // Empty for kNone.
  std::string StatusName() const;
};

// From the figures of `results`, whose own verdict is not read.
Verdict Judge(const Results& results);

// Its parts, in answer.cc and limits.cc.
std::string AnswerOf(const Results& results, const Verdict& verdict);
std::vector<std::string> LimitsOf(const Results& results, const Verdict& verdict);

}  // namespace smartphox
