#pragma once

#include <map>
#include <optional>
#include <string>

#include "smartphox/io/files/input.h"
#include "smartphox/io/files/provenance.h"
#include "smartphox/trace/trace.h"

// The trace's .npz file. docs/videos.md describes it.

namespace smartphox {

// What a trace was made from, and how. It tells whether the trace is up to date.
struct TraceOrigin {
  std::string file_name;
  std::string stamp;
  std::string sha256;
  std::map<std::string, std::string> settings;  // The options that change the numbers.
  int decoding = 1;  // Raised when a fault in decoding is mended; 1 where the file has none.
};

void WriteTrace(const Path& path, const Trace& trace, const TraceOrigin& origin,
                const Provenance& provenance);

// Also reads a file that a user made with numpy.savez from `t` and `rgb`, and perhaps `cells`.
Trace ReadTrace(const Path& path);

// Nothing if the file is absent or damaged. Throws if it has a newer format, or is someone else's
// .npz, since then it must not be replaced.
std::optional<TraceOrigin> ReadTraceOrigin(const Path& path);

// Throws if a new trace at `path` would replace anything but an earlier one.
void RequireReplaceableByTrace(const Path& path);

// "t,R,G,B" and a row for each frame.
std::string FormatColourCsv(const Trace& trace);

}  // namespace smartphox
