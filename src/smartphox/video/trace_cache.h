#pragma once

#include "smartphox/io/files/provenance.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/extract.h"

// Traces on disk as the stored result of decoding a video.

namespace smartphox {

enum class SettingsMatch {
  kExact,
  kGivenOnly,  // A trace made with other options serves, unless an option that was given differs.
};

struct StoredTrace {
  Trace trace;
  TraceOrigin origin;
};

// The stored trace, if it is whole and was made from the present content of `video` with these
// options.
std::optional<StoredTrace> ReadIfUpToDate(const Path& trace_path, const Path& video,
                                          const ExtractOptions& options, SettingsMatch match);

// The stored trace of a video that is gone. Throws if it was made with other options than were
// given.
StoredTrace ReadWithoutVideo(const Path& trace_path, const ExtractOptions& options);

// Decodes `video` and writes its trace. If `must_store` is false, failing to write is a warning.
StoredTrace ExtractAndStore(const Path& video, const Path& trace_path,
                            const ExtractOptions& options, int threads,
                            const Provenance& provenance, bool must_store);

}  // namespace smartphox
