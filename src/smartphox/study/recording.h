#pragma once

#include "smartphox/trace/colour_table.h"
#include "smartphox/video/extract.h"

namespace smartphox {

enum class RecordingKind { kVideo, kTrace, kColourArray, kColourTable };

bool HasVideoExtension(const Path& path);

// By content. Errors do not name the file.
RecordingKind KindOfRecording(const Path& path);

struct RecordingOptions {
  double fps = kMissing;  // For colour means without times.
  TableOptions table;
  ExtractOptions extract;
  SignalOptions signal;
};

// A video is decoded, and nothing is stored.
Trace ReadRecording(const Path& path, const RecordingOptions& options, int threads);

}  // namespace smartphox
