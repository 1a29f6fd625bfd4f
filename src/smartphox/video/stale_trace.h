#pragma once

#include "smartphox/trace/trace_file.h"

namespace smartphox {

// For TraceOrigin::decoding.
inline constexpr int kDecoding = 3;

// What an earlier release may have got wrong in this trace of `video`, as far as the trace and the
// video's header tell; or empty. Decoding a whole study again would take hours.
std::string SuspectedFault(const Trace& trace, const TraceOrigin& origin, const Path& video);

}  // namespace smartphox
