#pragma once

#include <optional>
#include <string>
#include <vector>

#include "smartphox/core/series.h"

namespace smartphox {

// What tells who is in a recording.
struct SubjectClues {
  std::string named;          // What the names of its files say; or empty.
  std::optional<size_t> log;  // Recordings that share one are of one person.
  double time_s = kMissing;   // When it was made, on any one clock.
  bool is_listed = false;     // The sheet has it already,
  std::string listed_as;      // under this subject.
};

struct DraftSubject {
  std::string name;  // Empty if it is left to the user.
  std::string note;
};

// A person whom the sheet has keeps its name for them. One whose files' names do not tell is the
// next of P01, P02 and so on, in order of time.
std::vector<DraftSubject> NameSubjects(std::vector<SubjectClues> recordings);

}  // namespace smartphox
