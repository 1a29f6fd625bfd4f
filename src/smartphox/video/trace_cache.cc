#include "smartphox/video/trace_cache.h"

#include <algorithm>
#include <future>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/completeness.h"
#include "smartphox/video/stale_trace.h"

namespace smartphox {
namespace {

bool HasSettings(const TraceOrigin& origin, const ExtractOptions& options, SettingsMatch match) {
  const auto wanted = options.Settings();
  const auto& stored = origin.settings;
  return match == SettingsMatch::kExact
             ? wanted == stored
             : std::includes(stored.begin(), stored.end(), wanted.begin(), wanted.end()) &&
                   std::ranges::none_of(options.named_defaults, [&](const std::string& name) {
                     return stored.contains(name);
                   });
}

}  // namespace

std::optional<StoredTrace> ReadIfUpToDate(const Path& trace_path, const Path& video,
                                          const ExtractOptions& options, SettingsMatch match) {
  WithContext(video.string(), [&] { RequireFile(video); });
  const std::optional<TraceOrigin> origin = ReadTraceOrigin(trace_path);
  if (!origin) return std::nullopt;
  const bool is_fresh =
      HasSettings(*origin, options, match) && WithContext(video.string(), [&] {
        return origin->stamp == FileStamp(video) || origin->sha256 == Sha256OfFile(video);
      });
  if (!is_fresh) return std::nullopt;
  // --allow-truncated is no setting, since it changes nothing for a whole video.
  if (match == SettingsMatch::kExact && !options.allow_truncated &&
      WithContext(video.string(), [&] { return CheckCompleteness(video); }) ==
          Completeness::kCutOff)
    return std::nullopt;
  StoredTrace found{.origin = *origin};
  const std::string fault = FaultOf([&] {
    found.trace = ReadTrace(trace_path);
    const std::string suspected =
        WithContext(video.string(), [&] { return SuspectedFault(found.trace, *origin, video); });
    if (!suspected.empty())
      Fail("{}: the release that made it may have {}", trace_path.string(), suspected);
  });
  if (!fault.empty()) {
    LogWarning(fault + "; it will be made again");
    return std::nullopt;
  }
  // Nor is a rate, which most videos ignore.
  const double wanted_fps = options.rate.For(found.trace.capture);
  const double stored_fps = found.trace.capture.given_fps;
  const bool serves = IsMissing(wanted_fps)
                          ? IsMissing(stored_fps) || match == SettingsMatch::kGivenOnly
                          : wanted_fps == stored_fps;
  if (!serves) return std::nullopt;
  return found;
}

StoredTrace ReadWithoutVideo(const Path& trace_path, const ExtractOptions& options) {
  StoredTrace found{ReadTrace(trace_path), ReadTraceOrigin(trace_path).value_or(TraceOrigin())};
  WithContext(trace_path.string(), [&] {
    if (!HasSettings(found.origin, options, SettingsMatch::kGivenOnly)) {
      Fail(
          "was made with other options, and its video {} is not there to decode again; bring "
          "the video back, or leave those options out",
          found.origin.file_name);
    }
    ApplyGivenRate(options.rate, found.trace);
  });
  return found;
}

StoredTrace ExtractAndStore(const Path& video, const Path& trace_path,
                            const ExtractOptions& options, int threads,
                            const Provenance& provenance, bool must_store) {
  TraceOrigin origin{.file_name = video.filename().string(),
                     .settings = options.Settings(),
                     .decoding = kDecoding};
  origin.stamp = WithContext(video.string(), [&] {
    RequireFile(video);
    return FileStamp(video);
  });
  // Beside the decoder where there are cores for it, and else after it.
  auto checksum =
      std::async(threads > 1 ? std::launch::async : std::launch::deferred, Sha256OfFile, video);
  Trace trace = ExtractTrace(video, options, threads);
  WithContext(video.string(), [&] {
    origin.sha256 = checksum.get();
    if (FileStamp(video) != origin.stamp)
      Fail("changed while it was being read; is it still being copied?");
  });
  try {
    RequireReplaceableByTrace(trace_path);
    WriteTrace(trace_path, trace, origin, provenance);
  } catch (const Error& error) {
    if (must_store) Fail("{} (-o names another folder)", error.what());
    LogWarning(fmt::format("{}; going on without storing the trace (--traces names another folder)",
                           error.what()));
  }
  return {std::move(trace), origin};
}

}  // namespace smartphox
