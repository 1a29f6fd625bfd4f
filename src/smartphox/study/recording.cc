#include "smartphox/study/recording.h"

#include "smartphox/core/error.h"
#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/io/files/encoding.h"
#include "smartphox/io/files/input.h"
#include "smartphox/trace/bursts.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

// One made with numpy.savez may have its colours from 0 to 1, as a table may.
Trace ReadTraceOnAnyScale(const Path& path) {
  Trace trace = ReadTrace(path);
  if (NpzReader(path).Has("meta") || !AreShares(Quantile(trace.rgb, 0.99))) return trace;
  for (double& value : trace.rgb) value = std::min(255 * value, 255.0);
  for (float& value : trace.cells) value = std::min(255 * value, 255.0F);
  trace.capture.full_scale = 1;
  return trace;
}

}  // namespace

bool HasVideoExtension(const Path& path) {
  return IsOneOf(Extension(path),
                 {".mp4", ".mov", ".m4v", ".3gp", ".avi", ".mkv", ".webm", ".ts", ".mts", ".m2ts",
                  ".y4m", ".h264", ".264", ".avc", ".hevc", ".h265", ".265"});
}

RecordingKind KindOfRecording(const Path& path) {
  const std::string start = ReadStart(path, 4096);
  // A workbook is a zip too.
  if (start.starts_with("PK"))
    return Contains(start, ".npy") || Extension(path) == ".npz" ? RecordingKind::kTrace
                                                                : RecordingKind::kColourTable;
  if (start.starts_with("\x93NUMPY")) return RecordingKind::kColourArray;
  if (start.starts_with("\xD0\xCF\x11\xE0")) return RecordingKind::kColourTable;
  if (start.starts_with("YUV4MPEG2 ")) return RecordingKind::kVideo;  // It may look like text.
  if (Extension(path) == ".npz") return RecordingKind::kTrace;        // A damaged one.
  if (!HasVideoExtension(path) && !LooksLikeText(start)) RefuseForeignFormat(start);
  return LooksLikeText(start) && !HasVideoExtension(path) ? RecordingKind::kColourTable
                                                          : RecordingKind::kVideo;
}

Trace ReadRecording(const Path& path, const RecordingOptions& options, int threads) {
  const RecordingKind kind = WithContext(path.string(), [&] { return KindOfRecording(path); });
  ExtractOptions extract = options.extract;
  extract.rate.fps = options.fps;
  if (kind == RecordingKind::kVideo) return ExtractTrace(path, extract, threads);
  Trace trace = kind == RecordingKind::kTrace ? ReadTraceOnAnyScale(path) : Trace();
  WithContext(path.string(), [&] {
    if (kind != RecordingKind::kTrace) {
      const double fps = IsMissing(extract.rate.true_fps) ? options.fps : extract.rate.true_fps;
      const std::string bytes = ReadFile(path, limits::kTableBytes);
      trace = kind == RecordingKind::kColourArray
                  ? ParseColourArray(bytes, fps, options.table, options.signal)
                  : ParseColourTable(bytes, fps, options.table, options.signal);
      RestoreBurstTimes(trace);
      if (std::abs(trace.MeanFps() / fps - 1) < 1e-6) return;  // It has no times of its own.
    }
    if (kind == RecordingKind::kTrace) RestoreBurstTimes(trace);
    ApplyGivenRate(extract.rate, trace);
  });
  return trace;
}

}  // namespace smartphox
