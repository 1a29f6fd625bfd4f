#pragma once

#include <string>
#include <vector>

namespace smartphox {

// Something wrong with a study that does not stop it from being read.
struct Problem {
  std::string code;     // Such as "misaligned". docs/statistics.md lists them.
  std::string message;  // What was found.
  std::string remedy;
  std::vector<std::string> recordings;
  bool blocking = false;  // It makes the study's figures meaningless.
  std::string method;     // If it is about one method, which then cannot be below the threshold.

  std::string Describe() const { return message + "; " + remedy; }
};
using Problems = std::vector<Problem>;

}  // namespace smartphox
