#pragma once

#include <string>

#include "smartphox/alignment/session.h"

// One row's trace and readings, with nothing that says who, when or where.

namespace smartphox {

// How far the readings go on beyond the used part of a recording, so that --lag works on the copy.
inline constexpr int kSharedMarginS = 30;

struct SharedLog {
  std::string csv;
  double offset_s = 0;
};

// The readings beside the used part of a recording. Throws if they would not be paired as before.
SharedLog ShareLog(const Session& session);

// `trace` is the used part. A stored trace starts at 0 s, so one that was trimmed gets a copy of
// its first frame there, which keeps the others at their times.
Trace ShareTrace(Trace trace);

}  // namespace smartphox
