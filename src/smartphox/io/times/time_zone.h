#pragma once

#include <optional>
#include <string>

#include "smartphox/io/times/time_column.h"

namespace smartphox {

// Seconds east of UTC at the instant `utc_s`, in a zone given as "+02:00" or "Europe/Paris".
int UtcOffsetIn(const std::string& zone, double utc_s);

// A step of exactly an hour in a clock's times.
struct ClockJump {
  size_t row = 0;  // The first after it.
  bool back = false;
  std::string message;  // With the remedy.
};

// Takes the changes to and from summer time in `zone`, which may be empty, out of times that were
// read off a local clock. A clock that was not changed stays as it is. Returns the first jump of an
// hour that is left.
std::optional<ClockJump> UndoClockChanges(Series& elapsed_s, StartTime& start,
                                          const std::string& zone);

}  // namespace smartphox
