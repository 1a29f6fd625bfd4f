#pragma once

#include <string>
#include <vector>

#include "smartphox/alignment/clock_alignment.h"
#include "smartphox/alignment/frozen_log.h"
#include "smartphox/alignment/offset_check.h"
#include "smartphox/io/files/input.h"
#include "smartphox/study/offset.h"
#include "smartphox/vitals/pulse.h"

namespace smartphox {

// A log's readings at each whole second of a recording.
struct PairedLog {
  Alignment alignment;
  Series spo2;
  Series pulse;
  Series breathing;
  std::vector<std::string> warnings;

  OffsetCheck check;
  std::vector<FrozenStretch> frozen;
  double log_s = 0;  // How long the whole log lasts.
  bool single_reading = false;
  Series intervals_ms;                 // A chest strap's, during the recording.
  std::string fault;                   // Why it could not be paired; it then has no readings.
  double unclear_offset_s = kMissing;  // The best that auto found, if it declined.

  // For telling whether two rows have one person's log.
  std::string readings_sha256;  // Of the whole log's numbers, whatever its file.
  Series breaks_s;  // The log's times at which the sensor may have moved to someone else.
};

// Finds the offset as asked, and pairs. `recording` is the file, whose sound may be needed. If no
// offset is found, or the two do not overlap, the result has a fault.
PairedLog PairLog(const Path& recording, const Trace& trace, const Pulse& camera,
                  const OximeterLog& log, const OffsetRequest& request, const ClockOptions& clock);

// One of the log's series at each whole second of a recording.
Series SampleLog(const OximeterLog& log, const Series& values, double offset_s, size_t seconds);

}  // namespace smartphox
