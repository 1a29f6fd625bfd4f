#include "smartphox/video/trace_cache.h"

#include <algorithm>
#include <future>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/trace/trace_file.h"
#include "smartphox/video/completeness.h"

namespace smartphox {

std::optional<StoredTrace> ReadIfUpToDate(const Path& trace_path, const Path& video,
                                          const ExtractOptions& options, SettingsMatch match) {
  WithContext(video.string(), [&] { RequireFile(video); });
  const std::optional<TraceOrigin> origin = ReadTraceOrigin(trace_path);
  if (!origin) return std::nullopt;
  const auto wanted = options.Settings();
  const auto& stored = origin->settings;
  const bool same_settings =
      match == SettingsMatch::kExact
          ? wanted == stored
          : std::includes(stored.begin(), stored.end(), wanted.begin(), wanted.end()) &&
                std::ranges::none_of(options.named_defaults, [&](const std::string& name) {
                  return stored.contains(name);
                });
  const bool is_fresh =
      same_settings && WithContext(video.string(), [&] {
        return origin->stamp == FileStamp(video) || origin->sha256 == Sha256OfFile(video);
      });
  if (!is_fresh) return std::nullopt;
  // --allow-truncated is no setting, since it changes nothing for a whole video.
  if (match == SettingsMatch::kExact && !options.allow_truncated &&
      WithContext(video.string(), [&] { return CheckCompleteness(video); }) ==
          Completeness::kCutOff)
    return std::nullopt;
  try {
    return StoredTrace{ReadTrace(trace_path), *origin};
  } catch (const Error& error) {
    LogWarning(fmt::format("{}; it will be made again", error.what()));
    return std::nullopt;
  }
}

StoredTrace ExtractAndStore(const Path& video, const Path& trace_path,
                            const ExtractOptions& options, int threads,
                            const Provenance& provenance, bool must_store) {
  TraceOrigin origin{.file_name = video.filename().string(), .settings = options.Settings()};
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
    WriteTrace(trace_path, trace, origin, provenance);
  } catch (const Error& error) {
    if (must_store) Fail("{} (-o names another folder)", error.what());
    LogWarning(fmt::format("{}; going on without storing the trace (--traces names another folder)",
                           error.what()));
  }
  return {std::move(trace), origin};
}

}  // namespace smartphox
