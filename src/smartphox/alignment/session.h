#pragma once

#include <string>
#include <vector>

#include "smartphox/alignment/pairing.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/study/recording.h"
#include "smartphox/study/study_file.h"

namespace smartphox {

struct SessionOptions {
  RecordingOptions recording;  // A study's own fps and columns come first.
  LogOptions log;
  ClockOptions clock;
  Channels ratio = kRedAndGreen;
  std::optional<OffsetRequest> offset;  // Replaces every offset of the study.
  double lag_s = 0;           // How much later than the offset says the oximeter shows SpO2.
  Path traces;                // Empty for "traces" beside each video.
  std::string trace_variant;  // A sub-folder, for traces that must not replace the usual ones.
  Provenance provenance;
};

// One row of a study, read and paired.
struct Session {
  std::unique_ptr<const Trace>
      filmed;  // Only the frames from start_s to end_s, at their own times.
  const Trace& trace = *filmed;
  std::shared_ptr<const Assessment> assessment;
  Pulse pulse;
  PairedLog reference;
  OximeterLog log;
  std::vector<std::string> warnings;
  std::string recording_sha256;
  std::string source_sha256;     // The same, or for a trace that of the file that it was made from.
  std::string reference_sha256;  // For one reading, which has no file, the recording's.
  // For a video: the options that its trace was made with, such as "--cell 48x27"; empty if none.
  std::optional<std::string> extract_options;
  bool archived = false;  // The video is gone, and its stored trace stands for it.
};

// Reads every log and checks that every recording or its stored trace is there, so that a mistake
// in the study is found before any video is decoded.
void CheckStudyFiles(const Study& study, const SessionOptions& options);

// Its trace alone.
Trace LoadFilmed(const Study& study, const StudyRow& row, const SessionOptions& options);

// Reuses a video's trace if it is up to date, and else extracts and stores it.
Session LoadSession(const Study& study, const StudyRow& row, const SessionOptions& options,
                    int threads);

}  // namespace smartphox
